#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/wording.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/numerics/spread.hpp"
#include "stratawave/report/detail/chapters.hpp"
#include "stratawave/report/shot_views.hpp"
#include "stratawave/results/line_folder.hpp"

namespace stratawave::detail {
namespace {

constexpr const char* distance_label = "Distance along the line (m)";

const char* wave_of(Component component) { return component == Component::vertical ? "P" : "S"; }

Panel gather_panel(const Gather& view, std::span<const FirstBreak> picks) {
  const double length = view.traces.back().receiver - view.traces.front().receiver;
  const double spacing = length > 0.0 ? length / static_cast<double>(view.traces.size() - 1) : 1.0;
  Panel panel{
      fmt::format("{}: {} at\u00A0{}\u00A0m", shown_name(view.name),
                  view.component == Component::vertical ? "shot" : "shear shot", format_decimals(view.source, 2)),
      {distance_label, view.traces.front().receiver - spacing, view.traces.back().receiver + spacing},
      {.label = view.has_time_zero ? "Time (ms)" : "Time in the record (ms)",
       .min = 1e3 * view.first_sample,
       .max = 1e3 * view.time_of(static_cast<double>(view.sample_count())),
       .reversed = true}};
  panel.grid = false;
  for (const Trace& trace : view.traces) {
    panel.layers.emplace_back(PlotWiggle{.samples = trace.samples,
                                         .first_time = 1e3 * view.first_sample,
                                         .time_step = 1e3 * view.sample_interval,
                                         .position = trace.receiver,
                                         .scale = 0.9 * spacing,
                                         .clip = 0.9 * spacing,
                                         .colour = {0.2, 0.2, 0.2},
                                         .width = 0.3});
  }
  PlotMarkers usual{.colour = colours::vermilion, .size = view.traces.size() > 60 ? 2.0 : 2.8};
  PlotMarkers manual{.colour = colours::blue, .shape = MarkerShape::diamond};
  for (const FirstBreak& pick : picks_on(view, picks)) {
    PlotMarkers& markers = pick.origin == Origin::manual ? manual : usual;
    markers.x.push_back(pick.receiver);
    markers.y.push_back(1e3 * pick.time);
  }
  panel.layers.insert(panel.layers.end(), {usual, manual});
  return panel;
}

Figure gather_figure(const std::vector<Gather>& views, std::span<const FirstBreak> picks) {
  const std::size_t rows = (views.size() + 1) / 2;
  Figure figure{.columns = std::min<std::size_t>(views.size(), 2), .height = 155.0 * static_cast<double>(rows) + 20.0};
  for (const Gather& view : views) figure.panels.push_back(gather_panel(view, picks));
  return figure;
}

std::string origins_of(std::span<const FirstBreak> picks) {
  std::vector<std::string> counts;
  for (const auto& [origin, word] : {std::pair(Origin::automatic, "automatic"), std::pair(Origin::manual, "manual"),
                                     std::pair(Origin::imported, "imported")}) {
    const auto count = std::ranges::count(picks, origin, &FirstBreak::origin);
    if (count > 0) counts.push_back(fmt::format("{} {}", count, word));
  }
  return list_in_words(counts);
}

std::string share_of(std::size_t shown, std::size_t all, std::string_view noun) {
  return fmt::format("{}the {}", shown < all ? fmt::format("{} of ", shown) : "", counted(all, noun));
}

void add_gathers(const LineResults& line, bool brief, ReportBlocks& blocks) {
  if (line.blows == 0 || !line.stages.contains(Stage::report)) {
    blocks.emplace_back(missing(
        line.blows == 0
            ? "The line has no shot records: its curves are from noise, or its picks or curves were made elsewhere."
            : "The shot records were not saved for the report; `report` does that."));
    return;
  }
  ShotViews views = LineFolder(line.folder).shot_views();
  if (brief) {
    views.whole = spread_among(views.whole, views.first_breaks.empty() ? 2 : 0);
    views.first_breaks = spread_among(views.first_breaks, 2);
  }
  const auto recorded = std::ranges::count_if(line.layout.shots, [](const Gather& shot) { return !shot.name.empty(); });
  if (!views.first_breaks.empty()) {
    const std::vector<FirstBreak> picks = LineFolder(line.folder).first_breaks(line.layout);
    const bool edited = std::ranges::count(picks, Origin::manual, &FirstBreak::origin) > 0;
    blocks.emplace_back(
        ReportFigure{figure_name(line, "first_breaks"), gather_figure(views.first_breaks, picks),
                     fmt::format("{}: first breaks (orange dots{}) on {}. Each trace is scaled to its first swing and "
                                 "clipped. The line has {} picks.",
                                 title_of(line), edited ? "; manual ones as blue diamonds" : "",
                                 share_of(views.first_breaks.size(), recorded, "gather"), origins_of(picks))});
  }
  if (!views.whole.empty()) {
    blocks.emplace_back(ReportFigure{figure_name(line, "records"), gather_figure(views.whole, {}),
                                     fmt::format("{}: the surface waves on {}, with each trace scaled to its peak.",
                                                 title_of(line), share_of(views.whole.size(), recorded, "gather"))});
  }
}

ReportFigure travel_time_figure(const LineResults& line, Component component, const SavedRefraction& saved) {
  const bool fitted = saved.model.predicted.size() == saved.picks.size() && !saved.model.empty();
  std::map<double, std::multimap<double, std::size_t>> by_source;
  std::vector<std::size_t> all;
  for (std::size_t i = 0; i < saved.picks.size(); ++i) {
    by_source[saved.picks[i].source].emplace(saved.picks[i].receiver, i);
    all.push_back(i);
  }
  const auto shots = spread_among(std::vector(by_source.begin(), by_source.end()), 7);
  Panel times{.x = {distance_label}, .y = {.label = "Time (ms)", .min = 0.0}};
  for (std::size_t shot = 0; shot < shots.size(); ++shot) {
    const auto& [source, picks] = shots[shot];
    PlotMarkers markers{.colour = palette_colour(shot), .shape = palette_shape(shot), .size = 2.8, .filled = false};
    PlotLine fit{.colour = markers.colour, .width = 0.8};
    for (const auto& [receiver, i] : picks) {
      markers.x.push_back(receiver);
      markers.y.push_back(1e3 * saved.picks[i].time);
      // The curve is not known between the geophones on either side of the source.
      if (!fit.x.empty() && fit.x.back() < source && receiver > source) {
        fit.x.push_back(source);
        fit.y.push_back(blank);
      }
      fit.x.push_back(receiver);
      fit.y.push_back(fitted ? 1e3 * saved.model.predicted[i] : blank);
    }
    times.layers.insert(times.layers.end(),
                        {markers, fit, PlotMarkers{{source}, {0.0}, "", markers.colour, MarkerShape::triangle_down}});
  }
  ReportFigure figure{figure_name(line, component == Component::vertical ? "p_travel_times" : "s_travel_times"),
                      {.panels = {times}, .height = 210.0},
                      fmt::format("{}: {} travel times from {} (solid triangles). ", title_of(line), wave_of(component),
                                  share_of(shots.size(), by_source.size(), "source"))};
  if (!fitted) {
    figure.caption += "These picks allow no model; the warnings say why.";
    return figure;
  }
  PlotMarkers residuals{.colour = colours::blue, .shape = MarkerShape::plus, .size = 2.0};
  for (const std::size_t i : spread_among(all, 2500)) {
    residuals.x.push_back(std::abs(saved.picks[i].receiver - saved.picks[i].source));
    residuals.y.push_back(1e3 * (saved.picks[i].time - saved.model.predicted[i]));
  }
  figure.figure.panels.push_back(
      {"", {"Offset (m)", 0.0}, {"Picked less fitted (ms)"}, {residuals, PlotRule{.y = 0.0}}});
  figure.figure.columns = 2;
  figure.figure.column_widths = {2.3, 1.0};
  figure.caption += fmt::format(
      "Symbols are picks and lines the fitted model. Over the {} picks that count, the misfit is {} ms rms.",
      std::ranges::count_if(saved.model.predicted, [](double time) { return !std::isnan(time); }),
      format_number(1e3 * saved.model.rms, 2));
  return figure;
}

ReportTable layered_table(const LineResults& line, Component component, const LayeredRefraction& model) {
  ReportTable table{
      fmt::format("{}: the layered model of the {} first breaks.", title_of(line), wave_of(component)),
      {{"Layer"}, {"Mean depth of its top", "m"}, {"Velocity at its top", "m/s"}, {"Velocity at its base", "m/s"}}};
  const auto velocity = [](double value, double error) {
    const double shown = rounded({value, Interval{value - error, value + error}}, Quantity::vph).value;
    return ReportCell{fmt::format("{:.0f} ± {:.0f}", shown,
                                  std::max(1.0, rounded({error, Interval{0.0, error}}, Quantity::vph).value))};
  };
  for (const RefractionLayer& layer : model.layers) {
    table.rows.push_back({{std::to_string(table.rows.size() + 1)},
                          {table.rows.empty() ? "0" : fmt::format("{:.1f} ± {:.1f}", layer.top, layer.top_error)},
                          velocity(layer.velocity, layer.velocity_error),
                          layer.base_velocity == layer.velocity
                              ? ReportCell{"the same"}
                              : velocity(layer.base_velocity, layer.base_velocity_error)});
  }
  table.note = fmt::format("± one standard deviation. Misfit {} ms rms; resolved to {:.0f} m.",
                           format_number(1e3 * model.rms, 2), model.resolved_depth);
  return table;
}

/// The cells of the section, down to the last row that a ray reaches.
ReportFigure tomography_figure(const LineResults& line, Component component, const VelocitySection& section) {
  const SectionGrid& grid = section.grid;
  const std::size_t columns = grid.distances.size() - 1;
  const std::string symbol = typeset(component == Component::vertical ? "V_PH" : "V_SH");
  PlotMesh velocity{.columns = columns, .scale = {symbol + " (m/s)"}};
  PlotMesh coverage{.columns = columns, .scale = {.label = "Ray length (m)", .map = ColourMap::magma, .log = true}};
  for (std::size_t row = 0; row < grid.rows; ++row) {
    for (std::size_t column = 0; column <= columns; ++column) {
      velocity.x.push_back(grid.distances[column]);
      velocity.y.push_back(grid.depths[grid.node(column, row)]);
    }
  }
  velocity.values.assign(columns * (grid.rows - 1), blank);
  coverage.values = velocity.values;
  const std::vector<SectionCell> cells = section.cells();
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (cells[i].coverage <= 0.0) continue;
    // The two sides of the sharp boundary have no cell between them.
    std::size_t row = i % (cells.size() / columns);
    if (grid.boundary_row > 0 && row + 1 >= grid.boundary_row) ++row;
    const std::size_t index = row * columns + i / (cells.size() / columns);
    velocity.values[index] = cells[i].velocity;
    coverage.values[index] = cells[i].coverage;
    coverage.scale.min = std::max(coverage.scale.min.value_or(0.0), 1e-3 * cells[i].coverage);
  }
  coverage.x = velocity.x;
  coverage.y = velocity.y;
  return {
      figure_name(line, component == Component::vertical ? "vph_section" : "vsh_refraction_section"),
      {.panels = {section_panel(line.layout, velocity), section_panel(line.layout, coverage)}, .height = 290.0},
      fmt::format("{}: {} from travel-time tomography, and the length of ray in each cell. Ground that no ray "
                  "reaches is blank, and where rays are few the velocity mostly follows its neighbours. The vertical "
                  "scale differs from the horizontal.",
                  title_of(line), symbol)};
}

}  // namespace

