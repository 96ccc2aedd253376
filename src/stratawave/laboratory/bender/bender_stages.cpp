#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "stratawave/laboratory/bender/detail/bender_steps.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

struct Stage {
  std::string key;
  BenderConditions conditions;
  std::map<std::string, std::vector<double>> velocities;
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
  for (const BenderResult& result : results) {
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
    stage->velocities[name].push_back(*velocity);
    if (!stage->conditions.density) stage->conditions.density = conditions.density;
    if (!stage->conditions.saturated) stage->conditions.saturated = conditions.saturated;
  }
  return stages;
}

}  // namespace

std::string velocity_name(const BenderConditions& conditions) {
  std::string wave = conditions.wave == BodyWave::s ? "S" : "P";
  if (conditions.direction == BenderDirection::unknown) return wave;
  const bool level = conditions.wave == BodyWave::s ? conditions.direction == BenderDirection::horizontal
                                                    : conditions.direction != BenderDirection::vertical;
  return wave + (level ? "H" : "V");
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
      const Moduli moduli = moduli_from_velocities(velocities, options);
      for (const std::string& flag : moduli.flags) explain_stiffness_flag(flag, diagnostics);
      explain_drained_method(moduli.method, options, diagnostics);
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
