#include "stratawave/inversion/detail/ensemble.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/numerics/random.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/stiffness/columns.hpp"

namespace stratawave::detail {
namespace {

/// The samples are random already; the scatter added here is the same on every run, and at every depth.
constexpr std::uint64_t scatter_seed = 1;

/// Equally likely values of a standard normal variable, scaled to a variance of 1.
constexpr std::array<double, 7> normal_points{-1.59, -0.85, -0.4, 0.0, 0.4, 0.85, 1.59};
/// How much the depths of boundaries change is itself known only to this much of its logarithm.
constexpr double depth_scatter_doubt = 0.6;
/// Damping is found from the decay of the waves, which scattering and coupling also shape; in its logarithm, for ground
/// that is explained perfectly, and for each unit of the velocity's scatter.
constexpr double least_damping_scatter = 0.1;
constexpr double damping_scatter_share = 10.0;
/// Thin layers average out over a thick one, and this share of their scatter is left. What does not is the tie of c13
/// and a skin too thin to resolve, which move the top layer's mean by about 1% on simulated records.
constexpr double lasting_share = 0.5;
constexpr double least_mean_scatter = 0.006;
/// Few samples are each used several times, with other draws of what they leave out.
constexpr std::size_t least_draws = 1000;

/// The sample's mean slowness over the depths at which it would lie along the spread.
GroundLayer averaged_layer(const GroundModel& sample, double depth, double scatter) {
  GroundLayer layer = layer_at(sample, depth);
  double vsv_slowness = 0.0;
  double vsh_slowness = 0.0;
  double vph_slowness = 0.0;
  double alike = 0.0;
  for (const double point : normal_points) {
    const GroundLayer& other = layer_at(sample, depth * std::exp(point * scatter));
    vsv_slowness += 1.0 / other.vsv;
    vsh_slowness += 1.0 / other.vsh;
    if (other.saturated != layer.saturated) continue;
    vph_slowness += 1.0 / other.vph;
    alike += 1.0;
  }
  layer.vsv = normal_points.size() / vsv_slowness;
  layer.vsh = normal_points.size() / vsh_slowness;
  layer.vph = alike / vph_slowness;
  return layer;
}

/// Adds to each of the layers that `make` gives a draw of what samples leave out.
template <class Maker>
GroundModel with_unseen(std::size_t count, UnseenScatter unseen, Maker make) {
  Random random(scatter_seed, 3);
  GroundModel layers;
  layers.reserve(count);
  std::array<double, 3> draws{};
  for (std::size_t i = 0; i < count; ++i) {
    // Draws come in opposite pairs, which leaves the medians alone.
    for (double& draw : draws) draw = i % 2 == 0 ? random.normal() : -draw;
    GroundLayer& layer = layers.emplace_back(make(i, random));
    // An error of the ratio is mostly one of V_SV, since Rayleigh waves also feel V_P.
    layer.vsv *= std::exp(unseen.velocity * draws[0] - unseen.anisotropy * draws[1]);
    layer.vsh *= std::exp(unseen.velocity * draws[0]);
    layer.vph = std::max(layer.vph * std::exp(layer.saturated ? 0.0 : unseen.velocity * draws[0]),
                         std::numbers::sqrt2 * layer.vsh);
    layer.inverse_quality *=
        std::exp(std::hypot(least_damping_scatter, damping_scatter_share * unseen.velocity) * draws[2]);
  }
  return layers;
}

std::size_t draws_for(std::size_t samples) { return (least_draws + samples - 1) / samples * samples; }

template <class Property>
Estimate estimate_over(const GroundModel& layers, Property property) {
  return estimate_of(numbers_of(layers, property));
}

double anisotropy_of(const GroundLayer& layer) { return layer.vsh / layer.vsv; }

double log_width(const Estimate& estimate) { return std::log(estimate.interval->p95 / estimate.interval->p05); }

/// In centimetres. A row is as thick as it may be, of those that keep its depths round.
constexpr std::array<long, 11> row_thicknesses{5, 10, 25, 50, 100, 200, 500, 1000, 2000, 5000, 10000};
/// No row is thicker than is needed for so many rows in all, nor than this share of its depth, unless the waves resolve
/// nothing thinner.
constexpr double even_rows = 80.0;
constexpr double row_depth_share = 0.2;

std::vector<double> round_depths(double shallowest, double deepest) {
  const auto thickest =
      *std::lower_bound(row_thicknesses.begin(), row_thicknesses.end() - 1, 100.0 * deepest / even_rows);
  std::vector<double> depths{0.0};
  for (long depth = 0; depths.size() < 2 || depths.back() <= deepest;) {
    const double most = std::max(50.0 * shallowest, row_depth_share * static_cast<double>(depth));
    long step = row_thicknesses.front();
    for (const long thickness : row_thicknesses) {
      if (thickness <= thickest && static_cast<double>(thickness) <= most && depth % thickness == 0) step = thickness;
    }
    depths.push_back(static_cast<double>(depth += step) / 100.0);
  }
  if (depths.size() > 2) depths.pop_back();
  return depths;
}

/// A row is either saturated or not. A sample that puts the water table on its other side takes the V_PH of one that
/// does not: as it is for water, and in proportion to V_SH for a dry skeleton.
void agree_on_saturation(GroundModel& layers, bool saturated) {
  GroundModel donors = layers;
  std::erase_if(donors, [&](const GroundLayer& layer) { return layer.saturated != saturated; });
  for (std::size_t i = 0; i < layers.size(); ++i) {
    GroundLayer& layer = layers[i];
    if (layer.saturated == saturated) continue;
    const GroundLayer& donor = donors[i % donors.size()];
    layer.vph = saturated ? std::max(donor.vph, layer.vph) : donor.vph * layer.vsh / donor.vsh;
  }
}

/// Waves feel only contrasts in density, so the samples say nothing of its size. The draws come in opposite pairs,
/// which leaves the median at the default.
void assume_density(GroundModel& layers, double usual) {
  Random random(scatter_seed, 1);
  double draw = 0.0;
  for (std::size_t i = 0; i < layers.size(); ++i) {
    draw = i % 2 == 0 ? random.normal() : -draw;
    layers[i].density = usual * std::exp(default_density_scatter * draw);
  }
}

/// One wave feels the other's velocity only through assumed ties, so that is drawn afresh with the scatter of usual
/// soils. V_PH is kept from a negative Poisson ratio.
void assume_anisotropy(GroundModel& layers, Wave measured) {
  constexpr double scatter = 0.09;
  constexpr double most_deviations = 3.0;
  Random random(scatter_seed, 2);
  for (GroundLayer& layer : layers) {
    const double ratio = std::exp(scatter * std::clamp(random.normal(), -most_deviations, most_deviations));
    if (measured == Wave::rayleigh) {
      layer.vsh = layer.vsv * ratio;
    } else {
      layer.vsv = layer.vsh / ratio;
    }
    layer.vph = std::max(layer.vph, std::numbers::sqrt2 * layer.vsh);
  }
}

StiffnessOptions scattered(StiffnessOptions options, Random& random) {
  const double draw = random.normal();
  options.law.modulus_ratio.factor *= std::exp(options.law.modulus_ratio.scatter * draw);
  if (auto& seismic = options.law.seismic_ratio) seismic->factor *= std::exp(seismic->scatter * draw);
  options.poisson_hh = std::clamp(options.poisson_hh + poisson_hh_scatter * random.normal(), -0.99, 0.49);
  return options;
}

/// The same estimates as `central` has, whatever method the sample would have chosen for itself.
Moduli moduli_like(const Moduli& central, const GroundLayer& layer, const StiffnessOptions& options) {
  if (!central.bound) {
    const auto vph = central.direct ? std::optional(layer.vph) : std::nullopt;
    Moduli moduli = moduli_from_velocities({vph, layer.vsv, layer.vsh, layer.density, false}, options);
    moduli.method = central.method;
    return moduli;
  }
  const double ghh = layer.density * layer.vsh * layer.vsh;
  const UndrainedModuli undrained = undrained_moduli(layer.density * layer.vph * layer.vph, ghh);
  Moduli moduli = moduli_from_undrained(undrained.ev, layer.density * layer.vsv * layer.vsv, ghh, options);
  moduli.undrained_eh = undrained.eh;
  moduli.method = central.method;
  return moduli;
}

/// Adds the estimates of all stiffness columns. Returns the share of samples for which the method gives no solid.
double add_moduli(ProfileRow& row, const GroundModel& layers, const Moduli& central, const StiffnessOptions& options) {
  Random random(scatter_seed);
  std::map<Quantity, std::vector<double>> values;
  double inadmissible = 0.0;
  for (const GroundLayer& layer : layers) {
    Moduli moduli = moduli_like(central, layer, scattered(options, random));
    const bool is_solid =
        moduli.by(moduli.method) && (moduli.method != DrainedMethod::bound || is_admissible_bound(*moduli.bound));
    if (!is_solid) {
      // No drained solid is stiffer than it is undrained, so such a sample stands at that limit.
      inadmissible += 1.0;
      moduli.known_poisson = {*moduli.undrained_ev, *moduli.undrained_eh, options.poisson_vh.value_or(0.5),
                              moduli.calibrated.gvh, moduli.calibrated.ghh};
      if (moduli.method == DrainedMethod::bound) moduli.known_poisson->poisson_vh = 0.5;
      moduli.method = DrainedMethod::known_poisson;
    }
    for (const StiffnessColumn& column : stiffness_columns()) {
      if (const auto value = column.value(moduli)) values[column.quantity].push_back(*value);
    }
  }
  for (const auto& [quantity, column] : values) row[quantity] = estimate_of(column);
  return inadmissible / static_cast<double>(layers.size());
}

/// The ratio counts as measured where its interval is clearly narrower than in a layer that no wave samples. Below a
/// third of either wave's longest wavelength, a narrow one only continues that of a thick layer's top.
bool is_anisotropy_resolved(const Inversion& inversion, double depth, const Estimate& anisotropy) {
  constexpr double deviations_in_interval = 2.0 * deviations_to_p95;
  constexpr double least_narrowing = 0.9;
  if (inversion.waves.size() < 2 || !inversion.posterior) return false;
  const double reach = std::min(inversion.waves.at(Wave::rayleigh).deepest, inversion.waves.at(Wave::love).deepest);
  return depth < reach * 2.0 / 3.0 &&
         log_width(anisotropy) < least_narrowing * deviations_in_interval * inversion.posterior->unsampled_anisotropy;
}

void recentre(Estimate& estimate, double value) {
  estimate = {value, Interval{std::min(estimate.interval->p05, value), std::max(estimate.interval->p95, value)}};
}

}  // namespace

double GroundLayer::* measured_velocity(const Inversion& inversion) {
  return inversion.waves.contains(Wave::rayleigh) ? &GroundLayer::vsv : &GroundLayer::vsh;
}

double scatter_of_mean(const Inversion& inversion) {
  return std::hypot(least_mean_scatter,
                    lasting_share * inversion.posterior.value_or(PosteriorSummary()).unseen.velocity);
}

double shallowest_of(const Inversion& inversion) {
  return std::ranges::min(numbers_of(inversion.waves, [](const auto& wave) { return wave.second.shallowest; }));
}

Estimate estimate_of(const std::vector<double>& values) {
  return {median(values), Interval{quantile(values, 0.05), quantile(values, 0.95)}};
}

GroundModel layers_between(std::span<const GroundModel> samples, UnseenScatter unseen, double top, double bottom,
                           std::size_t count) {
  return with_unseen(count, unseen, [&](std::size_t i, Random& random) {
    const double depth = random.uniform(top, bottom);
    return averaged_layer(samples[i % samples.size()], depth,
                          unseen.depth * std::exp(depth_scatter_doubt * random.normal()));
  });
}

GroundModel draws_between(const Inversion& inversion, double top, double bottom) {
  return layers_between(inversion.samples, inversion.posterior.value_or(PosteriorSummary()).unseen, top, bottom,
                        draws_for(inversion.samples.size()));
}

GroundModel draws_of_layer(const Inversion& inversion, const GroundModel& means) {
  UnseenScatter unseen = inversion.posterior.value_or(PosteriorSummary()).unseen;
  unseen.velocity = scatter_of_mean(inversion);
  return with_unseen(draws_for(means.size()), unseen, [&](std::size_t i, Random&) { return means[i % means.size()]; });
}

std::optional<Estimate> sampled_water_table(std::span<const GroundModel> samples, double deepest) {
  std::vector<double> depths;
  for (const GroundModel& sample : samples) {
    const auto wet = std::ranges::find(sample, true, &GroundLayer::saturated);
    depths.push_back(wet == sample.end() ? deepest : std::min(wet->top, deepest));
  }
  const Estimate estimate = estimate_of(depths);
  return estimate.value < deepest ? std::optional(estimate) : std::nullopt;
}

std::vector<double> ensemble_edges(const Inversion& inversion, double deepest,
                                   const std::optional<Estimate>& water_table) {
  std::vector<double> edges = round_depths(shallowest_of(inversion), deepest);
  // A poor result is still shown near the surface, with its wide intervals.
  for (; edges.size() > 2 && edges[edges.size() - 2] >= 0.25 * deepest; edges.pop_back()) {
    const GroundModel last = draws_between(inversion, edges[edges.size() - 2], edges.back());
    if (log_width(estimate_over(last, measured_velocity(inversion))) < std::log(2.0)) break;
  }
  if (!water_table || water_table->value <= 0.0 || water_table->value >= edges.back()) return edges;
  const auto below = std::ranges::upper_bound(edges, water_table->value);
  const double share = (water_table->value - below[-1]) / (*below - below[-1]);
  if (share < 0.3 && below[-1] > 0.0) {
    below[-1] = water_table->value;
  } else if (share > 0.7 && below + 1 != edges.end()) {
    *below = water_table->value;
  } else {
    edges.insert(below, water_table->value);
  }
  return edges;
}

void summarise_samples(ProfileRow& row, GroundModel layers, const Inversion& inversion, RowKnowledge knowledge,
                       const StiffnessOptions& options) {
  constexpr double tail = 0.05;
  if (inversion.waves.size() == 1) assume_anisotropy(layers, inversion.waves.begin()->first);
  row[Quantity::vph] = estimate_over(layers, &GroundLayer::vph);
  row[Quantity::vsv] = estimate_over(layers, &GroundLayer::vsv);
  row[Quantity::vsh] = estimate_over(layers, &GroundLayer::vsh);
  if (layers.front().inverse_quality > 0.0) {
    row[Quantity::damping_ratio] =
        estimate_over(layers, [](const GroundLayer& layer) { return 0.5 * layer.inverse_quality; });
  }
  const Estimate anisotropy = estimate_over(layers, anisotropy_of);
  const bool both_waves = inversion.waves.size() == 2;
  const double vsv = row[inversion.waves.contains(Wave::rayleigh) ? Quantity::vsv : Quantity::vsh].value;
  const double vsh = both_waves ? vsv * anisotropy.value : vsv;

  const double wet_share = static_cast<double>(std::ranges::count(layers, true, &GroundLayer::saturated)) /
                           static_cast<double>(layers.size());
  const bool saturated = wet_share > 0.5;
  agree_on_saturation(layers, saturated);
  std::optional<double> vph = std::max(estimate_over(layers, &GroundLayer::vph).value, 1.2 * std::max(vsv, vsh));
  if (!knowledge.saturation && !is_rock(std::nullopt, vsv)) {
    vph.reset();
    row.add(RowFlag::water_table_unknown);
  } else if (knowledge.saturation && wet_share > tail && wet_share < 1.0 - tail) {
    row.add(RowFlag::saturation_uncertain);
  }
  if (!knowledge.density) assume_density(layers, default_density(saturated || is_rock(vph, vsv)));
  row[Quantity::density] = estimate_over(layers, &GroundLayer::density);
  const Moduli central = moduli_from_velocities({vph, vsv, vsh, row[Quantity::density].value, saturated}, options);
  row.drained_method = central.method;
  std::ranges::copy_if(central.flags, std::back_inserter(row.flags),
                       [](auto& flag) { return flag != name_of(RowFlag::vph_unknown); });
  if (add_moduli(row, layers, central, options) > tail) row.add(RowFlag::drained_at_undrained_limit);

  if (!is_anisotropy_resolved(inversion, row.top, anisotropy)) {
    row.add(RowFlag::anisotropy_unresolved);
  }
  if (both_waves) return;
  // One wave says nothing of anisotropy, so the values are those of isotropic ground and only the intervals carry it.
  recentre(row[Quantity::vsv], vsv);
  recentre(row[Quantity::vsh], vsh);
  for (const StiffnessColumn& column : stiffness_columns()) {
    if (const auto value = column.value(central)) recentre(row[column.quantity], *value);
  }
}

}  // namespace stratawave::detail
