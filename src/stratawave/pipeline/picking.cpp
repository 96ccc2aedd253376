#include "stratawave/pipeline/picking.hpp"

#include "stratawave/pipeline/detail/chosen_gathers.hpp"
#include "stratawave/records/shot_checks.hpp"

namespace stratawave {

bool is_pickable(const Gather& gather, Component component) {
  return gather.component == component && gather.has_time_zero;
}

FirstBreakResult pick_component(const Survey& survey, const LineData& data, Component component) {
  const detail::ChosenGathers chosen(data.gathers,
                                     [&](std::size_t i) { return is_pickable(data.gathers[i], component); });
  const std::span<const Gather> gathers = chosen.span();
  if (gathers.empty()) return {};
  try {
    FirstBreakResult found = pick_first_breaks(gathers, survey.picking);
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
