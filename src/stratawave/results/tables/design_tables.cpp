#include "stratawave/results/tables/design_tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "stratawave/formats/tables/csv_writer.hpp"

namespace stratawave {
namespace {

using Names = std::vector<Quantity>;

void add_row(const StationDesign& station, const ProfileRow& row, const Names& values, const Names& intervals,
             const Names& last, CsvWriter& csv) {
  csv.decimals(station.station, 3).decimals(row.top, 3).decimals(row.bottom, 3);
  station.ground_elevation ? csv.decimals(*station.ground_elevation - row.top, 3) : csv.empty();
  for (const Quantity quantity : values) csv.number(row.value(quantity), 4);
  csv.text(row.drained_method ? name_of(*row.drained_method) : "").text(fmt::format("{}", fmt::join(row.flags, " ")));
  for (const Quantity quantity : intervals) {
    const std::optional<Interval> interval = row.find(quantity).value_or(Estimate()).interval;
    interval ? csv.number(interval->p05, 4).number(interval->p95, 4) : csv.empty().empty();
  }
  for (const Quantity quantity : last) csv.number(row.value(quantity), 4);
  csv.end_row();
}

/// Columns of later releases come `last`, so that the others keep their places.
std::string table_of(std::span<const StationDesign> stations, std::vector<ProfileRow> DesignProfile::* rows,
                     const Names& values, const Names& intervals, const Names& last = {}) {
  std::vector<std::string> columns{"station_m", "top_m", "bottom_m", "elevation_m"};
  for (const Quantity quantity : values) columns.emplace_back(name_of(quantity));
  columns.insert(columns.end(), {"drained_method", "flags"});
  for (const Quantity quantity : intervals) {
    for (const char* end : {"_p05", "_p95"}) columns.push_back(std::string(name_of(quantity)) + end);
  }
  for (const Quantity quantity : last) columns.emplace_back(name_of(quantity));
  CsvWriter csv(columns);
  for (const StationDesign& station : stations) {
    for (const ProfileRow& row : station.design.*rows) add_row(station, row, values, intervals, last, csv);
  }
  return csv.str();
}

}  // namespace

std::string format_design_table(std::span<const StationDesign> stations) {
  using enum Quantity;
  const Names values{vertical_stress,
                     pore_pressure,
                     vertical_effective_stress,
                     horizontal_effective_stress,
                     mean_effective_stress,
                     k0,
                     ocr,
                     gvh,
                     empirical_g0,
                     measured_over_empirical,
                     friction_angle,
                     cohesion,
                     failure_deviator,
                     undrained_strength,
                     axial_strain,
                     stress_level,
                     drained_ev,
                     secant_ev,
                     secant_eh,
                     secant_gvh,
                     secant_ghh,
                     undrained_ev,
                     secant_undrained_ev,
                     laboratory_secant_ev};
  return table_of(stations, &DesignProfile::rows, values, {gvh, secant_ev, secant_undrained_ev}, {oedometric_modulus});
}

std::string format_fe_layer_table(std::span<const StationDesign> stations) {
  using enum Quantity;
  return table_of(stations, &DesignProfile::layers,
                  {density, drained_ev, drained_eh, poisson_vh, poisson_hh, gvh, ghh, vertical_effective_stress, k0,
                   ocr, friction_angle, cohesion, undrained_strength, axial_strain, secant_ev, secant_eh, secant_gvh,
                   secant_ghh, secant_undrained_ev},
                  {drained_ev, gvh, secant_ev}, {oedometric_modulus});
}

}  // namespace stratawave
