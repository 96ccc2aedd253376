#pragma once

#include <vector>

#include "stratawave/records/shot_groups.hpp"
#include "stratawave/records/stacking.hpp"
#include "stratawave/survey/detail/shots.hpp"
#include "stratawave/survey/line_data.hpp"

namespace stratawave::detail {

/// Blows that state one geometry, without their hum.
struct BlowSet {
  std::vector<Blow> blows;
  std::vector<RawShot> shots;  ///< Where each came from; without samples.
  std::vector<ShotGroup> groups;
};

/// By component and source. Records of noise are left out with a warning, and put in `noise` if that is given.
[[nodiscard]] std::vector<BlowSet> load_blows(const Survey& survey, const SurveyLine& line, LineData& data,
                                              std::vector<std::filesystem::path>* noise = nullptr);

/// Fills the gathers and their stacks: stacked, repaired and checked.
void load_gathers(const Survey& survey, const SurveyLine& line, LineData& data);

}  // namespace stratawave::detail
