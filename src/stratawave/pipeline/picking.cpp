#include "stratawave/pipeline/picking.hpp"

#include "stratawave/formats/exchange/first_break_file.hpp"
#include "stratawave/pipeline/detail/chosen_gathers.hpp"
#include "stratawave/records/shot_checks.hpp"

namespace stratawave {

bool is_pickable(const Gather& gather, Component component) {
  return gather.component == component && gather.has_time_zero;
}

std::vector<SpreadWindow> windows_for(const Survey& survey, const LineData& data, std::span<const Gather> shots) {
  try {
    return plan_windows(data.gathers.empty() ? shots : data.gathers, survey.windows);
  } catch (const std::invalid_argument& fault) {
    throw InputError(survey.file.string(), "[dispersion]", fault.what(), "Change the limits to suit these records");
  }
}

FirstBreakResult pick_component(const Survey& survey, const LineData& data, Component component) {
  const detail::ChosenGathers chosen(data.gathers,
                                     [&](std::size_t i) { return is_pickable(data.gathers[i], component); });
  const std::span<const Gather> gathers = chosen.span();
  if (gathers.empty()) return {};
  try {
    FirstBreakResult found = pick_first_breaks(gathers, survey.picking);
    std::erase_if(found.picks, [](const FirstBreak& pick) { return !is_possible_time(pick); });
    check_common_delay(found.picks, found.diagnostics);
    FirstBreakResult result{std::move(found.picks)};
    result.diagnostics.append(found.diagnostics,
                              component == Component::vertical ? "P first breaks" : "S first breaks");
    return result;
  } catch (const std::invalid_argument& fault) {
    throw InputError(survey.file.string(), "[picking]", fault.what(), "Change the limits to suit these records");
  }
}

}  // namespace stratawave
