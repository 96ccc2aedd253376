// The records of one state of a specimen: its frequency sweeps, its P against its S wave, and its moduli.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <utility>

#include "stratawave/laboratory/bender/detail/bender_steps.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

/// Pulses closer than this are of one frequency: several times what the measure of a pulse scatters by.
constexpr double same_frequency_log_ratio = 0.06;
/// V_P / V_S of a solid with no bulk modulus at all: 2 / sqrt(3).
constexpr double least_velocity_ratio = 1.155;
/// A P wave slower than this, in m/s, is doubted. Hardin's law gives about this for loose sand under 1 kPa, and the
/// slowest in the sand series of docs/validation.md has 150.
constexpr double least_p_velocity = 100.0;
/// V_P / V_S at a Poisson ratio of 0.25.
constexpr double usual_velocity_ratio = std::numbers::sqrt3;

struct Stage {
  std::string key;
  BenderConditions conditions;
  std::map<std::string, std::vector<double>> velocities;
  std::vector<std::size_t> members;
};

std::string state_of(const BenderConditions& conditions) {
  if (!conditions.stage.empty()) return "stage " + conditions.stage;
  return fmt::format("{:g} {:g} {:g}", conditions.stress.value_or(-1.0), conditions.vertical_stress.value_or(-1.0),
                     conditions.horizontal_stress.value_or(-1.0));
}

std::vector<Stage> stages_of(const std::vector<BenderResult>& results) {
  std::vector<Stage> stages;
  std::map<std::string, std::string> last_state;  // For each pair of elements.
  std::map<std::string, int> visits;
  for (std::size_t i = 0; i < results.size(); ++i) {
    const BenderResult& result = results[i];
    const BenderConditions& conditions = result.conditions;
    const std::string name = velocity_name(conditions);
    const std::string pair =
        fmt::format("{}\n{}\n{}", conditions.specimen, name, static_cast<int>(conditions.direction));
    const std::string state = state_of(conditions);
    if (std::exchange(last_state[pair], state) != state && conditions.stage.empty()) ++visits[pair + state];
    const std::optional<double> velocity = result.by(BenderMethod::best).velocity;
    if (!velocity) continue;
    const std::string key = fmt::format("{}\n{}\n{}", conditions.specimen, state, visits[pair + state]);
    auto stage = std::ranges::find(stages, key, &Stage::key);
    if (stage == stages.end()) stage = stages.insert(stage, {key, conditions});
    stage->members.push_back(i);
    stage->velocities[name].push_back(*velocity);
    if (!stage->conditions.density) stage->conditions.density = conditions.density;
    if (!stage->conditions.saturated) stage->conditions.saturated = conditions.saturated;
  }
  return stages;
}

bool has_stated_state(const BenderConditions& conditions) { return state_of(conditions) != state_of({}); }

bool same_frequency(const BenderResult& one, const BenderResult& other) {
  return one.record->pulse.square || other.record->pulse.square ||
         std::abs(std::log(one.record->pulse.period / other.record->pulse.period)) < same_frequency_log_ratio;
}

/// The warnings of the readings that no person has settled.
void carry_flags(const Stage& stage, const std::vector<BenderResult>& results, std::vector<std::string>& flags) {
  for (const std::size_t i : stage.members) {
    if (results[i].by(BenderMethod::best).origin != Origin::automatic) continue;
    for (const Diagnostic& entry : results[i].diagnostics.warnings) {
      if (std::ranges::count(flags, entry.code) == 0) flags.push_back(entry.code);
    }
  }
}

}  // namespace

