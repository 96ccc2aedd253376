#include "stratawave/wavefield/detail/kernel.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stratawave/wavefield/kernel.cpp"
#include <hwy/foreach_target.h>

#include "stratawave/wavefield/detail/psv_inl.hpp"
#include "stratawave/wavefield/detail/sh_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace stratawave::detail::HWY_NAMESPACE {
namespace {

using namespace waves;

/// The layers from which anything comes back. Below them even shear waves have decayed by e^-7 on the way down alone.
std::size_t layers_felt(std::span<const KernelLayer> layers, double k) {
  constexpr double most_decay = 7.0;
  double decay = 0.0;
  std::size_t count = 1;
  for (; count < layers.size(); ++count) {
    const KernelLayer& layer = layers[count - 1];
    decay += layer.thickness * std::sqrt(std::max(0.0, std::min(1.0, layer.c66) * k * k - layer.inertia.real()));
    if (decay > most_decay) break;
  }
  return count;
}

void run_psv(const KernelJob& job, std::size_t count, const Batch& batch, PsvLayer* states, SurfaceCompliance& result) {
  const Symmetric compliance = carry_psv_up(job.layers.first(count), batch, states);
  const std::array<Columns, 2> columns{{{result.radial.parts, batch}, {result.vertical.parts, batch}}};
  const std::size_t begin = job.options.horizontal ? 0 : 1;
  const std::size_t end = job.options.vertical ? 2 : 1;
  std::array<Pair, 2> motions{{{compliance.first, compliance.mixed}, {compliance.mixed, compliance.second}}};
  for (std::size_t load = begin; load < end; ++load)
    columns[load].add(0, load == 0 ? compliance.first : compliance.second);
  const std::size_t first_sloped = job.options.radial_slopes ? begin : 1;
  for (std::size_t i = 0; i < count && job.slopes.unknowns > 0 && first_sloped < end; ++i) {
    const Overlaps overlaps = overlaps_in(job.layers[i], batch, states[i]);
    for (std::size_t load = first_sloped; load < end; ++load)
      motions[load] = add_psv_slopes(job, i, batch, states[i], overlaps, motions[load], columns[load]);
  }
}

void run_sh(const KernelJob& job, std::size_t count, const Batch& batch, ShLayer* states, SurfaceCompliance& result) {
  const Complex compliance = carry_sh_up(job.layers.first(count), batch, states);
  const Columns columns{result.transverse.parts, batch};
  columns.add(0, compliance);
  if (job.slopes.unknowns > 0) add_sh_slopes(job, count, batch, states, compliance, columns);
}

void run_kernel(const KernelJob& job, SurfaceCompliance& result) {
  const auto psv = std::make_unique_for_overwrite<PsvLayer[]>(job.layers.size());
  const auto sh = std::make_unique_for_overwrite<ShLayer[]>(job.layers.size());
  const Real shear_wavenumber = splat(std::sqrt(std::abs(job.layers.front().inertia)));
  for (std::size_t first = 0; first < job.wavenumbers.size(); first += lane_count) {
    // Spare lanes repeat the last wavenumber, and fill the padding of the result.
    std::array<Number, lane_count> lanes{};
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      lanes[lane] = static_cast<Number>(job.wavenumbers[std::min(first + lane, job.wavenumbers.size() - 1)]);
    const Real k = hn::LoadU(Tag(), lanes.data());
    const Real unit = k + shear_wavenumber;
    const Real per_unit = splat(1.0) / unit;
    const Batch batch{unit, per_unit, k * per_unit, per_unit * splat(1.0 / job.unit_modulus), first};
    const std::size_t count = layers_felt(job.layers, job.wavenumbers[first]);
    run_psv(job, count, batch, psv.get(), result);
    if (job.options.horizontal) run_sh(job, count, batch, sh.get(), result);
  }
}

}  // namespace
}  // namespace stratawave::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace stratawave::detail {

HWY_EXPORT(run_kernel);

#ifdef __x86_64__
namespace {

/// Waves that have all but died away give subnormal numbers, which take these processors many times as long.
class FlushToZero {
 public:
  FlushToZero() : before_(_MM_GET_FLUSH_ZERO_MODE()) { _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON); }
  ~FlushToZero() { _MM_SET_FLUSH_ZERO_MODE(before_); }
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;

 private:
  unsigned before_;
};

}  // namespace
#endif

void run_compliance_kernel(const KernelJob& job, SurfaceCompliance& result) {
#ifdef __x86_64__
  const FlushToZero flush;
#endif
  (job.options.vectorised ? HWY_DYNAMIC_DISPATCH(run_kernel) : HWY_CHOOSE_FALLBACK(run_kernel))(job, result);
}

}  // namespace stratawave::detail
#endif
