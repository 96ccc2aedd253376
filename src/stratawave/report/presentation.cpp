#include "stratawave/report/detail/presentation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/document/document.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"

namespace stratawave::detail {

std::string title_of(const LineResults& line, std::optional<double> station) {
  return "Line " + shown_name(line.layout.line) + (station ? ", station " + format_decimals(*station, 2) + " m" : "");
}

std::string figure_name(const LineResults& line, std::string_view subject, std::optional<double> station) {
  return fmt::format("{}_{}{}", line.folder.filename().string(), subject,
                     station ? "_" + format_decimals(*station, 2) + "m" : "");
}

std::vector<double> course_of(const LineLayout& layout) {
  const std::vector<double> receivers = layout.receivers();
  std::set<double> distances;
  if (!receivers.empty()) distances = {receivers.front(), receivers.back()};
  for (const PathPoint& point : layout.path.points) {
    if (receivers.empty() || (point.distance > receivers.front() && point.distance < receivers.back())) {
      distances.insert(point.distance);
    }
  }
  return {distances.begin(), distances.end()};
}

std::string interval_in_words(Interval interval, int decimals) {
  const auto text_of = [&](double end) { return fmt::format("{:.{}f}", end, decimals); };
  if (text_of(interval.p05) == text_of(interval.p95)) ++decimals;
  return text_of(interval.p05) + "–" + text_of(interval.p95);
}

Estimate rounded(const Estimate& estimate, Quantity quantity) {
  const bool is_ratio =
      quantity == Quantity::poisson_vh || quantity == Quantity::poisson_hh || quantity == Quantity::shear_anisotropy;
  int decimals = 2;
  if (!is_ratio && estimate.value > 0.0) {
    const double half_width = estimate.interval ? 0.5 * (estimate.interval->p95 - estimate.interval->p05)
                                                : (name_of(quantity).ends_with("_mpa") ? 0.15 : 0.05) * estimate.value;
    const double leading = std::floor(std::log10(estimate.value));
    decimals = -static_cast<int>(std::clamp(std::floor(std::log10(0.5 * half_width)), leading - 2.0, leading - 1.0));
  }
  const auto round = [&](double value) {
    const double scale = std::pow(10.0, std::abs(decimals));
    return decimals > 0 ? std::round(value * scale) / scale : std::round(value / scale) * scale;
  };
  Estimate result{round(estimate.value)};
  if (estimate.interval) result.interval = {round(estimate.interval->p05), round(estimate.interval->p95)};
  return result;
}

}  // namespace stratawave::detail
