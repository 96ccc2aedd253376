#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/bender/detail/methods.hpp"
#include "stratawave/bender/detail/pulse.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/signal/fft.hpp"

namespace stratawave::detail {
namespace {

// Delays by correlation and by phase. Chosen by eye on generated and laboratory records, unless a reason is given.
constexpr double pi = std::numbers::pi;
constexpr double window_overrun_periods = 0.5;  // Beyond the length of the pulse.
constexpr double delay_taper_periods = 0.5;
constexpr std::size_t spectrum_padding = 4;
constexpr double band_edge_share = 0.25;  // Of the strongest bin of the cross-spectrum.
constexpr std::size_t too_few_bins = 3;
constexpr double band_independence = 0.5;  // The band holds only about two independent measurements.
constexpr double least_group_error_periods = 0.05;

// A correlation coefficient c gives an error of 1 - c^2 periods, less the share of the power that is noise.
constexpr double most_noise_discount = 0.1;
constexpr double most_distortion_periods = 0.3;
constexpr double least_lag_error_periods = 0.015;

Spectrum cross_spectrum(const CleanBenderRecord& record, std::span<const double> receiver, int polarity,
                        std::size_t length) {
  const Spectrum sent = real_fft(record.transmitter, length);
  Spectrum cross = real_fft(receiver, length);
  for (std::size_t k = 0; k < cross.size(); ++k) cross[k] *= static_cast<double>(polarity) * std::conj(sent[k]);
  return cross;
}

}  // namespace

std::optional<CorrelationPeak> correlation_peak(const CleanBenderRecord& record, const MainSwing& swing) {
  const std::size_t count = record.receiver.size();
  const std::size_t length = fast_fft_length(2 * count);
  std::vector<double> correlation =
      inverse_real_fft(cross_spectrum(record, record.receiver, swing.polarity, length), length);
  correlation.resize(count);

  // Uphill from the lag that lays the pulse's first peak on the wave's.
  const double guess = (swing.points.d - record.pulse.peak_time) / record.sample_interval;
  auto lag = static_cast<std::size_t>(std::clamp(guess, 1.0, static_cast<double>(count - 2)));
  while (lag + 1 < count && correlation[lag + 1] > correlation[lag]) ++lag;
  while (lag > 0 && correlation[lag - 1] > correlation[lag]) --lag;
  if (lag == 0 || lag + 1 == count || correlation[lag] <= 0.0) return {};

  const std::vector<double> smooth = smooth_receiver(record);
  double sent = 0.0;
  double received = 0.0;
  double shared = 0.0;
  // The window is wider than the pulse, so that a wave that rings on counts as unlike it.
  const std::size_t last = record.index_at(record.pulse.duration + window_overrun_periods * record.pulse.period);
  for (std::size_t i = record.index_at(0.0); i <= last && i + lag < count; ++i) {
    sent += record.transmitter[i] * record.transmitter[i];
    received += smooth[i + lag] * smooth[i + lag];
    shared += swing.polarity * record.transmitter[i] * smooth[i + lag];
  }
  if (!(shared > 0.0)) return {};
  const double coefficient = std::min(shared / std::sqrt(sent * received), 1.0);
  // A change of shape moves the peak by up to about a quarter of a period, as a resonance of the elements does.
  const double noise_share = swing.noise * swing.noise * static_cast<double>(last - record.index_at(0.0)) / received;
  const double distortion = std::clamp(1.0 - coefficient * coefficient - std::min(noise_share, most_noise_discount),
                                       0.0, most_distortion_periods);
  const double noise = sample_noise(record.receiver) / std::sqrt(received) / (2.0 * pi);
  return CorrelationPeak{{(static_cast<double>(lag) + vertex_offset(correlation, lag)) * record.sample_interval,
                          std::hypot(distortion, noise, least_lag_error_periods) * record.period},
                         correlation[lag] >= std::ranges::max(correlation)};
}

std::optional<BenderTime> group_delay(const CleanBenderRecord& record, const MainSwing& swing) {
  // Later echoes would bend the phase, so the direct wave is cut out with a taper at each end.
  const double from = swing.points.c;
  const double to = from + record.pulse.duration + window_overrun_periods * record.period;
  std::vector<double> direct = record.receiver;
  for (std::size_t i = 0; i < direct.size(); ++i) {
    const double time = record.time_of(static_cast<double>(i));
    const double outside =
        std::clamp(std::max(from - time, time - to) / (delay_taper_periods * record.period), 0.0, 1.0);
    direct[i] *= 0.5 + 0.5 * std::cos(pi * outside);
  }
  const std::size_t length = fast_fft_length(spectrum_padding * direct.size());
  const Spectrum cross = cross_spectrum(record, direct, swing.polarity, length);
  const auto size = [](const std::complex<double>& bin) { return std::abs(bin); };
  const std::size_t strongest = std::ranges::max_element(cross, {}, size) - cross.begin();
  const double least = band_edge_share * size(cross[strongest]);
  std::size_t first = strongest;
  while (first > 1 && size(cross[first - 1]) > least) --first;

  std::vector<std::vector<double>> columns(2);
  std::vector<double> phases;
  double phase = 0.0;
  for (std::size_t k = first; k < cross.size() && size(cross[k]) > least; ++k) {
    const double angular = 2.0 * pi * static_cast<double>(k) / (static_cast<double>(length) * record.sample_interval);
    phase += std::remainder(std::arg(cross[k]) + angular * from - phase, 2.0 * pi);
    const double weight = std::sqrt(size(cross[k]) / least);
    columns[0].push_back(weight);
    columns[1].push_back(-weight * angular);
    phases.push_back(weight * phase);
  }
  const std::optional<LinearRegression> line = phases.size() > too_few_bins ? regress(columns, phases) : std::nullopt;
  if (!line) return {};
  const double error = line->errors[1] * std::sqrt(band_independence * static_cast<double>(phases.size()));
  return BenderTime{from + line->coefficients[1], std::hypot(error, least_group_error_periods * record.period)};
}

}  // namespace stratawave::detail
