#pragma once

#include <cstdint>
#include <vector>

#include "stratawave/core/gather.hpp"
#include "stratawave/wavefield/compliance.hpp"

namespace stratawave {

/// A spread as a crew means to lay it out, and the equipment. The defaults are a sledgehammer on a plate, at a quiet
/// site.
struct PlannedSpread {
  std::vector<double> receivers;  ///< Distances along the line, m.
  std::vector<double> sources;    ///< If empty: 2.5 and 7.5 mean spacings off each end, and near the middle.
  std::vector<Component> components{Component::vertical, Component::transverse};
  double sample_interval = 0.00025;  ///< s
  double duration = 1.0;             ///< After the blow, s.
  double pre_trigger = 0.02;         ///< s
  double impulse = 60.0;             ///< Of a blow, N s: 8 kg at 7.5 m/s.
  double source_frequency = 50.0;    ///< At which the blow's rate of force is strongest, Hz.
  double geophone_frequency = 4.5;   ///< Hz, damped to 0.7.
  double noise = 1e-7;               ///< Root mean square of the ambient ground velocity, m/s.
  std::uint64_t seed = 1;            ///< Of the noise.
};

/// What geophones record of a point force on level layers, as ground velocity in m/s: a gather for each component and
/// source, in that order. A geophone within 0.2 m of the source is left out.
///
/// The force is that of a damped impact, t^5 exp(-t / tau). The noise is independent from one geophone to the next, and
/// falls off above 30 Hz. Throws std::invalid_argument for a plan that is impossible or too large.
[[nodiscard]] std::vector<Gather> simulate_shots(const DampedModel& model, PlannedSpread plan);

/// The model with one damping ratio, 1 / 2Q, for all its layers or one for each. Throws std::invalid_argument
/// otherwise.
[[nodiscard]] DampedModel with_damping(const LayeredModel& model, std::span<const double> ratios);

/// Of soil at seismic strain, where nothing else is known: a Q of 25.
inline constexpr double usual_damping_ratio = 0.02;

}  // namespace stratawave
