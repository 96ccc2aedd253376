#pragma once

#include <complex>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

namespace stratawave {

using Spectrum = std::vector<std::complex<double>>;

/// The smallest even length of at least `minimum` with no prime factor above 5, which FFTW transforms fastest.
[[nodiscard]] std::size_t fast_fft_length(std::size_t minimum);

/// X[k] = sum of x[n] exp(-2 pi i k n / length), for k from 0 to length / 2. The samples are padded with zeros to
/// `length`, which must not be less than their number. Safe to call from several threads.
[[nodiscard]] Spectrum real_fft(std::span<const double> samples, std::size_t length);

/// As real_fft for many records of one length, and faster: it keeps aligned arrays of its own.
class RepeatedFft {
 public:
  explicit RepeatedFft(std::size_t length);

  /// To be filled before each transform.
  [[nodiscard]] std::span<double> samples() { return {samples_.get(), length_}; }
  /// Valid until the next transform.
  [[nodiscard]] std::span<std::complex<double>> transform();

 private:
  std::size_t length_;
  std::unique_ptr<double, void (*)(void*)> samples_;
  std::unique_ptr<std::complex<double>, void (*)(void*)> spectrum_;
};

/// The inverse of real_fft, including the division by `length`. Bins missing at the top count as zero, and bins above
/// length / 2 are dropped.
[[nodiscard]] std::vector<double> inverse_real_fft(Spectrum spectrum, std::size_t length);

}  // namespace stratawave
