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
/// round differently from run to run; estimated, unaligned ones do not.
fftw_plan plan_for(std::vector<double>& samples, Spectrum& spectrum, bool forward) {
  static std::mutex mutex;
  static std::map<std::pair<int, bool>, Plan> plans;
  const std::scoped_lock lock(mutex);
  const auto length = static_cast<int>(samples.size());
  Plan& plan = plans.try_emplace({length, forward}, nullptr, &fftw_destroy_plan).first->second;
  if (!plan) {
    constexpr unsigned flags = FFTW_ESTIMATE | FFTW_UNALIGNED;
    plan.reset(forward ? fftw_plan_dft_r2c_1d(length, samples.data(), as_fftw(spectrum), flags)
                       : fftw_plan_dft_c2r_1d(length, as_fftw(spectrum), samples.data(), flags));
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
  fftw_execute_dft_r2c(plan_for(padded, spectrum, true), padded.data(), as_fftw(spectrum));
  return spectrum;
}

std::vector<double> inverse_real_fft(Spectrum spectrum, std::size_t length) {
  require(length > 0, "a transform needs a length");
  spectrum.resize(length / 2 + 1);
  std::vector<double> samples(length);
  fftw_execute_dft_c2r(plan_for(samples, spectrum, false), as_fftw(spectrum), samples.data());
  for (double& sample : samples) sample /= static_cast<double>(length);
  return samples;
}

}  // namespace stratawave
