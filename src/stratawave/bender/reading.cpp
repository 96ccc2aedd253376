#include "stratawave/bender/reading.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/bender/detail/methods.hpp"
#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

using detail::MainSwing;
using detail::MainSwings;

// Judging a reading. Chosen by eye on generated and laboratory records, unless a reason is given.
/// A near-field deflection deeper than this share of the main swing is likelier the wave itself, upside down.
constexpr double reversed_deflection = 0.85;
constexpr double doubtful_deflection = 0.5;
/// Resonance makes later swings up to about this many times the first.
constexpr double weak_swing = 3.0;
constexpr double resonant_second_swing = 1.9;     // At resonance the second swing is about twice the first.
constexpr double clear_record_quantile = 0.1;     // The least deflected records of a series settle its polarity.
constexpr double disagreement_error_share = 0.5;  // Of the rms gap between the methods, added to the error of the best.
constexpr double peak_shift_error_share = 0.5;    // Of its gap from the first arrival, added to that of peak to peak.
constexpr double wrong_swing_periods = 0.5;       // The error if the swing may be the wrong one.
constexpr double early_energy_share = 0.25;       // Of the main swing.
constexpr double early_energy_noise_ratio = 5.0;
constexpr double near_field_wavelengths = 2.0;
constexpr double advised_wavelengths = 2.1;
constexpr double harmful_crosstalk_share = 0.1;  // Of the main swing.

/// A low quantile over the records of max(deflection, following - resonant_second_swing), which is large if the swings
/// were read upside down; 0 if no record has an arrival.
double usual_deflection(const MainSwings& swings) {
  std::vector<double> deflections;
  for (const auto& swing : swings) {
    if (swing) deflections.push_back(std::max(swing->deflection, swing->following - resonant_second_swing));
  }
  return deflections.empty() ? 0.0 : quantile(deflections, clear_record_quantile);
}

/// The mean of the first arrival and the cross-correlation, weighted by their inverse variances.
BenderTime best_of(const BenderReading& reading, double cycle_doubt) {
  const BenderTime first = *reading.by(BenderMethod::first_arrival);
  BenderTime best = first;
  if (const auto& other = reading.by(BenderMethod::cross_correlation)) {
    const double both = std::hypot(first.error, other->error);
    const double gap = other->time - first.time;
    best.time += gap * std::pow(first.error / both, 2);
  }
  std::vector<double> gaps;
  for (const BenderMethod method : std::span(bender_methods).subspan(1)) {
    if (const auto& time = reading.by(method)) gaps.push_back(time->time - best.time);
  }
  best.error = std::hypot(first.error, disagreement_error_share * root_mean_square(gaps), cycle_doubt);
  return best;
}

bool follows_strong_motion(const MainSwing& swing) {
  return swing.earlier > early_energy_share && swing.earlier * swing.height > early_energy_noise_ratio * swing.noise;
}

/// The error of time that reaches to the sweep's arrival, and to the record's own if it was moved. An error of velocity
/// is in proportion to that of time, so it needs more to reach an earlier arrival.
double sweep_doubt(const MainSwing& swing) {
  const double own = swing.own_arrival.value_or(swing.points.c);
  const double move = std::abs(swing.points.c - own) * (own > 0.0 ? std::max(1.0, swing.points.c / own) : 1.0);
  return std::abs(swing.sweep_gap) + move;
}

void warn_of_swing(const CleanBenderRecord& record, const MainSwing& swing, bool weak, Diagnostics& diagnostics) {
  const double wavelengths = swing.points.c / (record.pulse.square ? record.period : record.pulse.period);
  if (wavelengths < near_field_wavelengths) {
    diagnostics.warn("near_field",
                     fmt::format("The path is only {:.1f} wavelengths long, so the near field distorts the "
                                 "arrival. Send at {:.2g} kHz or more.",
                                 wavelengths, 1e-3 * advised_wavelengths / swing.points.c));
  }
  if (record.overlaps_pulse && record.crosstalk > harmful_crosstalk_share * swing.height &&
      swing.points.c < record.pulse.duration) {
    diagnostics.warn("crosstalk_overlap",
                     "The wave arrives under the crosstalk. Earth the elements, or send at a higher frequency.");
  }
  if (std::abs(swing.sweep_gap) > wrong_swing_periods * record.period) {
    diagnostics.warn("against_sweep",
                     "The wave arrives at another time than at the other frequencies. Check the figures, and that "
                     "the records are of one state of the specimen.");
  }
  if (swing.own_arrival) {
    diagnostics.warn(
        "moved_to_sweep",
        fmt::format("Read alone, the wave arrives at {:.0f} µs. The reading was moved to {:.0f} µs to agree "
                    "with the other frequencies, and its error covers both. If the records are not of one "
                    "state of the specimen, give --series or their stresses.",
                    1e6 * *swing.own_arrival, 1e6 * swing.points.c));
  }
  if (swing.unchecked) {
    diagnostics.warn("unlike_neighbour",
                     "The wave changes shape from the neighbouring record, so a cycle may have been skipped here. "
                     "Check the figure of the series.");
  }
  if (swing.carried) {
    diagnostics.warn(
        "carried_over",
        "The first swing is too faint to see. It was placed by the likeness of the record to its neighbour.");
  } else if (weak) {
    diagnostics.warn(
        "weak_swing",
        "The swing that was read is much weaker than those after it, and may have travelled as P. Check the figure.");
  } else if (follows_strong_motion(swing)) {
    diagnostics.warn("early_energy",
                     "Clear motion comes before the reading. It was taken for P energy, direct or reflected from the "
                     "side, but may be the wave itself. Check the figure.");
  }
}

