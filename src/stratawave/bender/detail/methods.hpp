#pragma once

#include "stratawave/arrivals/onset.hpp"
#include "stratawave/bender/reading.hpp"

namespace stratawave::detail {

/// The receiver without the noise above the wave's band, and unshifted.
[[nodiscard]] std::vector<double> smooth_receiver(const CleanBenderRecord& record);

/// The first main swing of a wave.
struct MainSwing {
  ArrivalPoints points;
  int polarity = 1;
  double height = 0.0;                ///< At D, V.
  double deflection = 0.0;            ///< The depth at B over the height at D.
  double following = 0.0;             ///< The depth of the next trough over the height at D.
  double earlier = 0.0;               ///< The largest motion before A, over the height at D.
  double later = 0.0;                 ///< Likewise from D on.
  double noise = 0.0;                 ///< The rms of the smoothed record before A, V.
  double error = 0.0;                 ///< Of C, s.
  bool unchecked = false;             ///< The record is too unlike its neighbour to confirm the tracking.
  bool past_unchecked = false;        ///< Such a record lies between this one and the clearest of the series.
  bool alone = false;                 ///< Found with no help from other records.
  bool carried = false;               ///< Too faint to see, and placed by the likeness of the record to its neighbour.
  double sweep_gap = 0.0;             ///< From C to where the records of its frequency sweep have it, s.
  std::optional<double> own_arrival;  ///< C as the record alone had it, if the sweep has moved it, s.
};

/// The swing of this sign that starts at the onset, or else follows it. Nothing if the record ends first.
[[nodiscard]] std::optional<MainSwing> main_swing(const CleanBenderRecord& record, const Onset& onset, int polarity,
                                                  BodyWave wave);

/// The swing of this sign that peaks within a third of a period of a time, if one stands clear of the noise.
[[nodiscard]] std::optional<MainSwing> swing_peaking_near(const CleanBenderRecord& record, double time, int polarity,
                                                          BodyWave wave);

using MainSwings = std::vector<std::optional<MainSwing>>;

/// The main swing of each record, from find_onset for one record and track_onsets for several.
[[nodiscard]] MainSwings find_main_swings(std::span<const BenderStage> stages, BodyWave wave, int polarity);

/// Whether anything stands out from the noise and from what the fit leaves of the crosstalk.
[[nodiscard]] bool holds_a_wave(const CleanBenderRecord& record);

/// Moves the swings that lie a cycle away from those of the clearest records, and fills in those that are missing.
void mend_skipped_cycles(std::span<const BenderStage> stages, BodyWave wave, MainSwings& swings);

/// Moves the swings that lie a cycle away from those of the other frequencies of their sweep.
void agree_within_sweeps(std::span<const BenderStage> stages, BodyWave wave, MainSwings& swings);

struct CorrelationPeak {
  BenderTime lag;
  bool highest = true;
};

[[nodiscard]] std::optional<CorrelationPeak> correlation_peak(const CleanBenderRecord& record, const MainSwing& swing);

/// The phase is unwrapped about the time of C.
[[nodiscard]] std::optional<BenderTime> group_delay(const CleanBenderRecord& record, const MainSwing& swing);

}  // namespace stratawave::detail