bool is_hilly(const LineLayout& layout) {
  const std::vector<double>& elevations = layout.path.surface.elevations;
  return !elevations.empty() && std::ranges::max(elevations) - std::ranges::min(elevations) > 0.2;
}

Panel section_panel(const LineLayout& layout, PlotMesh mesh) {
  const bool hilly = is_hilly(layout);
  if (hilly) {
    for (std::size_t i = 0; i < mesh.y.size(); ++i) mesh.y[i] = layout.path.surface.elevation_at(mesh.x[i]) - mesh.y[i];
  }
  PlotLine ground{.colour = colours::black, .width = 0.7};
  for (std::size_t i = 0; i <= mesh.columns; ++i) {
    ground.x.push_back(mesh.x[i]);
    ground.y.push_back(mesh.y[i]);
  }
  std::vector<double> levels = ground.y;
  for (std::size_t cell = 0; cell < mesh.values.size(); ++cell) {
    if (std::isfinite(mesh.values[cell])) levels.push_back(mesh.y[cell + cell / mesh.columns + mesh.columns + 1]);
  }
  const auto [low, high] = std::ranges::minmax(levels);
  return {.x = {distance_label, ground.x.front(), ground.x.back()},
          .y = {.label = hilly ? "Elevation (m)" : "Depth (m)",
                .min = low,
                .max = high + 0.04 * (high - low),
                .reversed = !hilly},
          .layers = {std::move(mesh), ground},
          .grid = false};
}

