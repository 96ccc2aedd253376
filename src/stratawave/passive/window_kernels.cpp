#include "stratawave/passive/detail/window_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stratawave/passive/window_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace stratawave::detail::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// Calls `body(tag, index)` for whole vectors, and then with a tag of one lane for the rest.
template <typename Number, typename Body>
HWY_INLINE void for_each_vector(std::size_t count, Body body) {
  const hn::ScalableTag<Number> whole;
  std::size_t i = 0;
  for (; i + hn::Lanes(whole) <= count; i += hn::Lanes(whole)) body(whole, i);
  for (; i < count; ++i) body(hn::CappedTag<Number, 1>(), i);
}

/// The sum of `term(tag, index)`.
template <typename Number, typename Term>
HWY_INLINE Number sum_of(std::size_t count, Term term) {
  const hn::ScalableTag<Number> whole;
  auto sums = hn::Zero(whole);
  std::size_t i = 0;
  for (; i + hn::Lanes(whole) <= count; i += hn::Lanes(whole)) sums = hn::Add(sums, term(whole, i));
  Number sum = hn::GetLane(hn::SumOfLanes(whole, sums));
  for (; i < count; ++i) sum += hn::GetLane(term(hn::CappedTag<Number, 1>(), i));
  return sum;
}

double step_power_here(const double* samples, std::size_t steps) {
  return sum_of<double>(steps, [=](auto tag, std::size_t i) HWY_ATTR {
    const auto step = hn::Sub(hn::LoadU(tag, samples + i + 1), hn::LoadU(tag, samples + i));
    return hn::Mul(step, step);
  });
}

void detrend_and_taper_here(double* samples, const double* taper, std::size_t size) {
  const auto count = static_cast<double>(size);
  const auto from_middle = [=](auto tag, std::size_t i) HWY_ATTR {
    return hn::Add(hn::Iota(tag, 0), hn::Set(tag, static_cast<double>(i) + 0.5 * (1.0 - count)));
  };
  const auto sample = [=](auto tag, std::size_t i) HWY_ATTR { return hn::LoadU(tag, samples + i); };
  const auto moment = [=](auto tag, std::size_t i) HWY_ATTR { return hn::Mul(sample(tag, i), from_middle(tag, i)); };
  const double level = sum_of<double>(size, sample) / count;
  const double slope = 12.0 * sum_of<double>(size, moment) / (count * (count * count - 1.0));
  for_each_vector<double>(size, [=](auto tag, std::size_t i) HWY_ATTR {
    const auto line = hn::MulAdd(hn::Set(tag, slope), from_middle(tag, i), hn::Set(tag, level));
    hn::StoreU(hn::Mul(hn::Sub(sample(tag, i), line), hn::LoadU(tag, taper + i)), tag, samples + i);
  });
}

void root_powers_here(std::span<const std::span<const std::complex<double>>> spectra, double scale, float* amplitudes,
                      std::size_t count) {
  for_each_vector<double>(count, [=](auto tag, std::size_t i) HWY_ATTR {
    auto power = hn::Zero(tag);
    for (const auto& spectrum : spectra) {
      auto real = power;
      auto imaginary = power;
      hn::LoadInterleaved2(tag, reinterpret_cast<const double*>(&spectrum[i]), real, imaginary);
      power = hn::MulAdd(real, real, hn::MulAdd(imaginary, imaginary, power));
    }
    const hn::Rebind<float, decltype(tag)> narrow;
    hn::StoreU(hn::Sqrt(hn::DemoteTo(narrow, hn::Mul(power, hn::Set(tag, scale)))), narrow, amplitudes + i);
  });
}

float weighted_sum_here(const float* weights, const float* values, std::size_t count) {
  return sum_of<float>(count, [=](auto tag, std::size_t i) HWY_ATTR {
    return hn::Mul(hn::LoadU(tag, weights + i), hn::LoadU(tag, values + i));
  });
}

}  // namespace
}  // namespace stratawave::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace stratawave::detail {

HWY_EXPORT(step_power_here);
HWY_EXPORT(detrend_and_taper_here);
HWY_EXPORT(root_powers_here);
HWY_EXPORT(weighted_sum_here);

double step_power(std::span<const double> samples) {
  return samples.empty() ? 0.0 : HWY_DYNAMIC_DISPATCH(step_power_here)(samples.data(), samples.size() - 1);
}

void detrend_and_taper(std::span<double> samples, std::span<const double> taper) {
  HWY_DYNAMIC_DISPATCH(detrend_and_taper_here)(samples.data(), taper.data(), samples.size());
}

void root_powers(std::span<const std::span<const std::complex<double>>> spectra, double scale,
                 std::span<float> amplitudes) {
  HWY_DYNAMIC_DISPATCH(root_powers_here)(spectra, scale, amplitudes.data(), amplitudes.size());
}

float weighted_sum(std::span<const float> weights, const float* values) {
  return HWY_DYNAMIC_DISPATCH(weighted_sum_here)(weights.data(), values, weights.size());
}

}  // namespace stratawave::detail
#endif
