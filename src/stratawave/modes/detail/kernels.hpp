#pragma once

#include <cstddef>
#include <limits>
#include <span>

#include "stratawave/modes/detail/medium.hpp"

namespace stratawave::detail {

inline constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

/// The state of the ground at one frequency and trial phase velocity.
struct Trial {
  double frequency = 0.0;
  double velocity = 0.0;
  double count = 0.0;      ///< Out: how many modes of this wavenumber have a lower frequency.
  double secular = 0.0;    ///< Out: continuous in velocity, and zero at each mode.
  double numerator = 0.0;  ///< Out: the surface compliance is numerator / (secular k Medium::modulus).
};

/// A search for a velocity at which the mode count passes between `branch` and `branch` + 1.
struct RootSearch {
  double frequency = 0.0;
  double branch = 0.0;
  double direction = 1.0;  ///< 1 if the count rises with velocity there, -1 if it falls.
  double low = 0.0;        ///< Known to lie below the root. Out: the nearest such velocity.
  double high = 0.0;       ///< Known to lie above the root, unless it is the medium's limit.
  double guess = 0.0;
  double stride = 1.0;              ///< The likely error of the guess, as a fraction.
  double low_magnitude = unknown;   ///< |secular| at `low`, if known and no other root lies between.
  double high_magnitude = unknown;  ///< The same at `high`.
  double root = unknown;            ///< Out: unknown if there is none below the limit.
};

/// The inner loops, compiled for one instruction set. Each takes any number of items.
struct Kernels {
  void (*evaluate)(const Medium& medium, std::span<Trial> trials);
  void (*find_roots)(const Medium& medium, std::span<RootSearch> searches, double tolerance);
  /// Tries to prove that no Rayleigh root lies below each search's `low`, where the count must be zero. It lowers
  /// `low` as far as the proof reaches, which on success is the medium's floor.
  void (*clear_below)(const Medium& medium, std::span<RootSearch> searches);
  /// How many items are worked on at once.
  std::size_t width;
};

/// The best kernels for this processor, or the scalar reference.
[[nodiscard]] Kernels select_kernels(bool vectorised);

}  // namespace stratawave::detail
