#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stratawave/results/line_results.hpp"

namespace stratawave::detail {

/// "Line L1", and with a station "Line L1, station 24 m".
[[nodiscard]] std::string title_of(const LineResults& line, std::optional<double> station = {});

/// A name for a figure's files that no other line has.
[[nodiscard]] std::string figure_name(const LineResults& line, std::string_view subject,
                                      std::optional<double> station = {});

/// The distances of the ends of the line and of its bends.
[[nodiscard]] std::vector<double> course_of(const LineLayout& layout);

/// Its two ends, with a further decimal if they would read alike.
[[nodiscard]] std::string interval_in_words(Interval interval, int decimals);

/// Rounded to two or three digits, as its interval warrants; a ratio to two decimals. Without an interval, a velocity
/// counts as good to 5% and a modulus to 15%.
[[nodiscard]] Estimate rounded(const Estimate& estimate, Quantity quantity);

}  // namespace stratawave::detail
