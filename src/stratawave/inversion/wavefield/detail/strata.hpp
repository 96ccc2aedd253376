#pragma once

#include <array>
#include <vector>

#include "stratawave/inversion/detail/frame.hpp"
#include "stratawave/numerics/dense.hpp"
#include "stratawave/numerics/random.hpp"

namespace stratawave::detail {

/// The steps in all properties at a boundary are either small, as in a gradient, or large, as between two soils. With
/// none, the layer only marks a place where a boundary could be.
enum class StepSize { none, small, large };

struct SampledLayer : Stratum {
  StepSize step = StepSize::large;  ///< At its top.
  bool fixed = false;               ///< Its top is the surface, or is known from a borehole.
};

/// One point of the space that is sampled.
struct Strata {
  std::vector<SampledLayer> layers;
  double water_position = 0.0;
  double fast_wave_gain = 0.0;  ///< The power of `FastWaveGain`.
};

[[nodiscard]] GroundModel ground_model_of(const GroundFrame& frame, const Strata& strata);

/// One number of the linear problem.
struct Unknown {
  static constexpr std::size_t top = property::count;  ///< The position of the layer `first`.
  static constexpr std::size_t water_table = top + 1;
  static constexpr std::size_t fast_wave_gain = top + 2;

  std::size_t kind = 0;  ///< One of those three, or a property of the layers from `first` up to `end`.
  std::size_t first = 0;
  std::size_t end = 0;

  [[nodiscard]] bool is_property() const { return kind < property::count; }
  [[nodiscard]] double in(const Strata& strata) const;
  void move(Strata& strata, double change) const;
  /// Whether travel times and phase velocities are blind to it.
  [[nodiscard]] bool is_amplitude() const { return kind == property::log_inverse_quality || kind == fast_wave_gain; }
};

/// Strata with places for new boundaries, and all that may change in the next step.
struct OpenStrata {
  Strata strata;
  std::vector<Unknown> unknowns;     ///< The gain of fast waves is the last.
  std::vector<bool> optional;        ///< For each layer, whether its top may come or go. If not, it may move.
  std::array<double, 2> log_odds{};  ///< The prior's for an optional boundary, with a small and with a large step.
};

/// Boundaries are a Poisson process. Seen as a thinning of a denser one, the points that were thinned out are
/// independent of the data, so they can be drawn afresh and then offered to it (Rao and Teh 2013).
[[nodiscard]] OpenStrata open_up(const GroundFrame& frame, Strata strata, Random& random);

/// Reflects boundaries into their range, sorts them, and holds the properties to their bounds.
void keep_within(const GroundFrame& frame, Strata& strata);

}  // namespace stratawave::detail
