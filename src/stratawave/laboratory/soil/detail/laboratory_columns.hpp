#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "stratawave/formats/tables/number_table.hpp"

namespace stratawave::detail {

/// The quantity for which a heading stands, as laboratories write it; empty if none. In an oedometer file a bare
/// "stress" or "pressure" is the vertical one.
[[nodiscard]] std::string quantity_of_heading(const NumberHeading& heading, bool oedometer);

/// The readings of a laboratory file by quantity, in SI units, all of one length.
using LaboratoryColumns = std::map<std::string, std::vector<double>>;

/// Lets a reader take the quantities that it needs, and then says what it took.
class LaboratorySheet {
 public:
  /// `mappings` are as in LaboratoryOptions.
  LaboratorySheet(const std::filesystem::path& file, const std::vector<std::string>& mappings, bool oedometer);

  [[nodiscard]] bool has(const std::string& quantity) const { return found_.contains(quantity); }
  /// Takes the quantity if the file has it.
  bool take(const std::string& quantity);
  /// Treats a quantity that has not been taken as absent.
  void ignore(const std::string& quantity) { found_.erase(quantity); }
  /// The rows in which every quantity taken has a value. `specimens` gets the label of each, which may be empty.
  [[nodiscard]] LaboratoryColumns read(Diagnostics& diagnostics, std::vector<std::string>* specimens = nullptr) const;
  /// The columns of numbers that were not recognised, each with its number.
  [[nodiscard]] std::vector<std::string> unknown_columns() const;
  /// An error that lists the file's columns, and shows how to name the one that holds the quantity.
  [[nodiscard]] InputError lacks(const std::string& what, const std::string& quantity,
                                 const std::string& other_cure = {}) const;

 private:
  struct Source {
    std::size_t column = 0;
    std::string unit;
    std::vector<std::size_t> rivals;  ///< Other columns that could be the same quantity.
  };

  void apply_mapping(const std::string& mapping);
  [[nodiscard]] std::string label_of(std::size_t column) const;
  [[nodiscard]] std::vector<std::string> specimens_of(const std::vector<std::size_t>& rows) const;

  NumberTable sheet_;
  std::map<std::string, Source> found_;
  std::vector<std::string> taken_;
};

}  // namespace stratawave::detail
