#include <fmt/format.h>

#include <algorithm>

#include "stratawave/core/wording.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/report/detail/chapters.hpp"
#include "stratawave/report/noise_figures.hpp"
#include "stratawave/report/record_figure.hpp"
#include "stratawave/results/line_folder.hpp"

namespace stratawave {

Figure hv_figure(std::span<const HvCurve> curves, std::optional<double> resonance) {
  constexpr std::size_t most_labels = 6;
  Panel panel{.x = {.label = "Frequency (Hz)", .log = true}, .y = {"H/V", 0.0}};
  double highest = 0.0;
  for (const HvCurve& curve : curves)
    highest = std::max(highest, curve.peak ? curve.peak->ratio * curve.peak->ratio_factor : 0.0);
  // Tilt can make the lowest frequencies many times as high as any peak.
  if (highest > 0.0) panel.y.max = 1.2 * highest;
  PlotMarkers peaks{.label = "Peak", .colour = colours::black, .size = 3.5};
  for (std::size_t i = 0; i < curves.size(); ++i) {
    const HvCurve& curve = curves[i];
    PlotBand band{.along = curve.frequencies, .label = "One standard deviation"};
    for (std::size_t k = 0; k < curve.ratios.size(); ++k) {
      band.low.push_back(curve.ratios[k] / curve.factors[k]);
      band.high.push_back(curve.ratios[k] * curve.factors[k]);
    }
    if (curves.size() == 1) panel.layers.emplace_back(band);
    const bool few = curves.size() <= most_labels;
    panel.layers.emplace_back(PlotLine{curve.frequencies, curve.ratios, few ? curve.sensor : "Each sensor",
                                       few ? palette_colour(i) : colours::blue.with_opacity(0.6), 1.0});
    if (!curve.peak) continue;
    peaks.x.push_back(curve.peak->frequency);
    peaks.y.push_back(curve.peak->ratio);
  }
  panel.layers.emplace_back(peaks);
  if (resonance)
    panel.layers.emplace_back(
        PlotRule{.x = resonance, .label = "Resonance of the profile", .colour = colours::vermilion});
  return {.panels = {panel}, .height = 240.0};
}

namespace detail {
namespace {

Panel array_panel(const NoiseCurves& array) {
  Panel panel{.title = "Sensors", .x = {"East (m)"}, .y = {"North (m)"}, .equal_aspect = true};
  PlotMarkers used{.shape = MarkerShape::triangle_down};
  PlotMarkers left_out{.label = "Left out", .colour = colours::vermilion, .shape = MarkerShape::cross};
  for (const SensorUse& sensor : array.sensors) {
    (sensor.share > 0.0 ? used : left_out).x.push_back(sensor.east);
    (sensor.share > 0.0 ? used : left_out).y.push_back(sensor.north);
  }
  panel.layers.emplace_back(used);
  constexpr std::size_t most_named_sensors = 16;
  for (const SensorUse& sensor : array.sensors) {
    if (array.sensors.size() <= most_named_sensors)
      panel.layers.emplace_back(PlotText{sensor.east, sensor.north, sensor.name});
  }
  if (!left_out.x.empty()) panel.layers.emplace_back(left_out);
  return panel;
}

Panel noise_panel(const NoiseCurves& array, Wave wave, const DispersionResult& result) {
  const DispersionImage& image = result.image;
  Panel panel{.title = fmt::format("{}{}", title_of(wave), result.picks.empty() ? ": no curve" : ""),
              .x = {"Frequency (Hz)", image.frequencies.front(), image.frequencies.back(), true},
              .y = {"Phase velocity (m/s)", image.velocities.front(), image.velocities.back(), true},
              .grid = false};
  PlotImage picture = picture_of(image);
  picture.scale.label.clear();
  panel.layers.emplace_back(std::move(picture));
  for (const double wavelength : {array.limits.shortest, array.limits.longest}) {
    panel.layers.emplace_back(PlotLine{image.frequencies,
                                       numbers_of(image.frequencies, [&](double f) { return f * wavelength; }), "",
                                       colours::vermilion, 0.8, LineStyle::dashed});
  }
  PlotMarkers picks{.colour = colours::black, .size = 2.6};
  for (const DispersionPick& pick : result.picks) {
    picks.x.push_back(pick.frequency);
    picks.y.push_back(pick.velocity);
    picks.y_low.push_back(pick.velocity - pick.error);
    picks.y_high.push_back(pick.velocity + pick.error);
  }
  if (picks.x.empty()) return panel;
  panel.x = {panel.x.label, std::max(*panel.x.min, 0.6 * picks.x.front()), std::min(*panel.x.max, 1.6 * picks.x.back()),
             true};
  panel.y = {panel.y.label, 0.6 * std::ranges::min(picks.y), 1.8 * std::ranges::max(picks.y), true};
  panel.layers.emplace_back(PlotMarkers{.x = picks.x, .y = picks.y, .colour = colours::white, .size = 4.0});
  panel.layers.emplace_back(std::move(picks));
  return panel;
}

bool has_shear_profile(const StationResults& station) {
  return !station.rows.empty() && std::ranges::all_of(station.rows, [](const ProfileRow& row) {
    return row.has(Quantity::vsv) && row.has(Quantity::density);
  });
}

/// The station must have a shear profile.
std::optional<double> resonance_under(const StationResults& station) {
  LayeredModel model;
  for (const ProfileRow& row : station.rows) {
    const double velocity = row.at(Quantity::vsv).value;
    model.push_back(isotropic_layer(row.bottom - row.top, 2.0 * velocity, velocity, row.at(Quantity::density).value));
  }
  return resonance_of(model);
}

std::string peaks_in_words(const std::vector<HvCurve>& curves, const StationResults* station,
                           std::optional<double> resonance) {
  std::vector<double> peaks;
  std::size_t clear = 0;
  for (const HvCurve& curve : curves) {
    if (!curve.peak) continue;
    peaks.push_back(curve.peak->frequency);
    clear += curve.peak->is_reliable() && curve.peak->is_clear() ? 1 : 0;
  }
  if (peaks.empty()) return "No curve has a peak.";
  std::string words =
      fmt::format("The median peak is at {:.2g} Hz; it is reliable and clear by the SESAME criteria at {} of {}.",
                  median(peaks), clear, counted(curves.size(), "sensor"));
  if (station == nullptr) return words;
  words += resonance ? fmt::format(" The profile resonates at {:.2g} Hz.", *resonance)
                     : " The profile has no resonance of its own.";
  if (clear > 0 && (!resonance || median(peaks) < 0.7 * *resonance))
    words += fmt::format(" A lower peak comes from a contrast below its {:.0f} m.", station->resolved_depth);
  return words;
}

}  // namespace

ReportBlocks noise_evidence(const LineResults& line, std::span<const StationResults* const> stations) {
  if (!line.stages.contains(Stage::dispersion)) return {};
  const LineNoise noise = LineFolder(line.folder).noise();
  if (noise.arrays.empty()) return {};
  ReportBlocks blocks{ReportHeading{3, "Ambient noise"}};
  for (std::size_t i = 0; i < noise.arrays.size(); ++i) {
    const NoiseCurves& array = noise.arrays[i];
    Figure figure{.panels = {array_panel(array)}, .height = 210.0};
    for (const auto& [wave, result] : array.waves) figure.panels.push_back(noise_panel(array, wave, result));
    figure.columns = figure.panels.size();
    blocks.emplace_back(ReportFigure{
        figure_name(line, fmt::format("noise_{}", i + 1)), std::move(figure),
        fmt::format(
            "{}, {}: {:.0f} minutes of noise. The images show how well waves of each velocity explain what the sensors "
            "share; the dashed lines are the array's limits, at wavelengths of {:.3g} and {:.3g} m.{}",
            title_of(line), array.name, array.duration / 60.0, array.limits.shortest, array.limits.longest,
            array.limits.straight ? " The array is straight, so its curve may be too fast." : "")});
  }
  if (noise.ratios.empty()) return blocks;
  const StationResults* station = stations.empty() ? nullptr : stations[stations.size() / 2];
  if (station != nullptr && !has_shear_profile(*station)) station = nullptr;
  const std::optional<double> resonance = station == nullptr ? std::nullopt : resonance_under(*station);
  blocks.emplace_back(ReportFigure{figure_name(line, "hv"), hv_figure(noise.ratios, resonance),
                                   title_of(line) + ": the ratio of horizontal to vertical noise. " +
                                       peaks_in_words(noise.ratios, station, resonance)});
  return blocks;
}

}  // namespace detail
}  // namespace stratawave
