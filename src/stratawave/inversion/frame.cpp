#include "stratawave/inversion/detail/frame.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/stiffness/moduli.hpp"

namespace stratawave::detail {
namespace {

/// Waves feel contrasts in density, and stiffer ground is denser: from about 1750 kg/m3 in soft saturated clay to 2500
/// in rock. Unless density is given, it follows this power of V_SV, and is the default at the usual velocity (m/s).
constexpr double density_exponent = 0.12;
constexpr double usual_vs = 250.0;

/// The root of the pore water's modulus over the density, m/s. Its long lower tail allows for gas in the pores.
double pore_velocity(double value) { return 1560.0 * std::exp(value - 8.0 * std::pow(std::min(value + 0.1, 0.0), 2)); }

}  // namespace

/// A drained skeleton as in the stiffness core's `direct` method: with n = E'h/E'v, c11 = M, c33 = M / n and
/// c13 = (M - 2 Ghh) / sqrt(n). Pore water adds one modulus to all three. The result is always positive definite.
GroundLayer soil_layer(const GroundFrame& frame, const Stratum& stratum, double top, bool saturated,
                       double density_step) {
  static const double law_exponent = AnisotropyLaw().modulus_ratio.exponent;
  const auto& [log_vsv, anisotropy, skeleton, pore_water, density, law, log_inverse_quality] = stratum.values;
  GroundLayer layer{.top = top,
                    .vsv = std::exp(log_vsv),
                    .vsh = std::exp(log_vsv + anisotropy),
                    .saturated = saturated,
                    .inverse_quality = std::exp(log_inverse_quality)};
  const double step = (saturated ? 0.5 : -0.5) * density_step;
  const double trend = density_exponent * (log_vsv - std::log(usual_vs));
  layer.density = frame.density.empty() ? default_density(saturated) * std::exp(density + step + trend)
                                        : value_at(frame.density, top);
  const double root_ratio = std::exp(law_exponent * anisotropy + 0.5 * law);
  const double lame = layer.vsh * layer.vsh * std::exp(skeleton);
  const double constrained = lame + 2.0 * layer.vsh * layer.vsh;
  const double water = saturated ? std::pow(pore_velocity(pore_water), 2) : 0.0;
  layer.vph = std::sqrt(constrained + water);
  layer.vpv = std::sqrt(constrained / (root_ratio * root_ratio) + water);
  layer.c13 = layer.density * (lame / root_ratio + water);
  return layer;
}

double GroundFrame::position_of(double depth) const { return std::log1p(depth / depth_scale); }

double GroundFrame::depth_of(double position) const { return depth_scale * std::expm1(position); }

GroundFrame frame_of(const StationData& data, const InversionOptions& options, const StationColumn& shear) {
  // The fastest shear velocity, over the fastest that P and S first breaks show.
  constexpr double most_over_vph = 0.6;
  constexpr double most_over_vsh = 1.5;
  // The slowest over that fastest, for the slowest ground that they show: a loose skin is too thin for the curves.
  constexpr double least_over_most = 0.4;
  const WaveFit depths = resolution_of(data.picks);
  VelocityRange range = shear_velocity_range(data.picks, options);
  GroundFrame frame{.depth_scale = 1.5 * depths.shallowest,
                    .allow_reversals = options.allow_reversals,
                    .water_table = data.water_table,
                    .density = data.density};
  // Ground somewhat below the resolved depth still moves the longest waves.
  double bottom = 1.3 * depths.deepest;
  // First breaks may see thinner layers, deeper ones and faster ones than the curves do.
  if (const DepthColumn& vph = data.refraction.velocity; vph.size() > 1)
    frame.depth_scale = std::clamp(vph[1].top, 0.3 * frame.depth_scale, frame.depth_scale);
  for (const auto& [column, share] : {std::pair(&data.refraction, most_over_vph), {&shear, most_over_vsh}}) {
    if (column->velocity.empty()) continue;
    bottom = std::max(bottom, column->resolved_depth);
    const double fastest = std::ranges::max(column->velocity, {}, &DepthStep::value).value;
    if (!options.max_vs) range.most = std::max(range.most, share * fastest);
    const double slowest = std::ranges::min(column->velocity, {}, &DepthStep::value).value;
    if (!options.min_vs) range.least = std::min(range.least, least_over_most * share * slowest);
  }
  frame.deepest = frame.position_of(bottom);
  frame.least_log_vs = std::log(range.least);
  frame.most_log_vs = std::log(range.most);
  for (const double depth : data.layer_depths) {
    if (depth > 0.0 && depth < bottom) frame.known_positions.push_back(frame.position_of(depth));
  }
  std::ranges::sort(frame.known_positions);
  frame.known_positions.erase(std::ranges::unique(frame.known_positions).begin(), frame.known_positions.end());
  return frame;
}

GroundModel ground_model_of(const GroundFrame& frame, std::span<const Stratum> strata, double water_position,
                            double density_step) {
  constexpr double thinnest = 1e-6;  // m; a known depth may come back from its position with a rounding error.
  const double water =
      frame.water_table.value_or(water_position < frame.deepest ? frame.depth_of(water_position) : HUGE_VAL);
  GroundModel model;
  model.reserve(strata.size() + frame.density.size() + 1);
  double top = 0.0;
  for (std::size_t i = 0; i < strata.size(); ++i) {
    const double bottom = i + 1 < strata.size() ? frame.depth_of(strata[i + 1].position) : HUGE_VAL;
    while (top + thinnest < bottom) {
      model.push_back(soil_layer(frame, strata[i], top, top + thinnest >= water, density_step));
      double next = bottom;
      const auto split_at = [&](double depth) {
        if (depth > top + thinnest && depth < next + thinnest) next = depth;
      };
      split_at(water);
      for (const DepthStep& step : frame.density) split_at(step.top);
      top = next;
    }
  }
  return model;
}

}  // namespace stratawave::detail
