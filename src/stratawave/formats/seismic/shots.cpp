#include "stratawave/formats/seismic/shots.hpp"

namespace stratawave {

std::vector<std::vector<RecordTrace>> split_into_shots(std::vector<RecordTrace> traces) {
  // Some writers number every trace as a record of its own, or move the source with the receiver.
  const auto marks_shots = [&](auto member) {
    std::size_t changes = 0;
    for (std::size_t i = 1; i < traces.size(); ++i) changes += traces[i].*member != traces[i - 1].*member ? 1 : 0;
    return 2 * changes < traces.size();
  };
  const bool by_number = marks_shots(&RecordTrace::shot);
  const bool by_source = marks_shots(&RecordTrace::source);
  std::vector<std::vector<RecordTrace>> shots;
  for (RecordTrace& trace : traces) {
    const RecordTrace* last = shots.empty() ? nullptr : &shots.back().back();
    if (last == nullptr || (by_number && trace.shot != last->shot) ||
        (by_source && !trace.auxiliary && !last->auxiliary && trace.source != last->source)) {
      shots.emplace_back();
    }
    shots.back().push_back(std::move(trace));
  }
  return shots;
}

}  // namespace stratawave