std::vector<std::vector<std::size_t>> sweeps_of(const std::vector<BenderResult>& results, const BenderSeries& series,
                                                bool in_series) {
  std::vector<std::vector<std::size_t>> sweeps;
  for (const std::size_t i : series.members) {
    const BenderConditions& own = results[i].conditions;
    const BenderConditions* before = sweeps.empty() ? nullptr : &results[sweeps.back().back()].conditions;
    if (before == nullptr || state_of(own) != state_of(*before) || own.length != before->length) sweeps.emplace_back();
    sweeps.back().push_back(i);
  }
  std::erase_if(sweeps, [&](const std::vector<std::size_t>& sweep) {
    const auto twins = [&](std::size_t i) {
      return std::ranges::count_if(sweep, [&](std::size_t k) { return same_frequency(results[i], results[k]); });
    };
    if (twins(sweep.front()) == std::ssize(sweep)) return true;
    // With no state given, a frequency that comes again shows a new one, as does the user's word that it is a series.
    return !has_stated_state(results[sweep.front()].conditions) &&
           (in_series || std::ranges::any_of(sweep, [&](std::size_t i) { return twins(i) > 1; }));
  });
  return sweeps;
}

void check_p_against_s(std::vector<BenderResult>& results) {
  for (const Stage& stage : stages_of(results)) {
    std::array<std::vector<double>, 2> velocities;
    const auto of = [&](BodyWave wave) -> std::vector<double>& { return velocities[static_cast<std::size_t>(wave)]; };
    for (const std::size_t i : stage.members)
      of(results[i].conditions.wave).push_back(*results[i].by(BenderMethod::best).velocity);
    if (of(BodyWave::p).empty() || of(BodyWave::s).empty()) continue;
    const double slowest_s = std::ranges::min(of(BodyWave::s));
    const double fastest_p = std::ranges::max(of(BodyWave::p));
    for (const std::size_t i : stage.members) {
      const double own = *results[i].by(BenderMethod::best).velocity;
      const bool is_p = results[i].conditions.wave == BodyWave::p;
      if ((is_p ? own / slowest_s : fastest_p / own) >= least_velocity_ratio) continue;
      doubt_reading(results[i], is_p ? least_dry_velocity_ratio * slowest_s : fastest_p / least_dry_velocity_ratio,
                    "p_slower_than_s",
                    "The P wave of this stage is slower than its S wave allows, so one of the two readings is of "
                    "the other wave. Check the figures.");
    }
  }
}

void check_slow_p_waves(std::vector<BenderResult>& results) {
  for (BenderResult& result : results) {
    const BenderValue& best = result.by(BenderMethod::best);
    if (result.conditions.wave != BodyWave::p || best.origin != Origin::automatic ||
        best.velocity.value_or(least_p_velocity) >= least_p_velocity || result.diagnostics.has("series_jump") ||
        result.diagnostics.has("p_slower_than_s"))
      continue;
    doubt_reading(result, usual_velocity_ratio * *best.velocity, "slow_p_wave",
                  "Hardly any soil has so slow a P wave. The S wave may have been read, behind a P wave that is lost "
                  "in the noise. Check the figure, and stack more pulses.");
  }
}

std::vector<BenderStageModuli> stage_moduli(const std::vector<BenderResult>& results, const StiffnessOptions& options,
                                            Diagnostics& diagnostics) {
  std::vector<BenderStageModuli> found;
  for (const Stage& stage : stages_of(results)) {
    const auto velocity = [&](const std::string& name) {
      return stage.velocities.contains(name) ? std::optional(mean(stage.velocities.at(name))) : std::nullopt;
    };
    if (!velocity("SV") || (!velocity("SH") && !velocity("PH"))) continue;
    const BenderConditions& conditions = stage.conditions;
    const WaveVelocities velocities{velocity("PH"), *velocity("SV"), velocity("SH"), conditions.density,
                                    conditions.saturated};
    try {
      Moduli moduli = moduli_from_velocities(velocities, options);
      for (const std::string& flag : moduli.flags) explain_stiffness_flag(flag, diagnostics);
      explain_drained_method(moduli.method, options, diagnostics);
      carry_flags(stage, results, moduli.flags);
      found.push_back({conditions, velocities, moduli});
    } catch (const std::invalid_argument& fault) {
      diagnostics.warn("impossible_stage",
                       fmt::format("The stage with V_SV = {:.0f} m/s gets no moduli: {}. Check its readings.",
                                   velocities.vsv, fault.what()));
    }
  }
  return found;
}

}  // namespace stratawave::detail