ReportBlocks refraction_evidence(const LineResults& line, bool brief) {
  ReportBlocks blocks{ReportHeading{3, "Shot records"}};
  add_gathers(line, brief, blocks);
  blocks.emplace_back(ReportHeading{3, "Refraction"});
  if (!line.stages.contains(Stage::refraction)) {
    blocks.emplace_back(missing("The refraction stage has not been run on the present data."));
    return blocks;
  }
  const LineRefraction refraction = LineFolder(line.folder).refraction();
  if (!refraction.contains(Component::vertical)) {
    blocks.emplace_back(
        missing("There are no P travel times and no section of V_PH. They need first breaks on vertical records with a "
                "true time zero, and this line has none."));
  }
  for (const auto& [component, saved] : refraction) {
    blocks.emplace_back(travel_time_figure(line, component, saved));
    if (saved.model.empty()) continue;
    blocks.emplace_back(layered_table(line, component, saved.model.layered));
    if (saved.model.section.empty()) {
      blocks.emplace_back(
          missing(fmt::format("There is no section from the {} first breaks: there are too few shots or "
                              "picks for tomography, or it was switched off.",
                              wave_of(component))));
    } else {
      blocks.emplace_back(tomography_figure(line, component, saved.model.section));
    }
  }
  return blocks;
}

}  // namespace stratawave::detail
