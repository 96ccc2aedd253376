#include <algorithm>
#include <cmath>

#include "stratawave/arrivals/tracking.hpp"
#include "stratawave/bender/detail/methods.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

// Finding the wave. Chosen by eye on generated and laboratory records, unless a reason is given.
constexpr double strong_motion_share = 0.5;  // Of the peak. S is looked for from so many periods before it is reached:
constexpr double lone_lead_periods = 1.0;
constexpr double series_lead_periods = 1.5;
constexpr double s_wave_precursor_ratio = 0.2;  // See OnsetOptions.
constexpr double p_wave_precursor_ratio = 0.05;
constexpr double known_time_periods = 0.05;  // The tolerance of a person's reading.
/// The wave's peak must exceed the noise, and what a fit leaves of the crosstalk.
constexpr double arrival_noise_ratio = 5.0;
constexpr double leftover_crosstalk_share = 0.01;
constexpr double sure_wave_noise_ratio = 8.0;  // Above this a record holds a wave even if S has no onset.
constexpr double first_strong_share = 0.4;     // Of the peak. Such a wave is read at the swing that first reaches this,
constexpr double first_strong_lag_periods = 0.1;  // whose peak is expected so much later.

/// When the receiver first reaches a share of its peak: with this sign, or with either for 0.
double first_reaching(const CleanBenderRecord& record, double share, int sign = 0) {
  const std::vector<double> smooth = smooth_receiver(record);
  const std::size_t first = record.index_at(record.earliest);
  const auto late = std::span(smooth).subspan(first);
  const double level = share * largest_size(late);
  const auto at =
      std::ranges::find_if(late, [&](double value) { return (sign == 0 ? std::abs(value) : sign * value) >= level; });
  return record.time_of(static_cast<double>(first + (at - late.begin())));
}

/// The S wave is the first strong motion: what is much weaker and well ahead of it travelled as P. No first arrival
/// starts after the strongest motion.
OnsetWindow search_window(const CleanBenderRecord& record, BodyWave wave, double periods_ahead) {
  const double strong =
      wave == BodyWave::s ? first_reaching(record, strong_motion_share) - periods_ahead * record.period : 0.0;
  return {std::max(record.earliest, strong), first_reaching(record, 1.0)};
}

OnsetOptions onset_options(BodyWave wave, double period, int polarity) {
  return {.period = period,
          .polarity = polarity,
          .precursor_ratio = wave == BodyWave::s ? s_wave_precursor_ratio : p_wave_precursor_ratio};
}

Waveform waveform_of(const CleanBenderRecord& record) {
  return {record.receiver, record.sample_interval, record.first_sample};
}

std::optional<Onset> lone_onset(const CleanBenderRecord& record, BodyWave wave, int polarity) {
  return find_onset(waveform_of(record), search_window(record, wave, lone_lead_periods),
                    onset_options(wave, record.period, polarity));
}

std::vector<std::optional<Onset>> tracked_onsets(std::span<const BenderStage> stages, BodyWave wave, int polarity) {
  const bool stressed = std::ranges::all_of(stages, [](const BenderStage& stage) { return stage.stress > 0.0; });
  std::vector<SeriesTrace> series;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    const CleanBenderRecord& record = *stages[i].record;
    SeriesTrace trace{.waveform = waveform_of(record), .window = search_window(record, wave, series_lead_periods)};
    if (i > 0) {
      const double step = stressed ? std::abs(std::log(*stages[i].stress / *stages[i - 1].stress)) : 1.0;
      trace.position = series.back().position + step;
    }
    if (const auto time = stages[i].known_time)
      trace.expected = ExpectedOnset{*time, known_time_periods * record.period};
    series.push_back(trace);
  }
  const double period = median(numbers_of(stages, [](const BenderStage& stage) { return stage.record->period; }));
  const bool loading = stressed && std::ranges::is_sorted(stages, {}, &BenderStage::stress);
  return track_onsets(series,
                      {onset_options(wave, period, polarity), loading ? ArrivalTrend::earlier : ArrivalTrend::unknown});
}

std::optional<MainSwing> swing_from(const CleanBenderRecord& record, const std::optional<Onset>& onset, BodyWave wave,
                                    int polarity) {
  if (!onset) return {};
  std::optional<MainSwing> swing = main_swing(record, *onset, wave == BodyWave::p ? onset->polarity : polarity, wave);
  if (!swing) return {};
  const double peak = swing->later * swing->height;
  return peak > arrival_noise_ratio * swing->noise && peak > leftover_crosstalk_share * record.crosstalk ? swing
                                                                                                         : std::nullopt;
}

std::optional<MainSwing> lone_swing(const CleanBenderRecord& record, BodyWave wave, int polarity) {
  const std::optional<MainSwing> swing = swing_from(record, lone_onset(record, wave, polarity), wave, polarity);
  if (swing || wave == BodyWave::p || !holds_a_wave(record)) return swing;
  // The S wave grows out of P energy and has no onset of its own, so its first strong swing is taken.
  return swing_peaking_near(
      record, first_reaching(record, first_strong_share, polarity) + first_strong_lag_periods * record.period, polarity,
      wave);
}

}  // namespace

bool holds_a_wave(const CleanBenderRecord& record) {
  const std::optional<MainSwing> first = swing_from(record, lone_onset(record, BodyWave::p, 0), BodyWave::p, 0);
  return first && first->later * first->height > sure_wave_noise_ratio * first->noise;
}

MainSwings find_main_swings(std::span<const BenderStage> stages, BodyWave wave, int polarity) {
  MainSwings swings(stages.size());
  if (stages.size() > 1) {
    const std::vector<std::optional<Onset>> onsets = tracked_onsets(stages, wave, polarity);
    for (std::size_t i = 0; i < stages.size(); ++i)
      swings[i] = swing_from(*stages[i].record, onsets[i], wave, polarity);
    mend_skipped_cycles(stages, wave, swings);
  }
  for (std::size_t i = 0; i < stages.size(); ++i) {
    if (swings[i]) continue;
    swings[i] = lone_swing(*stages[i].record, wave, polarity);
    if (swings[i]) swings[i]->alone = true;
  }
  return swings;
}

}  // namespace stratawave::detail
