// swprocess's peaks: for each source or time window, lists of `frequency`, `velocity` and optionally `valid`.
#include <fmt/format.h>

#include <cmath>
#include <map>

#include "stratawave/formats/exchange/detail/curve_readers.hpp"
#include "stratawave/formats/json.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

/// Fewer peaks at a frequency say nothing of its error.
constexpr std::size_t fewest_for_scatter = 3;

/// A list, or a list of lists one after the other. What is no number is NaN.
std::vector<double> flattened(const Json& part, const char* key) {
  std::vector<double> values;
  const auto add = [&](const Json& item) {
    values.push_back(item.is_number()    ? item.get<double>()
                     : item.is_boolean() ? (item.get<bool>() ? 1.0 : 0.0)
                                         : std::nan(""));
  };
  if (!part.is_object() || !part.contains(key) || !part[key].is_array()) return values;
  for (const Json& item : part[key]) {
    if (!item.is_array()) add(item);
    for (std::size_t i = 0; item.is_array() && i < item.size(); ++i) add(item[i]);
  }
  return values;
}

}  // namespace

void read_swprocess_peaks(std::string text, const std::string& name, Wave wave, CurvePoints& points) {
  // Python writes NaN, which JSON lacks. An empty text of the same length is no number either.
  for (std::size_t at = text.find("NaN"); at != std::string::npos; at = text.find("NaN", at))
    text.replace(at, 3, "\" \"");
  const auto is_shallow = [](int depth, Json::parse_event_t, const Json&) { return depth < 6; };
  const Json whole = Json::parse(text, is_shallow, false);
  if (!whole.is_object()) throw InputError(name, "", "the JSON is cut or damaged", "Export the peaks again");
  std::map<double, std::vector<double>> by_frequency;
  for (const auto& [source, part] : whole.items()) {
    const std::vector<double> frequencies = flattened(part, "frequency");
    const std::vector<double> velocities = flattened(part, "velocity");
    const std::vector<double> valid = flattened(part, "valid");
    if (frequencies.empty() || velocities.empty() || velocities.size() % frequencies.size() != 0) {
      throw InputError(name, in_quotes(source), "this JSON does not hold swprocess's lists of frequency and velocity",
                       "Export the peaks with to_json, or give a table of frequency_hz and velocity_m_s");
    }
    for (std::size_t i = 0; i < velocities.size(); ++i) {
      const double frequency = frequencies[i % frequencies.size()];
      if (std::isnan(frequency + velocities[i]) || (i < valid.size() && valid[i] == 0.0)) continue;
      by_frequency[frequency].push_back(velocities[i]);
    }
  }
  for (const auto& [frequency, velocities] : by_frequency) {
    DispersionPick pick{.wave = wave, .frequency = frequency, .velocity = median(velocities)};
    const auto count = static_cast<double>(velocities.size());
    if (velocities.size() >= fewest_for_scatter)
      pick.error = std::min(0.5 * pick.velocity, std::sqrt(variance(velocities) * count / (count - 1.0)));
    if (velocities.size() > 1) {
      points.content.diagnostics.assume("peaks_joined",
                                        "The peaks at each frequency were taken as one mode: their median is the "
                                        "curve, and their scatter its error. Trim them in swprocess first.");
    }
    points.add(pick, 1.0, [&](const std::string& problem, const std::string& cure) {
      return InputError(name, fmt::format("{:g} Hz", pick.frequency), problem, cure);
    });
  }
}

}  // namespace stratawave::detail
