#include "stratawave/report/record_figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "stratawave/document/document.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/numerics/spread.hpp"

namespace stratawave {
namespace {

/// As many as can be told apart on half a page.
constexpr std::size_t most_compared_traces = 24;

Panel image_panel(std::string title, const DispersionImage& image) {
  PlotImage picture = picture_of(image);
  picture.scale.label.clear();
  return {.title = std::move(title),
          .x = {"Frequency (Hz)", image.frequencies.front(), image.frequencies.back(), true},
          .y = {"Phase velocity (m/s)", image.velocities.front(), image.velocities.back(), true},
          .layers = {std::move(picture)},
          .grid = false};
}

/// A little after the farthest trace has had nearly all its energy.
double end_of_waves(const Gather& shot) {
  constexpr double share = 0.97;
  constexpr double margin = 1.2;
  const std::vector<double>& samples = shot.traces.back().samples;
  std::vector<double> energy(samples.size());
  std::transform_inclusive_scan(samples.begin(), samples.end(), energy.begin(), std::plus(),
                                [](double sample) { return sample * sample; });
  const auto passed = static_cast<double>(std::ranges::lower_bound(energy, share * energy.back()) - energy.begin());
  return shot.time_of(std::min(margin * (passed + 1.0), static_cast<double>(samples.size())));
}

Panel trace_panel(const RecordFit& fit) {
  const Gather& shot = fit.recorded;
  std::vector<std::size_t> shown(shot.traces.size());
  std::iota(shown.begin(), shown.end(), std::size_t{0});
  shown = spread_among(shown, most_compared_traces);
  const auto offset_of = [&](std::size_t i) { return std::abs(shot.offset_of(shot.traces[i])); };
  const double spacing = (offset_of(shown.back()) - offset_of(shown.front())) / static_cast<double>(shown.size() - 1);
  Panel panel{.title = fmt::format("{}, shot at\u00A0{}\u00A0m: recorded in black, modelled in red",
                                   shown_name(shot.name), format_decimals(shot.source, 2)),
              .x = {"Time (ms)", 1e3 * shot.first_sample, 1e3 * end_of_waves(fit.predicted)},
              .y = {"Offset (m)", offset_of(shown.front()) - spacing, offset_of(shown.back()) + spacing},
              .grid = false};
  for (const std::size_t i : shown) {
    double peak = 1e-300;
    for (const double sample : shot.traces[i].samples) peak = std::max(peak, std::abs(sample));
    for (const Gather* gather : {&fit.recorded, &fit.predicted}) {
      PlotLine line{.colour = gather == &shot ? colours::black : colours::vermilion,
                    .width = gather == &shot ? 0.7 : 0.45};
      for (const double sample : gather->traces[i].samples) {
        line.x.push_back(1e3 * shot.time_of(static_cast<double>(line.x.size())));
        line.y.push_back(offset_of(i) + 0.9 * spacing * sample / peak);
      }
      panel.layers.emplace_back(std::move(line));
    }
  }
  return panel;
}

}  // namespace

PlotImage picture_of(const DispersionImage& image) {
  PlotImage picture{image.frequencies, image.velocities, image.power, {"Relative power", ColourMap::viridis, 0.0, 1.0}};
  const std::size_t rows = image.velocities.size();
  for (std::size_t column = 0; column < image.frequencies.size(); ++column) {
    const double peak = std::ranges::max(std::span(image.power).subspan(column * rows, rows));
    for (std::size_t row = 0; row < rows; ++row) {
      picture.values[row * image.frequencies.size() + column] = peak > 0.0 ? image.at(column, row) / peak : 0.0;
    }
  }
  return picture;
}

Figure image_fit_figure(const RecordFit& fit, Wave wave, double explained_fraction) {
  const char* name = title_of(wave);
  return {.title = fmt::format("{} waves: the model explains {:.0f}% of the records", name, 100.0 * explained_fraction),
          .panels = {image_panel("Observed", fit.observed), image_panel("Modelled", fit.modelled)},
          .columns = 2,
          .height = 190.0};
}

Figure trace_fit_figure(const RecordFit& fit) { return {.panels = {trace_panel(fit)}, .height = 270.0}; }

}  // namespace stratawave