BenderReading read_swing(const CleanBenderRecord& record, const std::optional<MainSwing>& swing, bool weak,
                         bool polarity_in_doubt) {
  BenderReading reading;
  if (record.clipped) {
    reading.diagnostics.warn("clipped",
                             "A channel is clipped, which spoils all readings but the first arrival. Widen the "
                             "oscilloscope's range.");
  }
  if (!swing) {
    reading.diagnostics.warn("no_arrival",
                             "No arrival stands out from the noise. Check the contact of the elements, stack more "
                             "pulses, or record for longer.");
    return reading;
  }
  const auto set = [&](BenderMethod method, std::optional<BenderTime> time) {
    reading.times[static_cast<std::size_t>(method)] = time;
  };
  reading.points = swing->points;
  reading.polarity = swing->polarity;
  set(BenderMethod::first_arrival, BenderTime{swing->points.c, swing->error});
  if (record.pulse.square) {
    reading.diagnostics.assume("square_pulse", "The pulse is a step or a square wave: only the first arrival is read.");
  } else if (!swing->carried) {
    const double peak_to_peak = swing->points.d - record.pulse.peak_time;
    set(BenderMethod::peak_to_peak,
        BenderTime{peak_to_peak, std::hypot(swing->error, peak_shift_error_share * (peak_to_peak - swing->points.c))});
    set(BenderMethod::cross_spectrum, group_delay(record, *swing));
    if (const auto peak = correlation_peak(record, *swing)) {
      set(BenderMethod::cross_correlation, peak->lag);
      if (!peak->highest) {
        reading.diagnostics.assume("later_correlation_peak",
                                   "The cross-correlation is read at the peak of the first swing, not at its highest.");
      }
    }
  }
  // With no neighbour to vouch for the swing, the error must allow for its being the wrong one.
  const bool doubtful =
      polarity_in_doubt || swing->past_unchecked || (swing->alone && (follows_strong_motion(*swing) || weak));
  set(BenderMethod::best,
      best_of(reading, std::max(doubtful ? wrong_swing_periods * record.period : 0.0, sweep_doubt(*swing))));
  warn_of_swing(record, *swing, weak, reading.diagnostics);
  return reading;
}

void warn_of_polarity(bool reversed, Diagnostics& diagnostics) {
  diagnostics.warn("polarity",
                   reversed ? "The receiver seems to be wired in reverse, and was read so. If it is not, the reading "
                              "is half a period early. Settle it with --polarity or --tip-to-tip."
                            : "The polarity is in doubt: the swing that was taken for the near field is large. If the "
                              "receiver is wired the other way, the reading is half a period late. Settle it with "
                              "--polarity or --tip-to-tip.");
}

MainSwings swings_of_rig(std::span<const std::vector<BenderStage>> series, std::span<const BenderStage> stages,
                         BodyWave wave, int polarity) {
  MainSwings swings;
  for (const std::vector<BenderStage>& one : series)
    std::ranges::move(detail::find_main_swings(one, wave, polarity), std::back_inserter(swings));
  detail::agree_within_sweeps(stages, wave, swings);
  return swings;
}

}  // namespace

std::string_view name_of(BodyWave wave) { return wave == BodyWave::s ? "s" : "p"; }

std::string_view name_of(BenderMethod method) {
  constexpr std::array names{"best", "first-arrival", "peak-to-peak", "cross-correlation", "cross-spectrum"};
  return names[static_cast<std::size_t>(method)];
}

BenderReading read_bender_record(const CleanBenderRecord& record, const BenderOptions& options) {
  return read_bender_series(std::array{BenderStage{&record}}, options).front();
}

std::vector<BenderReading> read_bender_series(std::span<const BenderStage> stages, const BenderOptions& options) {
  return read_bender_rig(std::array{std::vector(stages.begin(), stages.end())}, options);
}

std::vector<BenderReading> read_bender_rig(std::span<const std::vector<BenderStage>> series,
                                           const BenderOptions& options) {
  std::vector<BenderStage> stages;
  for (const std::vector<BenderStage>& one : series) stages.insert(stages.end(), one.begin(), one.end());
  require(std::abs(options.polarity) <= 1, "the polarity must be +1, -1, or 0 if unknown");
  for (const BenderStage& stage : stages) {
    require(stage.record != nullptr && stage.record->period > 0.0, "a reading needs a record that has been cleaned");
  }
  if (stages.empty()) return {};
  const bool judged = options.polarity == 0 && options.wave == BodyWave::s;
  MainSwings swings = swings_of_rig(series, stages, options.wave, judged ? 1 : options.polarity);
  const double deflection = usual_deflection(swings);
  bool reversed = false;
  if (judged && deflection > reversed_deflection) {
    MainSwings others = swings_of_rig(series, stages, options.wave, -1);
    reversed = usual_deflection(others) < deflection;
    if (reversed) swings = std::move(others);
  }
  const auto is_strong = [](const std::optional<MainSwing>& swing) {
    return swing && !swing->carried && swing->later < weak_swing;
  };
  const bool strong_somewhere = std::ranges::any_of(swings, is_strong);
  const bool in_doubt = deflection > (judged ? doubtful_deflection : reversed_deflection);
  std::vector<BenderReading> readings;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    const bool weak =
        options.wave == BodyWave::s && swings[i] && !is_strong(swings[i]) && (swings[i]->alone || !strong_somewhere);
    readings.push_back(read_swing(*stages[i].record, swings[i], weak, judged && in_doubt));
    if (swings[i] && in_doubt) warn_of_polarity(reversed, readings.back().diagnostics);
  }
  return readings;
}

}  // namespace stratawave
