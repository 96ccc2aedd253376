#include <fmt/format.h>

#include <algorithm>

#include "stratawave/report/detail/chapters.hpp"
#include "stratawave/results/sections.hpp"

namespace stratawave::detail {
namespace {

bool is_measured(const StationResults& station, Quantity column) {
  return std::ranges::any_of(station.rows, [&](const ProfileRow& row) {
    return row.has(column) && footing_of(row, column) != Footing::assumed;
  });
}

struct Curve {
  Quantity column;
  const char* label;
  Colour colour;
};

/// A staircase with its band, dashed where the value is assumed or rests on an assumed velocity.
void add_curve(const StationResults& station, const Curve& curve, Panel& panel) {
  PlotBand band{.along_y = true, .colour = curve.colour.with_opacity(0.2)};
  PlotLine measured{.label = typeset(curve.label), .colour = curve.colour};
  PlotLine assumed{.colour = curve.colour, .width = 1.0, .style = LineStyle::dashed};
  double above = blank;
  bool sound_above = true;
  for (const ProfileRow& row : station.rows) {
    const Estimate estimate = row.find(curve.column).value_or(Estimate{blank});
    const Interval interval = estimate.interval.value_or(Interval{blank, blank});
    const bool sound = footing_of(row, curve.column) == Footing::measured;
    const auto add = [&](PlotLine& line, double from, double to, double top, double bottom) {
      if (!line.x.empty() && (line.x.back() != from || line.y.back() != top)) {
        line.x.push_back(blank);
        line.y.push_back(blank);
      }
      line.x.insert(line.x.end(), {from, to});
      line.y.insert(line.y.end(), {top, bottom});
    };
    add(sound && sound_above ? measured : assumed, above, estimate.value, row.top, row.top);
    add(sound ? measured : assumed, estimate.value, estimate.value, row.top, row.bottom);
    band.along.insert(band.along.end(), {row.top, row.bottom});
    band.low.insert(band.low.end(), 2, interval.p05);
    band.high.insert(band.high.end(), 2, interval.p95);
    std::tie(above, sound_above) = std::pair(estimate.value, sound);
  }
  if (measured.x.empty()) std::swap(measured.label, assumed.label);
  panel.layers.insert(panel.layers.begin(), band);
  panel.layers.insert(panel.layers.end(), {assumed, measured});
}

PlotLine line_of(const VelocityLog& log, Colour of_profile, std::size_t number) {
  PlotLine line{.label = log.name,
                .colour = log.quantity == Quantity::vsh ? of_profile : colours::black,
                .width = 0.6,
                .style = static_cast<LineStyle>(number % 3)};
  for (const auto& [top, bottom, velocity] : log.intervals) {
    if (!line.y.empty() && line.y.back() < top) {
      line.x.push_back(blank);
      line.y.push_back(blank);
    }
    line.x.insert(line.x.end(), {velocity, velocity});
    line.y.insert(line.y.end(), {top, bottom});
  }
  return line;
}

/// Adds a panel of those curves that are not assumed at every depth, if there are any.
void add_panel(const StationResults& station, const char* label, const std::vector<Curve>& curves, Figure& figure) {
  Panel panel{.x = {typeset(label), 0.0},
              .y = {.label = figure.panels.empty() ? "Depth (m)" : "",
                    .min = 0.0,
                    .max = station.rows.back().bottom,
                    .reversed = true}};
  for (const Curve& curve : curves) {
    if (is_measured(station, curve.column)) add_curve(station, curve, panel);
  }
  if (panel.layers.empty()) return;
  std::size_t drawn = 0;
  for (const LogComparison& comparison : station.logs) {
    const auto curve = std::ranges::find(curves, comparison.log.quantity, &Curve::column);
    if (curve != curves.end()) panel.layers.emplace_back(line_of(comparison.log, curve->colour, drawn++));
  }
  if (curves.front().column == Quantity::shear_anisotropy) {
    panel.x.min.reset();
    panel.layers.emplace_back(PlotRule{.x = 1.0, .style = LineStyle::solid});
  }
  if (station.water_table && station.water_table->value < station.rows.back().bottom) {
    panel.layers.emplace_back(PlotRule{.y = station.water_table->value,
                                       .label = figure.panels.empty() ? "Water table" : "",
                                       .colour = colours::sky,
                                       .width = 1.2,
                                       .style = LineStyle::dotted});
  }
  figure.panels.push_back(std::move(panel));
  figure.columns = figure.panels.size();
}

std::string key_of(const StationResults& station) {
  std::string key = station.convergence ? "Lines are medians and bands 90% intervals." : "There are no intervals.";
  const bool dashed = std::ranges::any_of(station.rows, [](const ProfileRow& row) {
    return std::ranges::any_of(row.values, [&](const auto& value) {
      const Quantity quantity = find_quantity(value.first).value();
      return quantity != Quantity::density && footing_of(row, quantity) != Footing::measured;
    });
  });
  return dashed ? key + " A dashed line is assumed, or rests on an assumed velocity." : key;
}

ReportFigure velocity_figure(const LineResults& line, const StationResults& station) {
  Figure figure{.height = 270.0};
  add_panel(station, "S velocity (m/s)",
            {{Quantity::vsv, "V_SV", colours::blue}, {Quantity::vsh, "V_SH", colours::vermilion}}, figure);
  add_panel(station, "V_SH/V_SV", {{Quantity::shear_anisotropy, "", colours::purple}}, figure);
  add_panel(station, "V_PH (m/s)", {{Quantity::vph, "", colours::green}}, figure);
  add_panel(station, "Damping ratio", {{Quantity::damping_ratio, "", colours::orange}}, figure);
  figure.width = std::min(figure.width, 130.0 + 150.0 * static_cast<double>(figure.columns));
  std::string caption = key_of(station);
  if (!is_measured(station, Quantity::shear_anisotropy))
    caption += " The anisotropy is not measured here, and is not drawn.";
  if (!is_measured(station, Quantity::vph)) caption += " V_PH is not measured here, and is not drawn.";
  if (is_measured(station, Quantity::damping_ratio))
    caption += " Damping includes scattering, and is little more than its prior where the band is wide.";
  for (const LogComparison& comparison : station.logs) caption += " " + in_words(comparison);
  if (const auto& chains = station.convergence) {
    caption += fmt::format(" The chains reached a split R-hat of {:.2f} and {:.0f} effective samples.",
                           chains->split_r_hat, chains->effective_samples);
  }
  return {figure_name(line, "velocities", station.station), figure,
          title_of(line, station.station) + ": velocities. " + typeset(caption)};
}

ReportFigure moduli_figure(const LineResults& line, const StationResults& station) {
  std::set<DrainedMethod> methods;
  for (const ProfileRow& row : station.rows) methods.insert(row.drained_method.value_or(DrainedMethod::calibrated));
  const bool all_calibrated = methods == std::set{DrainedMethod::calibrated};
  Figure figure{.height = 270.0};
  add_panel(station, "Shear modulus (MPa)",
            {{Quantity::gvh, "Gvh", colours::blue}, {Quantity::ghh, "Ghh", colours::vermilion}}, figure);
  const auto add = [&](const char* label, Quantity drained, Quantity calibrated) {
    std::vector<Curve> curves{{calibrated, "Calibrated", colours::orange}};
    if (!all_calibrated) curves.push_back({drained, "Adopted", colours::black});
    add_panel(station, label, curves, figure);
  };
  add("Drained E'v (MPa)", Quantity::drained_ev, Quantity::calibrated_ev);
  add("Drained E'h (MPa)", Quantity::drained_eh, Quantity::calibrated_eh);
  return {
      figure_name(line, "moduli", station.station), figure,
      title_of(line, station.station) + ": small-strain moduli. " + key_of(station) +
          (all_calibrated ? "" : " The layer table names the method adopted at each depth.") +
          (methods.contains(DrainedMethod::bound) ? " Where that is ‘bound’, the black line is an upper bound." : "")};
}

PlotMesh mesh_of(const SectionField& field) {
  constexpr std::size_t columns = 160;
  constexpr std::size_t rows = 60;
  const double width = (field.last_distance - field.first_distance) / columns;
  const double height = field.depth / rows;
  static const std::map<Quantity, const char*> labels{{Quantity::vsv, "V_SV (m/s)"},
                                                      {Quantity::vsh, "V_SH (m/s)"},
                                                      {Quantity::shear_anisotropy, "V_SH/V_SV"},
                                                      {Quantity::drained_ev, "Drained E'v (MPa)"}};
  PlotMesh mesh{.columns = columns,
                .scale = {.label = typeset(labels.at(field.quantity)), .log = field.quantity == Quantity::drained_ev}};
  for (std::size_t row = 0; row <= rows; ++row) {
    for (std::size_t column = 0; column <= columns; ++column) {
      mesh.x.push_back(field.first_distance + width * static_cast<double>(column));
      mesh.y.push_back(height * static_cast<double>(row));
      if (row == rows || column == columns) continue;
      mesh.values.push_back(field.value_at(mesh.x.back() + 0.5 * width, mesh.y.back() + 0.5 * height).value_or(blank));
    }
  }
  return mesh;
}

}  // namespace

ReportBlocks profile_evidence(const LineResults& line, std::span<const StationResults* const> stations) {
  ReportBlocks blocks{ReportHeading{3, "Profiles"}};
  if (stations.empty()) blocks.emplace_back(missing("There is no profile to draw."));
  for (const StationResults* station : stations) {
    if (ReportFigure figure = velocity_figure(line, *station); !figure.figure.panels.empty()) {
      blocks.emplace_back(std::move(figure));
    }
    if (station->rows.front().drained_method) blocks.emplace_back(moduli_figure(line, *station));
  }
  return blocks;
}

ReportBlocks station_sections(const LineResults& line) {
  std::vector<StationRows> profiles;
  profiles.reserve(line.stations.size());
  for (const StationResults& station : line.stations) profiles.push_back({station.station, station.rows});
  Figure figure{.height = 10.0};
  for (const SectionField& field : fields_between(profiles)) {
    if (field.quantity == Quantity::drained_eh) continue;
    PlotMarkers stations{.colour = colours::vermilion, .shape = MarkerShape::triangle_down};
    for (const StationRows& profile : profiles) {
      stations.x.push_back(profile.station);
      stations.y.push_back(is_hilly(line.layout) ? line.layout.path.surface.elevation_at(profile.station) : 0.0);
    }
    figure.panels.emplace_back(section_panel(line.layout, mesh_of(field))).layers.emplace_back(stations);
    figure.height += 140.0;
  }
  if (figure.panels.empty()) return {};
  return {ReportHeading{3, "Sections between the stations"},
          ReportFigure{figure_name(line, "sections"), figure,
                       title_of(line) +
                           ": the profiles joined linearly between the stations (triangles). Each averages the ground "
                           "under its window of geophones. Assumed velocities are left blank; the moduli carry the "
                           "assumptions of the layer tables, and are an upper bound where their method is ‘bound’."}};
}

}  // namespace stratawave::detail
