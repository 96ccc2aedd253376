#include "stratawave/core/gather.hpp"

#include <algorithm>

namespace stratawave {

std::string_view name_of(Component component) { return component == Component::vertical ? "vertical" : "transverse"; }

std::vector<const Trace*> traces_by_receiver(const Gather& gather) {
  std::vector<const Trace*> traces;
  traces.reserve(gather.traces.size());
  for (const Trace& trace : gather.traces) traces.push_back(&trace);
  std::stable_sort(traces.begin(), traces.end(), [](auto* a, auto* b) { return a->receiver < b->receiver; });
  return traces;
}

}  // namespace stratawave
