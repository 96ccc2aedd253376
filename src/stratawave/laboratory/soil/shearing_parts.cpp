// Finds the shearing among all that a triaxial rig logs.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/wording.hpp"
#include "stratawave/laboratory/soil/detail/laboratory_readings.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

// All are set by judgement, far from both a load cell's noise and any real loading.
/// Of the file's greatest deviator: a part whose deviator moves less is not sheared.
constexpr double least_shearing = 0.03;
/// Of a test's greatest deviator: the specimen counts as unloaded below this.
constexpr double unloaded_share = 0.01;
/// Of the same: a first reading whose load has changed by less is where shearing starts.
constexpr double starting_load_share = 0.05;
/// A confining stress that rises by more than this share of itself consolidates the specimen.
constexpr double consolidating_rise = 0.1;

/// The cell pressure if there is one, since shearing leaves that alone; else the effective stress, or nothing.
Values confinement_of(const LaboratoryColumns& columns, bool effective) {
  for (const char* name : {effective ? "effective_radial_stress" : "radial_stress", "radial_stress",
                           "effective_radial_stress", "effective_mean_stress"}) {
    if (columns.contains(name)) return columns.at(name);
  }
  return {};
}

bool consolidates(const Values& confinement, RowRange rows) {
  if (confinement.empty()) return false;
  const double last = std::abs(confinement[rows.end - 1]);
  return last - std::abs(confinement[rows.first]) > consolidating_rise * last;
}

/// A new test, or a new stage that is counted afresh, starts where the strain falls back in one step to about zero.
bool starts_afresh(const Values& strains, double greatest, std::size_t i) {
  return i > 0 && std::abs(strains[i - 1]) > 0.2 * greatest && std::abs(strains[i]) < 0.05 * std::abs(strains[i - 1]);
}

double range_of(const Values& values) { return std::ranges::max(values) - std::ranges::min(values); }

/// Stages that follow each other without a jump in strain are one shearing, as with loops of unloading. A stage that
/// raises the deviator along with the cell pressure is an anisotropic consolidation, unless it holds the peak.
std::vector<RowRange> sheared_stages(const LaboratoryColumns& columns, const Values& deviators) {
  const Values& strains = columns.at("axial_strain");
  const Values confinement = confinement_of(columns, false);
  const std::size_t peak = place_of_largest(deviators);
  std::vector<RowRange> runs;
  for (const RowRange& stage : stages_of(columns)) {
    const bool joins = !runs.empty() && runs.back().end == stage.first &&
                       std::abs(strains[stage.first]) >= 0.5 * std::abs(strains[stage.first - 1]);
    const bool sheared = range_of(stage.of(deviators)) > least_shearing * std::abs(deviators[peak]);
    const bool holds_peak = stage.first <= peak && peak < stage.end;
    if (!holds_peak && (!sheared || consolidates(confinement, stage))) continue;
    if (joins) {
      runs.back().end = stage.end;
    } else if (holds_peak || std::abs(deviators[stage.end - 1]) > 2.0 * std::abs(deviators[stage.first])) {
      runs.push_back(stage);
    }
  }
  // Docking the ram loads a specimen too, but hardly strains it.
  const double greatest = range_of(strains);
  std::erase_if(runs, [&](const RowRange& run) {
    return (peak < run.first || peak >= run.end) && range_of(run.of(strains)) < least_shearing * greatest;
  });
  return runs;
}

std::vector<RowRange> tests_within(RowRange rows, const Values& strains) {
  const double greatest = largest_size(strains);
  std::vector<RowRange> tests{rows};
  for (std::size_t i = rows.first + 1; i < rows.end; ++i) {
    if (!starts_afresh(strains, greatest, i)) continue;
    tests.back().end = i;
    tests.push_back({i, rows.end});
  }
  return tests;
}

/// In a log without stages, consolidation is a rise of the confining stress before any deviator.
RowRange after_consolidation(RowRange rows, const Values& deviators, const Values& confinement) {
  const Values own = rows.of(deviators);
  const auto loaded = [&](double share) {
    return [&, limit = share * largest_size(own)](double q) { return std::abs(q - own.front()) > limit; };
  };
  const auto rising = std::ranges::find_if(own, loaded(5.0 * unloaded_share));
  const auto last_unloaded = std::find_if_not(std::make_reverse_iterator(rising), own.rend(), loaded(unloaded_share));
  const RowRange before{rows.first, rows.first + static_cast<std::size_t>(own.rend() - last_unloaded)};
  return before.end > before.first && consolidates(confinement, before) ? RowRange{before.end - 1, rows.end} : rows;
}

}  // namespace

Values deviators_of(const LaboratoryColumns& columns) {
  if (columns.contains("deviator")) return columns.at("deviator");
  const std::string kind =
      columns.contains("effective_axial_stress") && columns.contains("effective_radial_stress") ? "effective_" : "";
  return add_scaled(columns.at(kind + "axial_stress"), -1.0, columns.at(kind + "radial_stress"));
}

std::vector<ShearingPart> shearing_parts(const LaboratoryColumns& columns, Diagnostics& diagnostics) {
  const Values deviators = deviators_of(columns);
  const double least = unloaded_share * largest_size(deviators);
  std::vector<ShearingPart> parts;
  std::size_t last_end = 0;
  std::size_t left_out = deviators.size();
  for (const RowRange& run : sheared_stages(columns, deviators)) {
    for (const RowRange& test : tests_within(run, columns.at("axial_strain"))) {
      if (range_of(test.of(deviators)) < least) continue;
      const RowRange rows = after_consolidation(test, deviators, confinement_of(columns, true));
      const bool at_start = rows.first > last_end && std::abs(deviators[rows.first] - deviators[rows.first - 1]) <
                                                         starting_load_share * largest_size(rows.of(deviators));
      parts.push_back({rows.of(columns), at_start});
      last_end = rows.end;
      left_out -= rows.end - rows.first;
    }
  }
  if (parts.empty()) return {ShearingPart{columns}};
  if (left_out > 0) {
    diagnostics.assume("shearing_only", fmt::format("Only the shearing was read; {} of saturation, consolidation or "
                                                    "other stages were left out.",
                                                    counted(left_out, "reading")));
  }
  return parts;
}

}  // namespace stratawave::detail
