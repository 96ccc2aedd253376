#include "stratawave/inversion/detail/joint_prior.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/stiffness/moduli.hpp"

namespace stratawave::detail {
namespace {

struct Normal {
  double mean = 0.0;
  double deviation = 1.0;
};

const PowerLaw seismic_law = AnisotropyLaw().modulus_ratio;

/// With the scatter among layers, these give V_SH/V_SV the 9% of laboratory sands, a drained Poisson ratio of 0.29
/// (0.15 to 0.42 nine times in ten), and density the 8% of the stiffness core.
const std::array<Normal, site::first_level> site_priors = [] {
  std::array<Normal, site::first_level> priors{};  // Standard normal, but for these.
  priors[trait::anisotropy] = {0.0, 0.07};
  priors[trait::skeleton] = {0.35, 0.6};
  priors[trait::pore_water] = {0.0, 0.09};
  priors[trait::density] = {0.0, 0.06};
  priors[site::law] = {0.0, seismic_law.scatter};
  priors[site::density_step] = {0.0, 0.06};
  priors[site::shared_error] = {0.0, 0.007};
  priors[site::inverse_quality] = {0.035, 0.025};
  return priors;
}();
/// Among the layers, in the order of `trait`.
constexpr std::array<double, trait::count> layer_deviations{0.04, 0.5, 0.05, 0.045};

Normal site_prior(std::size_t index) { return index < site::first_level ? site_priors[index] : Normal(); }

double square(double value) { return value * value; }

/// The step in ln V_SV at a boundary is mostly upwards, and has a gamma distribution on each side. With a shape of 1 it
/// suits gradients, which need many small steps, and allows rock; with more, distinct strata.
class StepPrior {
 public:
  explicit StepPrior(double shape) : shape_(shape), constant_(shape * std::log(shape) - std::log(std::tgamma(shape))) {}

  [[nodiscard]] double log_density(double step, bool allow_reversals) const {
    constexpr double mean_rise = 0.3;
    constexpr double mean_fall = 0.2;
    constexpr double least_size = 1e-3;  // Layers held at one bound have no step between them.
    const double falling_share = allow_reversals ? 0.2 : 0.0;
    const double size = std::max(least_size, step >= 0.0 ? step / mean_rise : -step / mean_fall);
    const double side = step >= 0.0 ? (1.0 - falling_share) / mean_rise : falling_share / mean_fall;
    return constant_ + std::log(side) + (shape_ - 1.0) * std::log(size) - shape_ * size;
  }

