#pragma once

#include "stratawave/arrivals/detail/shot_picks.hpp"

namespace stratawave::detail {

// A path along the sound of the blow, or along the surface wave where P is lost in noise, looks as sure as a true one.
// The functions that withhold such picks return how many they removed from the branch.

/// Whether a time is one at which the sound of the blow could reach a distance.
[[nodiscard]] bool at_speed_of_sound(double distance, double time, double period);

/// Whether a pick is both at the speed of sound and sharper than the arrivals of the line.
[[nodiscard]] bool could_be_air_wave(const ShotPicks& shot, const TracePick& trace, double period);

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

}  // namespace stratawave::detail
