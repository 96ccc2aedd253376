#include "stratawave/inversion/verdict.hpp"

#include <algorithm>
#include <array>

#include "stratawave/core/wording.hpp"

namespace stratawave {
namespace {

/// When a warning counts against a station.
enum class Counts {
  always,
  for_curves,     ///< If the curves were fitted and not the records, which need no mode labels.
  without_curve,  ///< If it tells why surface waves were recorded but gave no profile.
};

struct Check {
  const char* code;
  Verdict verdict;
  const char* title;
  Counts counts = Counts::always;
};

// In the order in which a person should mend them: causes before their effects. docs/verdict.md has the limits.
constexpr auto checks = [] {
  using enum Verdict;
  return std::to_array<Check>({
      {"components_swapped", unusable, "the components seem to be swapped"},
      {"ridge_is_p_wave", unusable, "the only ridge is a P wave", Counts::without_curve},
      {"record_too_short", unusable, "the records are too short", Counts::without_curve},
      {"no_dispersion_shots", unusable, "no shot suits the window", Counts::without_curve},
      {"no_dispersion_curve", unusable, "no surface wave stands clear of the noise", Counts::without_curve},
      {"no_curve", unusable, "there is no dispersion curve", Counts::without_curve},
      {"shear_outruns_p", unusable, "the first breaks rule out the shear velocities"},
      {"nothing_fits", unusable, "no layered ground fits the surface waves"},
      {"source_misplaced", doubtful, "a source is not where it is stated"},
      {"source_moves", doubtful, "the source moves and its stated place does not"},
      {"time_zero", doubtful, "the time zero is wrong"},
      {"polarity_step", doubtful, "a cable seems to be reversed"},
      {"ridge_is_p_wave", doubtful, "the Rayleigh ridge is a P wave"},
      {"first_breaks_not_p", doubtful, "the first breaks follow the surface wave"},
      {"shear_picks_are_p", doubtful, "S first breaks are P waves"},
      {"shots_misfit", doubtful, "no ground fits the first breaks of some shots"},
      {"shots_unexplained", doubtful, "the records of some shots contradict the rest"},
      {"contradictory_picks", doubtful, "the first breaks contradict each other"},
      {"poor_travel_time_fit", doubtful, "the first breaks are fitted poorly"},
      {"implausible_velocity", doubtful, "the first breaks are too fast for any rock"},
      {"water_table_conflict", doubtful, "the first breaks contradict the given water table"},
      {"records_unexplained", doubtful, "little of the records is explained"},
      {"poor_fit", doubtful, "a curve is fitted poorly"},
      {"curve_exceeds_vph", doubtful, "a curve is too fast for the first breaks"},
      {"first_breaks_conflict", doubtful, "first breaks and surface waves disagree"},
      {"waves_disagree", doubtful, "the anisotropy is unusual, and may come from a wrong spacing"},
      {"noise_disagrees", doubtful, "hammer and noise disagree"},
      {"noise_misfit", doubtful, "the curve from noise is fitted poorly"},
      {"arrays_disagree", doubtful, "two arrays disagree"},
      {"straight_array", doubtful, "the noise of a straight array may read too fast"},
      {"log_disagrees", doubtful, "a log contradicts the profile"},
      {"log_not_fitted", doubtful, "a log cannot be fitted"},
      {"mode_numbers_doubtful", doubtful, "the mode numbers are in doubt", Counts::for_curves},
      {"shots_disagree", doubtful, "the shots disagree"},
      {"ground_changes", doubtful, "the ground changes much under the spread"},
      {"stiff_crust", doubtful, "the fit needs a stiff crust that nothing confirms"},
      {"at_bound", doubtful, "a velocity presses against its bound"},
      {"not_converged", doubtful, "the inversion has not settled"},
  });
}();

}  // namespace

std::string_view name_of(Verdict verdict) {
  constexpr std::array names{"sound", "doubtful", "unusable"};
  return names.at(static_cast<std::size_t>(verdict));
}

Judgement judge_station(const StationData& data, const Inversion& inversion) {
  Diagnostics found = data.earlier_findings;
  found.append(inversion.diagnostics);
  const bool refraction_alone = data.picks.empty() && data.spreads.empty() && !found.has("no_dispersion_shots") &&
                                !(data.refraction.velocity.empty() && data.shear_refraction.velocity.empty());
  const std::vector<Diagnostic> warnings = join_alike(found.warnings);
  Judgement judgement;
  for (const auto& [code, verdict, title, counts] : checks) {
    if (counts == Counts::for_curves && (inversion.best.empty() || !inversion.records.empty())) continue;
    if (counts == Counts::without_curve && (!inversion.best.empty() || refraction_alone)) continue;
    if (std::ranges::count(judgement.reasons, code, &VerdictReason::code) > 0) continue;
    for (const Diagnostic& warning : warnings) {
      if (warning.code != code) continue;
      judgement.reasons.push_back({code, warning.message, title, verdict});
      judgement.verdict = std::max(judgement.verdict, verdict);
    }
  }
  judgement.overruled = judgement.verdict == Verdict::unusable && data.accept_unusable && !inversion.best.empty();
  return judgement;
}

}  // namespace stratawave
