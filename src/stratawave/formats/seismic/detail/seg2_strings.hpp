#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "stratawave/formats/record.hpp"
#include "stratawave/formats/seismic/detail/samples.hpp"

namespace stratawave::detail {

/// Gives meaning to the keyword strings of a SEG-2 file. A string that cannot be understood costs only that string,
/// with one warning for each keyword.
class Seg2Strings {
 public:
  /// `terminator` ends a string, as does a NUL.
  Seg2Strings(const ByteView& file_strings, char terminator, Diagnostics& diagnostics);

  [[nodiscard]] std::string instrument() const;
  /// A trace without its samples. Its own strings go before those of the file.
  [[nodiscard]] RecordTrace describe(const ByteView& trace_strings, std::size_t trace_number);

 private:
  using Keywords = std::map<std::string, std::string, std::less<>>;

  Keywords read_keywords(const ByteView& block);
  [[nodiscard]] std::string_view value(std::string_view keyword) const;
  std::optional<double> number(std::string_view keyword, double least, double most);
  std::optional<Position> position(std::string_view keyword);
  double metres_per_unit();
  double first_sample();
  void reject(std::string_view keyword);

  char terminator_;
  Diagnostics& diagnostics_;
  std::set<std::string, std::less<>> reported_;
  std::size_t trace_number_ = 0;
  Keywords of_file_;
  Keywords of_trace_;
};

}  // namespace stratawave::detail
