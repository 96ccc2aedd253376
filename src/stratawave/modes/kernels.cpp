#include "stratawave/modes/detail/kernels.hpp"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stratawave/modes/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "stratawave/modes/detail/love_inl.hpp"
#include "stratawave/modes/detail/rayleigh_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace stratawave::detail::HWY_NAMESPACE {
namespace {

constexpr double two_pi = 2.0 * std::numbers::pi;

HWY_NOINLINE void evaluate_lanes(const Medium& medium, const Lanes& frequency, const Lanes& velocity,
                                 const Lanes& slack, Evaluation& result) {
  result = medium.wave == Wave::love ? evaluate_love(medium, two_pi * frequency, velocity)
                                     : evaluate_rayleigh(medium, two_pi * frequency, velocity, slack);
}

void evaluate_batch(const Medium& medium, std::span<Trial> trials) {
  Evaluation result{0.0, 0.0, 0.0};
  evaluate_lanes(medium, gather(trials, &Trial::frequency), gather(trials, &Trial::velocity), 0.0, result);
  scatter(result.count, trials, &Trial::count);
  scatter(result.secular, trials, &Trial::secular);
  scatter(result.numerator, trials, &Trial::numerator);
}

/// A trial of a root search. The value is |secular|, negative below the root, and unknown if another root lies between.
struct Point {
  Lanes velocity;
  Lanes value;
};

/// The step from the newest point to the zero of the hyperbola through three points, or of the line through two.
HWY_INLINE Lanes interpolated_step(const Point& newest, const Point& older, const Point& oldest) {
  const Lanes near = older.velocity - newest.velocity;
  const Lanes far = oldest.velocity - newest.velocity;
  const Lanes rise = older.value - newest.value;
  const Lanes divisor = rise * far * oldest.value - (oldest.value - newest.value) * near * older.value;
  const Flags curved = is_known(oldest.value);
  return newest.value * near * choose(curved, (older.value - oldest.value) * far, -1.0) / choose(curved, divisor, rise);
}

/// The count alone moves the ends of each bracket, so the root cannot be lost; the secular function only proposes the
/// next trial. As in Brent's method, a proposal must lie in the bracket and be under half the step before last.
void find_batch_roots(const Medium& medium, std::span<RootSearch> searches, double tolerance) {
  const Lanes frequency = gather(searches, &RootSearch::frequency);
  const Lanes threshold = gather(searches, &RootSearch::branch) + 0.5;
  const Lanes direction = gather(searches, &RootSearch::direction);
  Lanes low = gather(searches, &RootSearch::low);
  Lanes high = gather(searches, &RootSearch::high);
  Lanes stride = gather(searches, &RootSearch::stride);
  Lanes velocity = min(max(gather(searches, &RootSearch::guess), low), high);
  Point older{low, -gather(searches, &RootSearch::low_magnitude)};
  Point oldest{high, gather(searches, &RootSearch::high_magnitude)};
  Lanes last_step = medium.limit;
  Lanes step_before = medium.limit;
  Lanes root = unknown;
  Flags enclosed = (high < medium.limit) | is_known(oldest.value);
  Flags active = low < high;
  Evaluation result{0.0, 0.0, 0.0};
  while (any(active)) {
    evaluate_lanes(medium, frequency, velocity, 0.0, result);
    const Lanes excess = (result.count - threshold) * direction;
    const Flags above = excess > 0.0;
    const Lanes sense = choose(above, -1.0, 1.0);
    high = choose(active & above, velocity, high);
    low = choose(active & !above, velocity, low);
    enclosed = enclosed | above;
    const Point newest{velocity, choose(abs(excess) < 1.0, -sense * abs(result.secular), unknown)};

    const Lanes step = interpolated_step(newest, older, oldest);
    const Lanes estimate = velocity + step;
    const Lanes middle = 0.5 * (low + high);
    const Lanes margin = tolerance * low;
    const Flags inside = (estimate > low - margin) & (estimate < high + margin);
    root = choose(active & enclosed, choose(inside, min(max(estimate, low), high), middle), root);
    active = active & ((high - low > margin) | ((!enclosed) & (low < high)));

    // Aiming a little past the estimate lands on the far side of the root, and so closes the bracket.
    const Lanes aimed = min(max(estimate + 0.3 * margin * sense, low + 0.3 * margin), high - 0.3 * margin);
    const Lanes stepped = velocity + velocity * stride * sense;
    const Lanes fallback =
        choose(enclosed, choose((stepped - middle) * sense < 0.0, stepped, middle), min(stepped, high));
    const Flags accepted = inside & (abs(aimed - velocity) < 0.5 * step_before + margin) & (step_before > margin);
    const Lanes next = choose(active, choose(accepted & (high - low > margin), aimed, fallback), velocity);
    stride = choose(accepted, stride, min(4.0 * stride, 1.0));
    step_before = choose(accepted, last_step, high - low);
    last_step = choose(accepted, abs(next - velocity), high - low);
    oldest = older;
    older = newest;
    velocity = next;
  }
  scatter(root, searches, &RootSearch::root);
  scatter(low, searches, &RootSearch::low);
}

/// With U scaled by k, the energy less omega^2 times the mass is linear in s = k^2 and t = 1 / k^2, so the pairs (s, t)
/// for which it is positive form a convex set. If the count is zero at the corners of a polygon of tangents to the
/// hyperbola s t = 1, it is zero along the whole arc. The tangents at s1 and s2 meet at the wavenumber
/// k^2 = (s1 + s2) / 2 of a ground with the slack x^2, where x = (s2 - s1) / (s2 + s1) is the reach of the step.
void clear_batch_below(const Medium& medium, std::span<RootSearch> searches) {
  constexpr int most_steps = 16;  // By then a sweep is cheaper.
  const Lanes frequency = gather(searches, &RootSearch::frequency);
  const Lanes floor_squared = medium.floor * medium.floor;
  const Lanes low = gather(searches, &RootSearch::low);
  Lanes cleared_squared = low * low;
  Lanes reach = 0.45;
  Flags active = low > medium.floor;
  Evaluation result{0.0, 0.0, 0.0};
  for (int step = 0; step < most_steps && any(active); ++step) {
    const Lanes needed = (cleared_squared - floor_squared) / (cleared_squared + floor_squared);
    const Flags is_last = needed < reach;
    reach = choose(is_last, needed, reach);
    const Lanes corner_squared = cleared_squared * (1.0 - reach);
    evaluate_lanes(medium, frequency, sqrt(corner_squared), reach * reach, result);
    const Flags passed = active & (result.count < 0.5);
    cleared_squared = choose(passed, corner_squared / (1.0 + reach), cleared_squared);
    active = active & !(passed & is_last);
    reach = choose(passed, min(1.4 * reach, 0.6), 0.45 * reach);
  }
  scatter(choose(active, sqrt(cleared_squared), medium.floor), searches, &RootSearch::low);
}

template <auto Batch, class Item, class... Settings>
void in_batches(const Medium& medium, std::span<Item> items, Settings... settings) {
  for (std::size_t first = 0; first < items.size(); first += lane_count)
    Batch(medium, items.subspan(first), settings...);
}

}  // namespace

Kernels target_kernels() {
  return {in_batches<evaluate_batch, Trial>, in_batches<find_batch_roots, RootSearch, double>,
          in_batches<clear_batch_below, RootSearch>, lane_count};
}

}  // namespace stratawave::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace stratawave::detail {

HWY_EXPORT(target_kernels);

Kernels select_kernels(bool vectorised) {
  return vectorised ? HWY_DYNAMIC_DISPATCH(target_kernels)() : (HWY_CHOOSE_FALLBACK(target_kernels))();
}

}  // namespace stratawave::detail
#endif
