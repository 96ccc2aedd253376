#include <fmt/format.h>

#include <algorithm>

#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/numerics/spread.hpp"
#include "stratawave/report/detail/chapters.hpp"
#include "stratawave/report/record_figure.hpp"
#include "stratawave/results/line_folder.hpp"

namespace stratawave::detail {
namespace {

constexpr std::size_t panels_in_figure = 4;

/// The picks with the modes that the inversion gave them, or before it with those of the picker.
std::vector<FittedPick> read_picks(const LineResults& line, const std::vector<StationImages>& images) {
  const LineFolder folder(line.folder);
  if (line.stages.contains(Stage::invert)) return folder.fitted_picks();
  std::vector<FittedPick> fits;
  for (const DispersionPick& pick : folder.curves(images)) fits.push_back({pick, pick.mode});
  return fits;
}

/// The image round the picks, and never less than the picks.
void frame(PlotAxis& axis, const std::vector<double>& imaged, const std::vector<double>& picked) {
  if (picked.empty()) {
    std::tie(axis.min, axis.max) = std::pair(imaged.front(), imaged.back());
    return;
  }
  const auto [low, high] = std::ranges::minmax(picked);
  axis.min = imaged.empty() ? 0.8 * low : std::clamp(imaged.front(), 0.6 * low, low);
  axis.max = imaged.empty() ? 1.2 * high : std::clamp(imaged.back(), high, 1.7 * high);
}

void add_picks(const std::vector<FittedPick>& fits, Panel& panel) {
  std::map<std::string, PlotMarkers> groups;
  // A white rim keeps a pick visible on the dark parts of the image.
  PlotMarkers rims{.colour = colours::white, .size = 4.0};
  for (const FittedPick& fit : fits) {
    const bool manual = fit.pick.origin == Origin::manual;
    const bool from_noise = fit.pick.source == PickSource::passive;
    const std::string label = !fit.used    ? "Not used"
                              : manual     ? "Manual"
                              : from_noise ? "Noise"
                                           : fmt::format("Mode {}", fit.mode);
    PlotMarkers& markers = groups[label];
    markers.label = label;
    markers.colour = fit.used && manual ? colours::blue : from_noise ? colours::purple : colours::black;
    markers.shape = !fit.used ? MarkerShape::cross
                    : manual  ? MarkerShape::diamond
                              : palette_shape(from_noise ? 0 : fit.mode);
    markers.size = manual || !fit.used ? 3.8 : 2.6;
    for (PlotMarkers* layer : {&markers, &rims}) {
      layer->x.push_back(fit.pick.frequency);
      layer->y.push_back(fit.pick.velocity);
    }
    if (!fit.used) continue;
    markers.y_low.push_back(fit.pick.velocity - fit.pick.error);
    markers.y_high.push_back(fit.pick.velocity + fit.pick.error);
  }
  panel.layers.emplace_back(std::move(rims));
  for (auto& [label, markers] : groups) panel.layers.emplace_back(std::move(markers));
}

Panel dispersion_panel(const DispersionImage& image, const std::vector<FittedPick>& fits,
                       const std::vector<FittedCurve>& fitted) {
  Panel panel{.x = {.label = "Frequency (Hz)", .log = true}, .y = {.label = "Phase velocity (m/s)", .log = true}};
  std::vector<double> frequencies;
  std::vector<double> velocities;
  for (const FittedPick& fit : fits) {
    frequencies.push_back(fit.pick.frequency);
    velocities.push_back(fit.pick.velocity);
  }
  frame(panel.x, image.frequencies, frequencies);
  frame(panel.y, image.velocities, velocities);
  panel.grid = image.power.empty();
  if (!image.power.empty()) panel.layers.emplace_back(picture_of(image));
  add_picks(fits, panel);
  for (const FittedCurve& curve : fitted) {
    const bool fundamental = curve.mode == 0;
    panel.layers.emplace_back(PlotLine{curve.frequencies, curve.velocities, fundamental ? "Fit, mode 0" : "Fit, higher",
                                       colours::vermilion, 0.9, fundamental ? LineStyle::solid : LineStyle::dashed});
  }
  return panel;
}

std::string panel_title(const StationResults& station, Wave wave, bool picked) {
  std::string title = fmt::format("{}, {} m", title_of(wave), format_decimals(station.station, 2));
  if (!station.waves.contains(wave)) return title + (picked ? ": not fitted" : ": no curve");
  if (!picked) return title + ": no curve";
  return title + fmt::format(": misfit {:.1f}%", 100.0 * station.waves.at(wave).relative_rms);
}

std::vector<Panel> panels_of(const LineResults& line, std::span<const StationResults* const> stations,
                             std::set<Wave>& waves) {
  const std::vector<StationImages> images = LineFolder(line.folder).shown_images();
  const std::vector<FittedPick> picks = read_picks(line, images);
  // The images matter most where they gave no profile.
  StationResults middle;
  std::vector<const StationResults*> shown(stations.begin(), stations.end());
  if (shown.empty() && !images.empty()) {
    middle.station = images[images.size() / 2].window.station;
    shown.push_back(&middle);
  }
  std::vector<Panel> panels;
  for (const StationResults* station : shown) {
    const auto own =
        std::ranges::find_if(images, [&](auto& at) { return is_same_station(at.window.station, station->station); });
    for (const Wave wave : {Wave::rayleigh, Wave::love}) {
      std::vector<FittedPick> fits = picks;
      std::erase_if(fits, [&](auto& fit) {
        return fit.pick.wave != wave || !is_same_station(fit.pick.station, station->station);
      });
      const DispersionImage image =
          own != images.end() && own->waves.contains(wave) ? own->waves.at(wave).image : DispersionImage();
      if (fits.empty() && image.power.empty()) continue;
      waves.insert(wave);
      std::vector<FittedCurve> curves;
      if (station->waves.contains(wave)) curves = LineFolder(line.folder).fitted_curves(station->station);
      std::erase_if(curves, [&](const FittedCurve& curve) { return curve.wave != wave; });
      panels.push_back(dispersion_panel(image, fits, curves));
      panels.back().title = panel_title(*station, wave, !fits.empty());
    }
  }
  return panels;
}

void add_record_fits(const LineResults& line, std::span<const StationResults* const> stations, ReportBlocks& blocks) {
  constexpr std::size_t most_stations = 3;
  for (const StationResults* station : spread_among(std::vector(stations.begin(), stations.end()), most_stations)) {
    for (const auto& [wave, fit] : LineFolder(line.folder).record_fits(station->station)) {
      if (!station->waves.contains(wave) || !station->waves.at(wave).explained_fraction) continue;
      const std::string title = title_of(line, station->station);
      blocks.emplace_back(ReportFigure{figure_name(line, fmt::format("{}_images", name_of(wave)), station->station),
                                       image_fit_figure(fit, wave, *station->waves.at(wave).explained_fraction),
                                       title + ": the images of the records and of the best model, made alike. The "
                                               "model should show every strong ridge in its place."});
      blocks.emplace_back(ReportFigure{figure_name(line, fmt::format("{}_traces", name_of(wave)), station->station),
                                       trace_fit_figure(fit),
                                       title + ": the longest spread within the fitted band, each trace scaled to its "
                                               "peak. Where the traces drift apart, the ground is not level."});
    }
  }
}

}  // namespace

ReportBlocks dispersion_evidence(const LineResults& line, std::span<const StationResults* const> stations) {
  ReportBlocks blocks{ReportHeading{3, "Surface waves"}};
  if (!line.stages.contains(Stage::dispersion)) {
    blocks.emplace_back(missing("The dispersion stage has not been run on the present data."));
    return blocks;
  }
  std::set<Wave> waves;
  std::vector<Panel> panels = panels_of(line, stations, waves);
  for (std::size_t first = 0; first < panels.size(); first += panels_in_figure) {
    const auto part = std::span(panels).subspan(first, std::min(panels_in_figure, panels.size() - first));
    // One colour bar serves a row.
    for (std::size_t i = 0; i + 1 < part.size(); i += 2) {
      auto* image = std::get_if<PlotImage>(&part[i].layers.front());
      if (image && std::holds_alternative<PlotImage>(part[i + 1].layers.front())) image->scale.label.clear();
    }
    blocks.emplace_back(ReportFigure{
        figure_name(line, first == 0 ? "dispersion" : fmt::format("dispersion_{}", first / panels_in_figure + 1)),
        {.panels = {std::make_move_iterator(part.begin()), std::make_move_iterator(part.end())},
         .columns = std::min<std::size_t>(part.size(), 2),
         .height = part.size() > 2 ? 450.0 : 250.0},
        title_of(line) +
            ": dispersion images, scaled to the peak at each frequency. Symbols are the picks, with one standard "
            "deviation and the mode that each was taken for; lines are the modes of the best model. The misfit is "
            "rms."});
  }
  add_record_fits(line, stations, blocks);
  if (!waves.contains(Wave::rayleigh)) {
    blocks.emplace_back(
        missing("There is no Rayleigh-wave image or curve, so V_SV is not measured. It needs vertical records."));
  }
  if (!waves.contains(Wave::love)) {
    blocks.emplace_back(
        missing("There is no Love-wave image or curve, so V_SH is not measured. It needs transverse records of a shear "
                "source."));
  }
  return blocks;
}

}  // namespace stratawave::detail
