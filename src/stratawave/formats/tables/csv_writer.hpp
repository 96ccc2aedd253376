#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stratawave {

/// A number rounded to so many significant digits, without trailing zeros and never as "-0". Digits before the point
/// are never rounded away, and there is no exponent from 1e-9 up to 1e15. NaN and infinity give an empty string.
[[nodiscard]] std::string format_number(double value, int significant_digits = 6);

/// As format_number, rounded to so many decimals: for coordinates, whose precision does not depend on their size.
[[nodiscard]] std::string format_decimals(double value, int decimals);

/// Builds comma-separated UTF-8 text (RFC 4180, with "\n" line ends), cell by cell.
class CsvWriter {
 public:
  explicit CsvWriter(const std::vector<std::string>& columns);

  /// Text that a spreadsheet would run as a formula gets a leading apostrophe, which read_table takes off again.
  /// Numbers that were formatted beforehand are written as they are.
  CsvWriter& text(std::string_view value);
  /// No value, NaN or infinity leaves the cell empty.
  CsvWriter& number(std::optional<double> value, int significant_digits = 6);
  CsvWriter& decimals(std::optional<double> value, int decimals);
  CsvWriter& integer(long long value);
  CsvWriter& empty();
  /// Throws std::logic_error unless the row has a cell for each column.
  void end_row();
  /// A whole row of cells, each as for text().
  void add_row(const std::vector<std::string>& cells);

  [[nodiscard]] const std::string& str() const { return text_; }

 private:
  CsvWriter& append(std::string_view cell);

  std::size_t column_count_;
  std::size_t cells_in_row_ = 0;
  std::string text_;
};

}  // namespace stratawave
