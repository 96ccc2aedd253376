#include "stratawave/modes/detail/medium.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "stratawave/core/error.hpp"

namespace stratawave::detail {
namespace {

bool is_positive(double value) { return value > 0.0 && std::isfinite(value); }

void check_layer(const LayeredModel& model, std::size_t index) {
  const ElasticLayer& layer = model[index];
  const VtiStiffness& stiffness = layer.stiffness;
  const bool is_half_space = index + 1 == model.size();
  const auto refuse = [&](const std::string& problem) {
    throw std::invalid_argument(
        fmt::format("layer {}{} {}", index + 1, is_half_space ? " (the half-space)" : "", problem));
  };
  if (!is_half_space && !is_positive(layer.thickness)) {
    refuse(fmt::format("has a thickness of {:g} m, which must be positive", layer.thickness));
  }
  if (!is_positive(layer.density)) {
    refuse(fmt::format("has a density of {:g} kg/m3, which must be positive", layer.density));
  }
  if (!std::isfinite(stiffness.c11 + stiffness.c33 + stiffness.c13 + stiffness.c44 + stiffness.c66)) {
    refuse("has a velocity or stiffness that is not a finite number");
  }
  if (stiffness.c44 <= 0.0 || stiffness.c66 <= 0.0) {
    refuse("has no shear stiffness: V_S must be positive, and water layers are not supported");
  }
  if (!stiffness.is_positive_definite()) {
    refuse("is not a possible solid: its stiffness is not positive definite (if isotropic, V_P must exceed 1.155 V_S)");
  }
}

/// The shear modulus of the stiffest Poisson solid that stores no more energy than this solid under any plane strain.
double poisson_solid_below(const VtiStiffness& stiffness) {
  const double dilatation = (stiffness.c11 + stiffness.c33 + 2.0 * stiffness.c13) / 8.0;
  const double distortion = (stiffness.c11 + stiffness.c33 - 2.0 * stiffness.c13) / 4.0;
  const double contrast = stiffness.c11 - stiffness.c33;
  const double half_gap = (dilatation - distortion) / 2.0;
  const double least = (dilatation + distortion) / 2.0 - std::sqrt(half_gap * half_gap + contrast * contrast / 32.0);
  return std::min(stiffness.c44, least);
}

/// The largest rho c^2 at which both P-SV waves of a half-space still die away with depth.
double rayleigh_limit_modulus(const VtiStiffness& stiffness) {
  const auto decays = [&](double inertia) {
    const double shear = 1.0 - inertia / stiffness.c44;
    const double axial = (stiffness.c11 - inertia) / stiffness.c33;
    const double coupling = stiffness.c13 / stiffness.c33;
    const double sum_of_squares =
        (stiffness.c11 - coupling * stiffness.c13 - inertia) / stiffness.c44 - 2.0 * coupling - inertia / stiffness.c33;
    return sum_of_squares + 2.0 * std::sqrt(std::max(shear * axial, 0.0)) >= 0.0;
  };
  double high = std::min(stiffness.c44, stiffness.c11);
  if (decays(high)) return high;
  double low = 0.0;
  for (int halving = 0; halving < std::numeric_limits<double>::digits; ++halving) {
    const double middle = (low + high) / 2.0;
    (decays(middle) ? low : high) = middle;
  }
  return low;
}

}  // namespace

Medium prepare_medium(const LayeredModel& model, Wave wave) {
  require(!model.empty(), "the model has no layers; it needs at least a half-space");
  for (std::size_t index = 0; index < model.size(); ++index) check_layer(model, index);

  const ElasticLayer& half_space = model.back();
  const bool is_love = wave == Wave::love;
  Medium medium{.wave = wave, .modulus = half_space.stiffness.c44};
  medium.layers.reserve(model.size());
  double softest = std::numeric_limits<double>::infinity();
  double slowest_squared = softest;
  double densest = 0.0;
  for (const ElasticLayer& layer : model) {
    const VtiStiffness& stiffness = layer.stiffness;
    const double coupling = stiffness.c13 / stiffness.c33;
    const double bound = is_love ? stiffness.c44 : poisson_solid_below(stiffness);
    const double lateral = is_love ? stiffness.c66 : stiffness.c11 - coupling * stiffness.c13;
    medium.layers.push_back({.thickness = layer.thickness,
                             .density = layer.density / medium.modulus,
                             .shear = stiffness.c44 / medium.modulus,
                             .shear_compliance = medium.modulus / stiffness.c44,
                             .axial_compliance = medium.modulus / stiffness.c33,
                             .coupling = coupling,
                             .lateral = lateral / medium.modulus,
                             .most_compliance = medium.modulus / bound});
    softest = std::min(softest, bound);
    densest = std::max(densest, layer.density);
    slowest_squared = std::min(slowest_squared, stiffness.c66 / layer.density);
  }
  std::ranges::reverse(medium.layers);
  // By Rayleigh's principle no mode is slower than the Rayleigh wave of a softer and denser half-space, which for a
  // Poisson solid travels at 0.9194 V_S.
  medium.floor = is_love ? std::sqrt(slowest_squared) : 0.919 * std::sqrt(softest / densest);
  const double limit_modulus = is_love ? half_space.stiffness.c66 : rayleigh_limit_modulus(half_space.stiffness);
  medium.limit = std::sqrt(limit_modulus / half_space.density);
  require(medium.floor > 1e-5 * medium.limit && medium.floor < 1e5 * medium.limit,
          "the layers' velocities differ by a factor of over 100000, or one is on the verge of instability; check the "
          "units");
  return medium;
}

void check_frequencies(const Medium& medium, std::span<const double> frequencies) {
  // Rounding errors in a layer's phase grow with the square of its thickness in wavelengths.
  constexpr double most_wavelengths = 1e5;
  double depth = 0.0;
  for (const MediumLayer& layer : std::span(medium.layers).subspan(1)) depth += layer.thickness;
  for (std::size_t index = 0; index < frequencies.size(); ++index) {
    const double frequency = frequencies[index];
    if (!is_positive(frequency)) {
      throw std::invalid_argument(fmt::format("frequency {} is {:g} Hz, and must be positive", index + 1, frequency));
    }
    if (frequency * depth > most_wavelengths * medium.floor) {
      throw std::invalid_argument(
          fmt::format("frequency {} is {:g} Hz, at which the layers are over {:g} wavelengths thick; check the units",
                      index + 1, frequency, most_wavelengths));
    }
  }
}

}  // namespace stratawave::detail