 private:
  double shape_;
  double constant_;
};

double log_site_density(const GroundFrame& prior, const TrialGround& ground) {
  const double water = ground.site[site::water_position];
  if (water < 0.0 || water > prior.deepest / (1.0 - dry_share) || ground.site[site::inverse_quality] < 0.0) {
    return -HUGE_VAL;
  }
  // Laplace's distribution: its peak holds isotropic ground at isotropy, and its tails yield to evidence.
  double sum = -std::numbers::sqrt2 * std::abs(ground.site[trait::anisotropy]) / site_deviation(trait::anisotropy);
  for (std::size_t index = trait::anisotropy + 1; index < site::count; ++index) {
    const Normal normal = site_prior(index);
    if (index != site::water_position) sum -= 0.5 * square((ground.site[index] - normal.mean) / normal.deviation);
  }
  return sum;
}

Normal trait_prior(const TrialGround& ground, std::size_t index, const TrialLayer* above) {
  if (index != trait::anisotropy || above == nullptr) return {ground.site[index], trait_deviation(ground, index)};
  return {std::lerp(ground.site[index], above->traits[index], anisotropy_persistence),
          anisotropy_step_deviation(ground)};
}

double log_vsh(const TrialLayer& layer) { return layer.log_vsv + layer.traits[trait::anisotropy]; }

bool is_within_bounds(const GroundFrame& prior, const TrialLayer& layer) {
  return std::abs(layer.traits[trait::anisotropy]) <= most_anisotropy &&
         std::min(layer.log_vsv, log_vsh(layer)) >= prior.least_log_vs &&
         std::max(layer.log_vsv, log_vsh(layer)) <= prior.most_log_vs;
}

double log_boundary_density(const GroundFrame& prior, const StepPrior& steps, const TrialLayer& above,
                            const TrialLayer& below) {
  // A borehole log makes further boundaries within its depth less likely, but stiffness can change within one soil.
  constexpr double logged_share = 0.3;
  const double gap = below.position - above.position;
  if (!(above.fixed && below.fixed) && (gap < least_boundary_gap || below.position > prior.deepest)) return -HUGE_VAL;
  if (!prior.allow_reversals && (below.log_vsv < above.log_vsv || log_vsh(below) < log_vsh(above))) return -HUGE_VAL;
  const double step = below.log_vsv - above.log_vsv;
  // Two soils in a log may be equally stiff.
  if (below.fixed) return StepPrior(1.0).log_density(step, prior.allow_reversals);
  const bool logged = !prior.known_positions.empty() && below.position < prior.known_positions.back();
  return steps.log_density(step, prior.allow_reversals) + (logged ? std::log(logged_share) : 0.0);
}

/// The rule of thumb: a wave travels a tenth slower than the shear velocity at a third of its length.
double rough_log_vs(const StationData& data, double depth) {
  const auto distance = [&](const DispersionPick& pick) {
    return std::abs(std::log(pick.wavelength() / (3.0 * depth))) + pick.mode;
  };
  return std::log(1.1 * std::ranges::min(data.picks, {}, distance).velocity);
}

std::vector<TrialLayer> starting_boundaries(const GroundFrame& prior, Random& random) {
  std::vector<TrialLayer> layers{{.fixed = true}};
  for (const double position : prior.known_positions) layers.push_back({.position = position, .fixed = true});
  for (int attempt = 0; attempt < 5; ++attempt) {
    const double position = random.uniform(0.0, prior.deepest);
    if (std::ranges::all_of(layers, [&](auto& other) { return std::abs(other.position - position) > 0.3; })) {
      layers.push_back({.position = position});
    }
  }
  std::ranges::sort(layers, {}, &TrialLayer::position);
  return layers;
}

}  // namespace

double site_deviation(std::size_t index) { return site_prior(index).deviation; }

double trait_deviation(const TrialGround& ground, std::size_t index) {
  if (index != trait::anisotropy) return layer_deviations[index];
  return 0.015 + layer_deviations[index] * std::exp(0.6 * ground.site[site::anisotropy_spread]);
}

double anisotropy_step_deviation(const TrialGround& ground) {
  return std::sqrt(1.0 - square(anisotropy_persistence)) * trait_deviation(ground, trait::anisotropy);
}

double log_trait_density(const TrialGround& ground, const TrialLayer& layer, const TrialLayer* above) {
  double squares = 0.0;
  double volume = 1.0;
  for (std::size_t index = 0; index < trait::count; ++index) {
    const Normal normal = trait_prior(ground, index, above);
    squares += square((layer.traits[index] - normal.mean) / normal.deviation);
    volume *= normal.deviation * std::numbers::sqrt2 / std::numbers::inv_sqrtpi;
  }
  return -0.5 * squares - std::log(volume);
}

std::array<double, trait::count> draw_traits(const TrialGround& ground, const TrialLayer& neighbour, Random& random) {
  std::array<double, trait::count> traits{};
  for (std::size_t index = 0; index < trait::count; ++index) {
    const Normal normal = trait_prior(ground, index, &neighbour);
    traits[index] = normal.mean + normal.deviation * random.normal();
  }
  return traits;
}

double log_prior(const GroundFrame& prior, const TrialGround& ground) {
  double sum = log_site_density(prior, ground);
  // With the rate integrated out, each further boundary comes at the mean rate that those before it suggest.
  double shape = boundary_rate_shape;
  double rates = 1.0;
  for (const TrialLayer& layer : ground.layers) {
    if (!layer.fixed) rates *= shape++ / (prior.deepest + boundary_rate_shape / mean_boundary_rate);
  }
  sum += std::log(rates);
  const StepPrior steps(1.0 + std::exp(std::min(ground.site[site::blockiness], 3.0)));
  for (std::size_t i = 0; i < ground.layers.size() && std::isfinite(sum); ++i) {
    if (!is_within_bounds(prior, ground.layers[i])) return -HUGE_VAL;
    sum += log_trait_density(ground, ground.layers[i], i > 0 ? &ground.layers[i - 1] : nullptr);
    if (i > 0) sum += log_boundary_density(prior, steps, ground.layers[i - 1], ground.layers[i]);
  }
  return sum;
}

void add_prior_residuals(const TrialGround& ground, std::vector<double>& terms) {
  constexpr Normal usual_step{0.12, 0.25};
  for (std::size_t index = site::law; index < site::first_level; ++index) {
    const Normal normal = site_prior(index);
    if (index != site::water_position) terms.push_back((ground.site[index] - normal.mean) / normal.deviation);
  }
  for (const std::size_t index : {trait::anisotropy, trait::skeleton, trait::density}) {
    const TrialLayer* above = nullptr;
    for (const TrialLayer& layer : ground.layers) {
      const Normal normal = trait_prior(ground, index, above);
      terms.push_back((layer.traits[index] - normal.mean) / normal.deviation);
      above = &layer;
    }
  }
  for (std::size_t i = 1; i < ground.layers.size(); ++i) {
    terms.push_back((ground.layers[i].log_vsv - ground.layers[i - 1].log_vsv - usual_step.mean) / usual_step.deviation);
  }
}

TrialGround starting_ground(const GroundFrame& prior, const StationData& data, Random& random) {
  TrialGround ground{starting_boundaries(prior, random)};
  for (std::size_t index = 0; index < site::count; ++index) ground.site[index] = site_prior(index).mean;
  const double lowest_water = prior.deepest / (1.0 - dry_share);
  double water = random.uniform(data.refraction.velocity.empty() ? 0.0 : prior.deepest, lowest_water);
  if (data.refraction.water_table) water = prior.position_of(data.refraction.water_table->depth);
  ground.site[site::water_position] = std::min(water, lowest_water);

  // Small steps seldom dig a soft layer, so some starts have one.
  const std::size_t soft = prior.allow_reversals ? 1 + random.index(2 * ground.layers.size()) : ground.layers.size();
  double log_vs = prior.least_log_vs;
  for (std::size_t i = 0; i < ground.layers.size(); ++i) {
    TrialLayer& layer = ground.layers[i];
    const bool is_last = i + 1 == ground.layers.size();
    const double bottom = is_last ? prior.deepest : ground.layers[i + 1].position;
    log_vs = std::max(log_vs + 0.05, rough_log_vs(data, prior.depth_of(0.5 * (layer.position + bottom))));
    const double softening = i == soft && !is_last ? random.uniform(0.2, 0.6) : 0.0;
    layer.log_vsv = std::clamp(log_vs - softening, prior.least_log_vs, prior.most_log_vs);
    std::copy_n(ground.site.begin(), trait::count, layer.traits.begin());
  }
  return ground;
}

GroundModel ground_model_of(const GroundFrame& prior, const TrialGround& ground) {
  std::vector<Stratum> strata;
  strata.reserve(ground.layers.size());
  for (const auto& [position, log_vsv, traits, fixed] : ground.layers) {
    strata.push_back({position,
                      {log_vsv, traits[trait::anisotropy], traits[trait::skeleton], traits[trait::pore_water],
                       traits[trait::density], ground.site[site::law], -HUGE_VAL}});
  }
  return ground_model_of(prior, strata, ground.site[site::water_position], ground.site[site::density_step]);
}

}  // namespace stratawave::detail
