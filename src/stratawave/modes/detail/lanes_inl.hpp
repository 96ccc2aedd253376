// Compiled once for each instruction set, hence Highway's alternating include guard.
#if defined(STRATAWAVE_MODES_LANES) == defined(HWY_TARGET_TOGGLE)
#ifdef STRATAWAVE_MODES_LANES
#undef STRATAWAVE_MODES_LANES
#else
#define STRATAWAVE_MODES_LANES
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

HWY_BEFORE_NAMESPACE();
namespace stratawave::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::ScalableTag<double>;
using Vector = hn::Vec<Tag>;

inline constexpr std::size_t vector_width = hn::MaxLanes(Tag());
inline constexpr std::size_t lane_count = 2 * vector_width;

/// One number for each of several independent problems. Two vectors go side by side because the series and recurrences
/// are chains in which each step waits for the last: one chain alone leaves the processor half idle.
struct Lanes {
  Vector first;
  Vector second;

  HWY_INLINE Lanes(Vector first_half, Vector second_half) : first(first_half), second(second_half) {}
  HWY_INLINE Lanes(double value) : first(hn::Set(Tag(), value)), second(first) {}
};

/// A condition in each lane.
struct Flags {
  hn::Mask<Tag> first;
  hn::Mask<Tag> second;
};

HWY_INLINE Lanes operator+(Lanes a, Lanes b) { return {hn::Add(a.first, b.first), hn::Add(a.second, b.second)}; }
HWY_INLINE Lanes operator-(Lanes a, Lanes b) { return {hn::Sub(a.first, b.first), hn::Sub(a.second, b.second)}; }
HWY_INLINE Lanes operator*(Lanes a, Lanes b) { return {hn::Mul(a.first, b.first), hn::Mul(a.second, b.second)}; }
HWY_INLINE Lanes operator/(Lanes a, Lanes b) { return {hn::Div(a.first, b.first), hn::Div(a.second, b.second)}; }
HWY_INLINE Lanes operator-(Lanes a) { return {hn::Neg(a.first), hn::Neg(a.second)}; }
HWY_INLINE Lanes abs(Lanes a) { return {hn::Abs(a.first), hn::Abs(a.second)}; }
HWY_INLINE Lanes sqrt(Lanes a) { return {hn::Sqrt(a.first), hn::Sqrt(a.second)}; }
HWY_INLINE Lanes min(Lanes a, Lanes b) { return {hn::Min(a.first, b.first), hn::Min(a.second, b.second)}; }
HWY_INLINE Lanes max(Lanes a, Lanes b) { return {hn::Max(a.first, b.first), hn::Max(a.second, b.second)}; }

HWY_INLINE Flags operator<(Lanes a, Lanes b) { return {hn::Lt(a.first, b.first), hn::Lt(a.second, b.second)}; }
HWY_INLINE Flags operator>(Lanes a, Lanes b) { return b < a; }
HWY_INLINE Flags is_known(Lanes a) { return {hn::Eq(a.first, a.first), hn::Eq(a.second, a.second)}; }
HWY_INLINE Flags operator&(Flags a, Flags b) { return {hn::And(a.first, b.first), hn::And(a.second, b.second)}; }
HWY_INLINE Flags operator|(Flags a, Flags b) { return {hn::Or(a.first, b.first), hn::Or(a.second, b.second)}; }
HWY_INLINE Flags operator^(Flags a, Flags b) { return {hn::Xor(a.first, b.first), hn::Xor(a.second, b.second)}; }
HWY_INLINE Flags operator!(Flags a) { return {hn::Not(a.first), hn::Not(a.second)}; }
HWY_INLINE bool any(Flags a) { return !hn::AllFalse(Tag(), hn::Or(a.first, a.second)); }

HWY_INLINE Lanes choose(Flags condition, Lanes yes, Lanes no) {
  return {hn::IfThenElse(condition.first, yes.first, no.first),
          hn::IfThenElse(condition.second, yes.second, no.second)};
}

/// The count, raised by one where the condition holds.
HWY_INLINE Lanes tally(Lanes count, Flags condition) { return choose(condition, count + 1.0, count); }

/// One member of the first `lane_count` items. Spare lanes repeat the last item, so they ask for no extra work.
template <class Item>
HWY_INLINE Lanes gather(std::span<Item> items, double Item::* member) {
  const hn::RebindToSigned<Tag> integers;
  HWY_ALIGN static constexpr auto offsets = [] {
    std::array<std::int64_t, lane_count> bytes{};
    for (std::size_t lane = 0; lane < lane_count; ++lane) bytes[lane] = static_cast<std::int64_t>(lane * sizeof(Item));
    return bytes;
  }();
  const auto last = hn::Set(integers, offsets[std::min(lane_count, items.size()) - 1]);
  const double* base = &(items.front().*member);
  return {hn::GatherOffset(Tag(), base, hn::Min(hn::Load(integers, offsets.data()), last)),
          hn::GatherOffset(Tag(), base, hn::Min(hn::Load(integers, offsets.data() + vector_width), last))};
}

template <class Item>
HWY_INLINE void scatter(Lanes lanes, std::span<Item> items, double Item::* member) {
  std::array<double, lane_count> values;
  hn::StoreU(lanes.first, Tag(), values.data());
  hn::StoreU(lanes.second, Tag(), values.data() + vector_width);
  for (std::size_t lane = 0; lane < std::min(lane_count, items.size()); ++lane) items[lane].*member = values[lane];
}

}  // namespace stratawave::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
