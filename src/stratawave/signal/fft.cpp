#include "stratawave/signal/fft.hpp"

#include <fftw3.h>

#include <algorithm>
#include <map>
#include <memory>
#include <mutex>

#include "stratawave/core/error.hpp"

namespace stratawave {
namespace {

using Plan = std::unique_ptr<fftw_plan_s, decltype(&fftw_destroy_plan)>;

fftw_complex* as_fftw(Spectrum& spectrum) { return reinterpret_cast<fftw_complex*>(spectrum.data()); }

/// FFTW's planner is not thread-safe, hence the lock. Measured plans, and plans that depend on the arrays' alignment,
/// round differently from run to run; estimated, unaligned ones do not, nor do those for arrays that are always
/// aligned.
fftw_plan plan_for(std::span<double> samples, fftw_complex* spectrum, bool forward, bool aligned = false) {
  static std::mutex mutex;
  static std::map<std::tuple<int, bool, bool>, Plan> plans;
  const std::scoped_lock lock(mutex);
  const auto length = static_cast<int>(samples.size());
  Plan& plan = plans.try_emplace({length, forward, aligned}, nullptr, &fftw_destroy_plan).first->second;
  if (!plan) {
    const unsigned flags = FFTW_ESTIMATE | (aligned ? 0U : FFTW_UNALIGNED);
    plan.reset(forward ? fftw_plan_dft_r2c_1d(length, samples.data(), spectrum, flags)
                       : fftw_plan_dft_c2r_1d(length, spectrum, samples.data(), flags));
  }
  return plan.get();
}

}  // namespace

std::size_t fast_fft_length(std::size_t minimum) {
  for (std::size_t length = std::max<std::size_t>(2, minimum + minimum % 2);; length += 2) {
    std::size_t rest = length;
    for (const std::size_t factor : {2, 3, 5}) {
      while (rest % factor == 0) rest /= factor;
    }
    if (rest == 1) return length;
  }
}

Spectrum real_fft(std::span<const double> samples, std::size_t length) {
  require(length > 0 && length >= samples.size(), "a transform must be at least as long as its samples");
  std::vector<double> padded(length);
  std::copy(samples.begin(), samples.end(), padded.begin());
  Spectrum spectrum(length / 2 + 1);
  fftw_execute_dft_r2c(plan_for(padded, as_fftw(spectrum), true), padded.data(), as_fftw(spectrum));
  return spectrum;
}

RepeatedFft::RepeatedFft(std::size_t length)
    : length_(length),
      samples_(fftw_alloc_real(length + 1), &fftw_free),
      spectrum_(reinterpret_cast<std::complex<double>*>(fftw_alloc_complex(length / 2 + 1)), &fftw_free) {
  if (!samples_ || !spectrum_) throw std::bad_alloc();
}

std::span<std::complex<double>> RepeatedFft::transform() {
  require(length_ > 0, "a transform needs a length");
  auto* spectrum = reinterpret_cast<fftw_complex*>(spectrum_.get());
  fftw_execute_dft_r2c(plan_for(samples(), spectrum, true, true), samples_.get(), spectrum);
  return {spectrum_.get(), length_ / 2 + 1};
}

std::vector<double> inverse_real_fft(Spectrum spectrum, std::size_t length) {
  require(length > 0, "a transform needs a length");
  spectrum.resize(length / 2 + 1);
  std::vector<double> samples(length);
  fftw_execute_dft_c2r(plan_for(samples, as_fftw(spectrum), false), as_fftw(spectrum), samples.data());
  for (double& sample : samples) sample /= static_cast<double>(length);
  return samples;
}

}  // namespace stratawave
