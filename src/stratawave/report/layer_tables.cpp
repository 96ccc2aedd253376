#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/report/detail/chapters.hpp"
#include "stratawave/results/digest.hpp"

namespace stratawave::detail {
namespace {

struct LayerColumn {
  std::optional<Quantity> quantity;  ///< None for the method.
  const char* heading;
  const char* unit;
};

constexpr auto layer_columns = std::to_array<LayerColumn>({{Quantity::vph, "V_PH", "m/s"},
                                                           {Quantity::vsv, "V_SV", "m/s"},
                                                           {Quantity::vsh, "V_SH", "m/s"},
                                                           {Quantity::shear_anisotropy, "V_SH/V_SV", ""},
                                                           {Quantity::density, "ρ", "kg/m3"},
                                                           {Quantity::gvh, "Gvh", "MPa"},
                                                           {Quantity::drained_ev, "E'v", "MPa"},
                                                           {Quantity::drained_eh, "E'h", "MPa"},
                                                           {{}, "Method", ""},
                                                           {Quantity::calibrated_ev, "E'v", "calibr., MPa"},
                                                           {Quantity::calibrated_eh, "E'h", "calibr., MPa"}});

constexpr auto design_columns =
    std::to_array<LayerColumn>({{Quantity::vertical_effective_stress, "Effective stress", "vertical, kPa"},
                                {Quantity::axial_strain, "Strain", "%"},
                                {Quantity::drained_ev, "E'v", "small strain, MPa"},
                                {Quantity::oedometric_modulus, "Oedometric", "small strain, MPa"},
                                {Quantity::secant_ev, "E'v", "secant, MPa"},
                                {Quantity::secant_eh, "E'h", "secant, MPa"},
                                {Quantity::secant_gvh, "Gvh", "secant, MPa"},
                                {Quantity::secant_undrained_ev, "Undrained E", "secant, MPa"},
                                {{}, "Method", ""}});

ReportCell method_cell(const ProfileRow& row) {
  if (!row.drained_method) return {"–"};
  return {row.drained_method == DrainedMethod::known_poisson ? "known ν" : std::string(name_of(*row.drained_method))};
}

ReportCell cell_of(const ProfileRow& row, Quantity column) {
  if (!row.has(column)) return {"–"};
  if (column == Quantity::axial_strain) return {format_number(100.0 * row.at(column).value, 2)};
  const Estimate estimate = rounded(row.at(column), column);
  const auto text_of = [&](double value) {
    return column == Quantity::shear_anisotropy ? fmt::format("{:.2f}", value) : format_number(value);
  };
  const Footing footing = footing_of(row, column);
  ReportCell cell{text_of(estimate.value), "", footing == Footing::assumed};
  if (footing != Footing::measured) cell.text += footing == Footing::assumed ? "*" : "†";
  if (estimate.interval && column != Quantity::density) {
    cell.detail = text_of(estimate.interval->p05) + "–" + text_of(estimate.interval->p95);
  }
  return cell;
}

std::string note_for(const ReportTable& table) {
  std::vector<ReportCell> cells;
  for (const auto& row : table.rows) cells.insert(cells.end(), row.begin(), row.end());
  const auto any_ends_with = [&](const char* mark) {
    return std::ranges::any_of(cells, [&](const ReportCell& cell) { return cell.text.ends_with(mark); });
  };
  const bool intervals = std::ranges::any_of(cells, [](const ReportCell& cell) { return !cell.detail.empty(); });
  std::string note = intervals ? "Small print gives 90% intervals." : "There are no intervals.";
  if (any_ends_with("*")) note += " * Assumed, not measured, in over a fifth of the layer.";
  if (any_ends_with("†")) note += " † Rests in part on an assumed velocity.";
  if (any_ends_with("bound")) note += " ‘bound’ is an upper bound; compare the calibrated estimate.";
  return note;
}

ReportTable table_of(std::string caption, const std::vector<ProfileRow>& layers, std::span<const LayerColumn> columns) {
  ReportTable table{std::move(caption), {{"Depth", "m"}}};
  for (const LayerColumn& column : columns) table.headings.push_back({typeset(column.heading), typeset(column.unit)});
  for (const ProfileRow& layer : layers) {
    const int decimals = layer.bottom - layer.top < 0.1 ? 2 : 1;
    auto& cells =
        table.rows.emplace_back(1, ReportCell{fmt::format("{0:.{2}f}–{1:.{2}f}", layer.top, layer.bottom, decimals)});
    if (layer.top_interval) cells.front().detail = "top " + interval_in_words(*layer.top_interval, 1);
    for (const LayerColumn& column : columns)
      cells.push_back(column.quantity ? cell_of(layer, *column.quantity) : method_cell(layer));
  }
  table.note = note_for(table);
  return table;
}

ReportTable layer_table(const LineResults& line, const StationResults& station) {
  const std::string title = title_of(line, station.station);
  if (station.layers.front().drained_method) {
    return table_of(title + ": velocities and small-strain drained moduli.", station.layers, layer_columns);
  }
  return table_of(title + ": P velocity. There is no shear velocity here that can be used, so there are no moduli.",
                  station.layers, std::span(layer_columns).first(1));
}

bool has_secant(const ProfileRow& layer) {
  return layer.has(Quantity::secant_ev) || layer.has(Quantity::secant_undrained_ev);
}

}  // namespace

ReportBlocks layer_tables(const LineResults& line, std::span<const StationResults* const> stations) {
  if (stations.empty()) {
    if (std::ranges::any_of(line.stations, [](auto& station) { return !station.waves.empty(); }))
      return {missing("This line's profile is withheld, for the reasons on page 1. Chapter 4 shows its curves.")};
    return {missing(line.stages.contains(Stage::invert)
                        ? "This line has no profile: it gave neither a dispersion curve nor a refraction model."
                        : "This line has no profile, because its inversion has not been run on the present data.")};
  }
  ReportBlocks blocks;
  const auto profiles = std::ranges::count_if(line.stations, [](auto& station) { return !station.layers.empty(); });
  if (profiles > std::ssize(stations)) {
    blocks.emplace_back(ReportParagraph{fmt::format(
        "Of this line's {} profiles the report shows {}; site.xlsx holds them all.", profiles, stations.size())});
  }
  for (const StationResults* station : stations) {
    ReportTable layers = layer_table(line, *station);
    if (station->judgement && station->judgement->verdict != Verdict::sound)
      layers.caption += " " + typeset(verdict_in_words(*station));
    blocks.emplace_back(std::move(layers));
    if (std::ranges::none_of(station->design_layers, has_secant)) continue;
    blocks.emplace_back(table_of(title_of(line, station->station) +
                                     ": design values at the middle of each layer. The secant moduli are not measured: "
                                     "they follow from the small-strain moduli and the strength given for the soil.",
                                 station->design_layers, design_columns));
  }
  return blocks;
}

}  // namespace stratawave::detail
