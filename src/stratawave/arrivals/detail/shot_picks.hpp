#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "stratawave/arrivals/first_breaks.hpp"
#include "stratawave/arrivals/tracking.hpp"
#include "stratawave/core/gather.hpp"

namespace stratawave::detail {

/// No wave in the ground is slower (S in peat), m/s.
constexpr double slowest_wave = 40.0;
/// Nor is any faster, m/s.
constexpr double fastest_rock = 8000.0;

/// One trace and what is known of its first break so far.
struct TracePick {
  int channel = 0;
  double receiver = 0.0;        ///< m
  double offset = 0.0;          ///< Receiver less source, m.
  std::vector<double> samples;  ///< Cleaned for picking.
  OnsetWindow window;
  std::optional<ExpectedOnset> expected;
  std::optional<Onset> onset;

  [[nodiscard]] double distance() const { return std::abs(offset); }
};

/// The traces on one side of a source, nearest first.
using Branch = std::vector<TracePick>;

struct ShotPicks {
  const Gather* gather = nullptr;
  std::vector<Branch> branches;
  int polarity = 0;     ///< Sign of the first motion; 0 while unknown.
  double shift = 0.0;   ///< By how much the whole shot seems late, s.
  int on_air_wave = 0;  ///< Picks withheld for lying on the sound of the blow.
  int on_surface_wave = 0;

  [[nodiscard]] bool is_mostly_unpicked() const {
    int balance = 0;
    for (const Branch& branch : branches) {
      for (const TracePick& trace : branch) balance += trace.onset ? 1 : -1;
    }
    return balance < 0;
  }

  [[nodiscard]] Waveform waveform_of(const TracePick& trace) const {
    return {.samples = trace.samples, .sample_interval = gather->sample_interval, .first_sample = gather->first_sample};
  }
};

/// Calls `visit(shot, trace)` for every trace of a line.
template <typename Shots, typename Visit>
void for_each_trace(Shots&& shots, Visit visit) {
  for (auto& shot : shots) {
    for (auto& branch : shot.branches) {
      for (auto& trace : branch) visit(shot, trace);
    }
  }
}

/// Sets each trace's expected onset, and each shot's shift, from the picks of the whole line.
///
/// The model is one curve of time against distance, plus a residual taken from the other shots' nearby paths. Source
/// and receiver may change places, so reciprocal times count as the nearest paths of all. A shot never predicts
/// itself: one that has slipped a cycle is pulled back by the others.
void predict_onsets(std::span<ShotPicks> shots, double period);

// A path along the sound of the blow, or along the surface wave where P is lost in noise, looks as sure as a true one.
// The functions that withhold such picks return how many they removed from the branch.

/// Whether a time is one at which the sound of the blow could reach a distance.
[[nodiscard]] bool at_speed_of_sound(double distance, double time, double period);

/// Whether a pick is both at the speed of sound and sharper than the arrivals of the line.
[[nodiscard]] bool could_be_air_wave(const ShotPicks& shot, const TracePick& trace, double period);

/// In dry soil the sound of the blow beats the ground near the source. Where a pick is on it, moves the start of that
/// trace's window past it, and returns true.
[[nodiscard]] bool look_past_air_wave(const ShotPicks& shot, Branch& branch, double period);

/// Undoes that where what was passed was the ground's own wave: on a trace whose new pick is on the swing back, and on
/// the whole branch if a new pick is later than the next one out.
void restore_passed_ground_wave(const ShotPicks& shot, const Branch& before, Branch& after, double period);

/// Picks on one straight line from the source at the speed of sound, which either are much sharper than the arrivals
/// of the line or are never overtaken by a wave in the ground.
int withhold_air_wave(const ShotPicks& shot, Branch& branch, double period);

/// Picks at the far end of a vertical record that travel with its strongest wave. P is at least 1.5 times as fast as
/// the Rayleigh wave, so it draws ever farther ahead.
int withhold_surface_wave(const ShotPicks& shot, Branch& branch, double period);

/// Picks earlier than any rock allows.
void withhold_impossibly_early(const ShotPicks& shot, Branch& branch, double period);

/// If the picks lie on a pulse that reaches all channels at the moment of the blow (crosstalk from the trigger), cuts
/// it out of the samples and returns true.
[[nodiscard]] bool blank_crosstalk(const ShotPicks& shot, Branch& branch, double period);

/// The picks of a line, with warnings on what was left out and on shifted shots.
[[nodiscard]] FirstBreakResult report_picks(std::span<const ShotPicks> shots);

}  // namespace stratawave::detail
