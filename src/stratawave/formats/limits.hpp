#pragma once

#include <cstddef>

/// Bounds on input, far above real use, so that a damaged or hostile file gives a message and does not exhaust the
/// memory. Each is checked before the memory is taken.
namespace stratawave::input_limits {

inline constexpr std::size_t file_bytes = std::size_t{2} << 30;        ///< Any file.
inline constexpr std::size_t text_bytes = std::size_t{256} << 20;      ///< A text file.
inline constexpr std::size_t workbook_bytes = std::size_t{128} << 20;  ///< A workbook once unpacked.

inline constexpr std::size_t traces = 1'000'000;  ///< In one file.
inline constexpr std::size_t samples_per_trace = 16'000'000;
inline constexpr std::size_t samples_per_file = 500'000'000;

inline constexpr std::size_t table_rows = 2'000'000;
inline constexpr std::size_t table_columns = 16'384;
inline constexpr std::size_t table_cells = 20'000'000;

}  // namespace stratawave::input_limits
