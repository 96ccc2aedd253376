#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "stratawave/inversion/reduced_times.hpp"
#include "stratawave/modes/modal_response.hpp"
#include "stratawave/numerics/random.hpp"
#include "stratawave/refraction/level_layers.hpp"

/// Known ground, and the data that it would give. Shared by the tests and the long studies.
namespace stratawave::soils {

struct Soil {
  double top = 0.0;
  double vsv = 0.0;
  double anisotropy = 1.0;  ///< V_SH/V_SV
  double density = 1800.0;
  double pore_velocity = 0.0;  ///< 0 for dry ground.
  double poisson = 0.27;
  double modulus_ratio_scatter = 1.0;  ///< E'h/E'v over Graham and Houlsby's (Ghh/Gvh)^2.
};

inline GroundModel ground_of(const std::vector<Soil>& soils) {
  GroundModel ground;
  for (const Soil& soil : soils) {
    const double vsh = soil.vsv * soil.anisotropy;
    const double lame = vsh * vsh * 2.0 * soil.poisson / (1.0 - 2.0 * soil.poisson);
    const double constrained = lame + 2.0 * vsh * vsh;
    const double ratio = std::pow(soil.anisotropy, 4) * soil.modulus_ratio_scatter;
    const double water = soil.pore_velocity * soil.pore_velocity;
    ground.push_back({soil.top, std::sqrt(constrained + water), soil.vsv, vsh, soil.density, water > 0.0,
                      std::sqrt(constrained / ratio + water), soil.density * (lame / std::sqrt(ratio) + water)});
  }
  return ground;
}

/// The pick at one frequency, with Q = 25 and velocities that hold at 25 Hz. It lies on the fundamental unless another
/// mode is over twice as strong, and has that mode's true number.
inline DispersionPick brightest_pick(const GroundModel& ground, Wave wave, double frequency) {
  const double factor = 1.0 + std::log(frequency / 25.0) / (std::numbers::pi * 25.0);
  const LayeredModel layers = elastic_layers(ground, wave);
  const std::vector<double> scaled{frequency / factor};
  const auto curves = modal_curves(layers, wave, 8, scaled);
  const auto amplitudes = modal_amplitudes(layers, wave, scaled, curves);
  const auto brightest = std::ranges::max_element(amplitudes);
  const int mode = brightest->front() > 2.0 * amplitudes[0][0] ? static_cast<int>(brightest - amplitudes.begin()) : 0;
  const double velocity = factor * curves[mode][0].value_or(0.0);
  return {0.0, wave, mode, frequency, velocity, 0.01 * velocity};
}

/// Error-free picks with wavelengths from 2 to 50 m, all labelled 0 as a picker might.
inline void add_curve(StationData& data, const GroundModel& ground, Wave wave) {
  for (int step = 0; step < 42; ++step) {
    DispersionPick pick = brightest_pick(ground, wave, 3.5 * std::pow(1.08, step));
    pick.mode = 0;
    if (pick.wavelength() > 2.0 && pick.wavelength() < 50.0) data.picks.push_back(pick);
  }
}

/// Error-free first breaks to 72 m, of P waves with elliptical fronts, and the column that a refraction would find.
inline void add_first_breaks(StationData& data, const GroundModel& ground) {
  DepthColumn stretched;
  double top = 0.0;
  for (std::size_t i = 0; i < ground.size(); ++i) {
    if (i > 0) top += (ground[i].top - ground[i - 1].top) * ground[i - 1].vph / ground[i - 1].vpv;
    stretched.push_back({top, ground[i].vph});
    if (ground[i].saturated && !data.refraction.water_table) data.refraction.water_table = WaterTable{top, 0.3};
  }
  data.refraction.velocity = stretched;
  data.refraction.resolved_depth = 18.0;
  if (!data.refraction.water_table) data.refraction.dry_depth = 18.0;
  for (int channel = 1; channel <= 48; ++channel) {
    data.first_breaks.push_back({1.5 * channel, level_layer_time(stretched, 1.5 * channel), 1e-3});
  }
}

inline StationData data_of(const GroundModel& ground) {
  StationData data;
  add_curve(data, ground, Wave::rayleigh);
  add_curve(data, ground, Wave::love);
  add_first_breaks(data, ground);
  return data;
}

}  // namespace stratawave::soils
