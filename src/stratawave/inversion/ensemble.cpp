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

GroundModel layers_in(const Inversion& inversion, double top, double bottom) {
  const std::size_t count = inversion.samples.size();
  const UnseenScatter unseen = inversion.posterior ? inversion.posterior->unseen : UnseenScatter();
  return layers_between(inversion.samples, unseen, top, bottom, (least_draws + count - 1) / count * count);
}

template <class Property>
Estimate estimate_over(const GroundModel& layers, Property property) {
  return estimate_of(numbers_of(layers, property));
}

double anisotropy_of(const GroundLayer& layer) { return layer.vsh / layer.vsv; }

double log_width(const Estimate& estimate) { return std::log(estimate.interval->p95 / estimate.interval->p05); }

double round_step(double depth) {
  constexpr double most_rows = 80.0;
  for (const double step : {0.05, 0.1, 0.2, 0.25, 0.5, 1.0, 2.0}) {
    if (depth <= most_rows * step) return step;
  }
  return 5.0 * std::ceil(depth / (5.0 * most_rows));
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
    return moduli_from_velocities({vph, layer.vsv, layer.vsh, layer.density, false}, options);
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
  constexpr double deviations_in_interval = 3.29;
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

Estimate estimate_of(const std::vector<double>& values) {
  return {median(values), Interval{quantile(values, 0.05), quantile(values, 0.95)}};
}

GroundModel layers_between(std::span<const GroundModel> samples, UnseenScatter unseen, double top, double bottom,
                           std::size_t count) {
  Random random(scatter_seed, 3);
  GroundModel layers;
  layers.reserve(count);
  std::array<double, 3> draws{};
  for (std::size_t i = 0; i < count; ++i) {
    // Draws come in opposite pairs, which leaves the medians alone.
    for (double& draw : draws) draw = i % 2 == 0 ? random.normal() : -draw;
    const double depth = random.uniform(top, bottom);
    GroundLayer& layer = layers.emplace_back(averaged_layer(
        samples[i % samples.size()], depth, unseen.depth * std::exp(depth_scatter_doubt * random.normal())));
    layer.vsv *= std::exp(unseen.velocity * draws[0]);
    layer.vsh *= std::exp(unseen.velocity * draws[0] + unseen.anisotropy * draws[1]);
    layer.vph = std::max(layer.vph * std::exp(layer.saturated ? 0.0 : unseen.velocity * draws[0]),
                         std::numbers::sqrt2 * layer.vsh);
    layer.inverse_quality *=
        std::exp(std::hypot(least_damping_scatter, damping_scatter_share * unseen.velocity) * draws[2]);
  }
  return layers;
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
  const double step = round_step(deepest);
  const auto measured = inversion.waves.contains(Wave::rayleigh) ? &GroundLayer::vsv : &GroundLayer::vsh;
  int rows = std::max(1, static_cast<int>(deepest / step));
  // A poor result is still shown near the surface, with its wide intervals.
  for (const int fewest = std::max(1, rows / 4); rows > fewest; --rows) {
    if (log_width(estimate_over(layers_in(inversion, (rows - 1) * step, rows * step), measured)) < std::log(2.0)) break;
  }
  std::vector<double> edges;
  for (int row = 0; row <= rows; ++row) {
    const bool gives_way =
        water_table && row > 0 && row < rows && std::abs(row * step - water_table->value) < 0.3 * step;
    if (!gives_way) edges.push_back(row * step);
  }
  if (water_table && water_table->value < edges.back()) {
    edges.insert(std::ranges::upper_bound(edges, water_table->value), water_table->value);
  }
  return edges;
}

void summarise_samples(ProfileRow& row, const Inversion& inversion, RowKnowledge knowledge,
                       const StiffnessOptions& options) {
  constexpr double tail = 0.05;
  GroundModel layers = layers_in(inversion, row.top, row.bottom);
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
  if (!knowledge.density) assume_density(layers, default_density(saturated || is_rock(std::nullopt, vsv)));
  row[Quantity::density] = estimate_over(layers, &GroundLayer::density);
  std::optional<double> vph = std::max(estimate_over(layers, &GroundLayer::vph).value, 1.2 * std::max(vsv, vsh));
  if (!knowledge.saturation && !is_rock(std::nullopt, vsv)) {
    vph.reset();
    row.add(RowFlag::water_table_unknown);
  } else if (knowledge.saturation && wet_share > tail && wet_share < 1.0 - tail) {
    row.add(RowFlag::saturation_uncertain);
  }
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

Interval sampled_vs30(std::span<const GroundModel> samples, UnseenScatter unseen, double resolved_depth) {
  // Thin layers average out over 30 m, and what is left of the scatter is that of the mean.
  constexpr double lasting_share = 0.5;
  // Uniform sand stiffens as depth to the power 1/4; the scatter reaches from softening to rock.
  constexpr double usual_power = 0.2;
  constexpr double power_scatter = 0.3;
  constexpr double depth = 30.0;
  constexpr int steps = 10;
  Random random(scatter_seed);
  std::vector<double> values;
  for (const GroundModel& sample : samples) {
    DepthColumn column;
    for (const GroundLayer& layer : sample) {
      if (layer.top < resolved_depth) column.push_back({layer.top, layer.vsv});
    }
    const double last = column.back().value;
    const double power = usual_power + power_scatter * random.normal();
    for (int step = 0; step < steps && resolved_depth < depth; ++step) {
      const auto ratio = [&](double place) { return std::pow(depth / resolved_depth, place / steps); };
      column.push_back({resolved_depth * ratio(step), last * std::pow(ratio(step + 0.5), power)});
    }
    values.push_back(harmonic_mean(column, 0.0, depth) * std::exp(lasting_share * unseen.velocity * random.normal()));
  }
  return *estimate_of(values).interval;
}

}  // namespace stratawave::detail
