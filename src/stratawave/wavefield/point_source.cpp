#include "stratawave/wavefield/point_source.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numbers>

#include "stratawave/core/error.hpp"
#include "stratawave/core/stopping.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

// The trapezoidal rule adds the field of rings of sources, one period apart. With the usual decay, this period leaves
// that under about 1% of the motion at the farthest offset in undamped ground, and far under it in soil.
constexpr double period_in_longest_offsets = 5.0;
// Long waves are faster, and so decay less. They also need few wavenumbers, so their step is halved, at most twice,
// while no more than so many lie below the last pole.
constexpr std::size_t most_refinement = 4;
constexpr double most_refined_nodes = 130.0;

// Beyond the poles k G(k) is smooth, and tends to the constant of a static load. It is interpolated there between
// nodes whose steps grow by this factor, and tapered by an error function of width (taper_sharpness / nearest offset).
// That smooths the field over a fraction of the nearest offset, and changes it there by about exp(-sharpness^2 / 4).
constexpr double node_step_growth = 1.3;
constexpr double taper_sharpness = 5.5;
constexpr double taper_half_length = 2.7;  // In widths.

/// A wavenumber of the trapezoidal rule, as a combination of four of those at which the compliance is found.
struct Stencil {
  std::size_t first = 0;
  std::array<double, 4> weights{};
};

/// Cubic interpolation of k G(k), times the taper. It is exact at a node.
Stencil stencil_at(double k, double taper, const std::vector<double>& nodes) {
  const auto above = static_cast<std::size_t>(std::ranges::upper_bound(nodes, k) - nodes.begin());
  Stencil stencil{std::clamp<std::size_t>(above, 2, nodes.size() - 2) - 2};
  for (std::size_t i = 0; i < 4; ++i) {
    const double node = nodes[stencil.first + i];
    stencil.weights[i] = taper * node;
    for (std::size_t j = 0; j < 4; ++j) {
      if (j != i) stencil.weights[i] *= (k - nodes[stencil.first + j]) / (node - nodes[stencil.first + j]);
    }
  }
  return stencil;
}

/// f(k r) dk / 2 pi at k = dk, 2 dk, ..., as rows.
template <typename Bessel>
DenseMatrix tabulate(const std::vector<double>& offsets, double step, std::size_t count, Bessel bessel) {
  DenseMatrix table(count, offsets.size());
  for (std::size_t j = 0; j < count; ++j) {
    stop_if_asked();
    for (std::size_t i = 0; i < offsets.size(); ++i)
      table[j][i] = bessel(static_cast<double>(j + 1) * step * offsets[i]) * step / (2.0 * std::numbers::pi);
  }
  return table;
}

/// The stencils are those of every `stride`th row of the table.
SingleMatrix fold(const DenseMatrix& table, const std::vector<Stencil>& stencils, std::size_t nodes,
                  std::size_t stride) {
  SingleMatrix weights(nodes, table.columns());
  for (std::size_t j = 0; j < stencils.size(); ++j) {
    for (std::size_t n = 0; n < 4; ++n) {
      for (std::size_t i = 0; i < table.columns(); ++i)
        weights[stencils[j].first + n][i] +=
            static_cast<float>(static_cast<double>(stride) * stencils[j].weights[n] * table[(j + 1) * stride - 1][i]);
    }
  }
  return weights;
}

/// A compliance that is the same at all wavenumbers moves nothing away from the source. Making that exact through the
/// weight at k = 0 takes out the error that the trapezoidal rule has at its end.
void correct_end(SingleMatrix& weights) {
  for (std::size_t i = 0; i < weights.columns(); ++i) {
    double sum = 0.0;
    for (std::size_t j = 0; j < weights.rows(); ++j) sum += weights[j][i];
    weights[0][i] -= static_cast<float>(sum);
  }
}

/// From a wavenumber over that of the last pole. It is about 0 among the modes, and levels off beyond the P waves.
double log_speed_of(double relative_wavenumber) {
  constexpr double among_modes = 0.5;
  constexpr double fastest = 0.05;
  return std::log(among_modes / std::hypot(relative_wavenumber, fastest));
}

void apply_gain(const FastWaveGain& gain, const std::vector<double>& log_speeds, ComplexSamples& compliance) {
  if (gain.power == 0.0 && !gain.unknown) return;
  DenseMatrix& parts = compliance.parts;
  for (std::size_t part = 0; part < 2 && gain.unknown; ++part)
    std::transform(log_speeds.begin(), log_speeds.end(), parts[part], parts[2 + 2 * *gain.unknown + part],
                   std::multiplies());
  const std::vector<double> factors =
      numbers_of(log_speeds, [&](double speed) { return std::exp(gain.power * speed); });
  for (std::size_t row = 0; row < parts.rows(); ++row)
    std::transform(factors.begin(), factors.end(), parts[row], parts[row], std::multiplies());
}

double finest_step(double farthest, double image_distance) {
  return 2.0 * std::numbers::pi / (most_refinement * std::max(period_in_longest_offsets * farthest, image_distance));
}

}  // namespace

double PointSource::table_rows(std::span<const double> offsets, double highest_frequency, double slowest_velocity,
                               double image_distance) {
  const auto [nearest, farthest] = std::ranges::minmax(offsets);
  const double last_pole = 2.0 * std::numbers::pi * highest_frequency / slowest_velocity;
  return (last_pole + 2.0 * taper_half_length * taper_sharpness / nearest) / finest_step(farthest, image_distance);
}

PointSource::PointSource(const WaveOffsets& offsets, std::span<const double> frequencies, double slowest_velocity,
                         double decay, double image_distance) {
  std::vector<double> all;
  for (const auto& [wave, own] : offsets) all.insert(all.end(), own.begin(), own.end());
  require(!all.empty() && std::ranges::min(all) > 0.0, "a wavefield needs offsets, all of them positive");
  require(!frequencies.empty() && std::ranges::min(frequencies) >= 0.0 && slowest_velocity > 0.0,
          "a wavefield needs frequencies and a positive velocity");
  const auto [nearest, farthest] = std::ranges::minmax(all);
  decay_rate_ = decay * slowest_velocity / farthest;
  const double finest = finest_step(farthest, image_distance);
  const double taper_width = taper_sharpness / nearest;
  const auto last_pole = [&](double frequency) {
    return (2.0 * std::numbers::pi * frequency + 3.0 * decay_rate_) / slowest_velocity;
  };
  const auto count_for = [&](double frequency) {
    return static_cast<std::size_t>((last_pole(frequency) + 2.0 * taper_half_length * taper_width) / finest);
  };
  const auto table = [&](Wave wave, auto bessel) {
    return tabulate(offsets.contains(wave) ? offsets.at(wave) : std::vector<double>(), finest,
                    count_for(std::ranges::max(frequencies)), bessel);
  };
  const DenseMatrix vertical = table(Wave::rayleigh, [](double x) { return ::j0(x); });
  const DenseMatrix radial = table(Wave::love, [](double x) { return ::j1(x) / x; });
  const DenseMatrix transverse = table(Wave::love, [](double x) { return ::j0(x); });

  for (const double frequency : frequencies) {
    std::size_t stride = 1;
    while (stride < most_refinement && last_pole(frequency) > most_refined_nodes * finest * static_cast<double>(stride))
      stride *= 2;
    const double step = finest * static_cast<double>(stride);
    const std::size_t count = count_for(frequency) / stride;
    std::vector<double> nodes{1e-3 * step};
    while (nodes.back() < last_pole(frequency)) nodes.push_back(static_cast<double>(nodes.size()) * step);
    for (double gap = step; nodes.back() < static_cast<double>(count) * step; gap *= node_step_growth)
      nodes.push_back(nodes.back() + gap);
    std::vector<Stencil> stencils;
    for (std::size_t j = 1; j <= count; ++j) {
      const double k = static_cast<double>(j) * step;
      stencils.push_back(
          stencil_at(k, 0.5 * std::erfc((k - last_pole(frequency)) / taper_width - taper_half_length), nodes));
    }
    Quadrature& quadrature = quadratures_.emplace_back(Quadrature{{2.0 * std::numbers::pi * frequency, -decay_rate_},
                                                                  nodes,
                                                                  fold(vertical, stencils, nodes.size(), stride),
                                                                  fold(radial, stencils, nodes.size(), stride),
                                                                  fold(transverse, stencils, nodes.size(), stride)});
    quadrature.log_speeds = numbers_of(nodes, [&](double k) { return log_speed_of(k / last_pole(frequency)); });
    correct_end(quadrature.vertical);
    correct_end(quadrature.transverse);
  }
}

void PointSource::drop_slow_waves(Wave wave, std::size_t frequency, double kept, double dropped) {
  constexpr double widths_between = 4.0;
  Quadrature& quadrature = quadratures_.at(frequency);
  SingleMatrix& weights = wave == Wave::rayleigh ? quadrature.vertical : quadrature.transverse;
  for (std::size_t j = 0; j < weights.rows(); ++j) {
    const double place = (quadrature.wavenumbers[j] - kept) / (dropped - kept);
    for (std::size_t i = 0; i < weights.columns(); ++i)
      weights[j][i] *= static_cast<float>(0.5 * std::erfc(widths_between * (place - 0.5)));
  }
  correct_end(weights);
}

void PointSource::find_motion(const DampedModel& model, const ModelSlopes& slopes, std::size_t frequency,
                              SurfaceMotion& motion, const FastWaveGain& gain) const {
  require(!gain.unknown || *gain.unknown < slopes.unknowns, "the gain of fast waves must be among the unknowns");
  const Quadrature& quadrature = quadratures_.at(frequency);
  const ComplianceOptions options{quadrature.vertical.columns() > 0, quadrature.transverse.columns() > 0, false};
  surface_compliance(model, slopes, quadrature.omega, quadrature.wavenumbers, options, motion.compliance);
  const std::size_t rows = 2 + 2 * slopes.unknowns;
  if (options.vertical) {
    apply_gain(gain, quadrature.log_speeds, motion.compliance.vertical);
    DenseMatrix& sum = motion.waves[Wave::rayleigh].parts;
    sum.reset(rows, quadrature.vertical.columns());
    add_product(motion.compliance.vertical.parts, quadrature.vertical, sum);
  }
  if (options.horizontal) {
    DenseMatrix& sum = motion.waves[Wave::love].parts;
    sum.reset(rows, quadrature.transverse.columns());
    add_product(motion.compliance.transverse.parts, quadrature.transverse, sum);
    DenseMatrix& difference = motion.compliance.radial.parts;
    for (std::size_t i = 0; i < 2 * difference.stride(); ++i)
      difference[0][i] -= motion.compliance.transverse.parts[0][i];
    DenseMatrix near_field(2, sum.columns());
    add_product(difference, quadrature.radial, near_field);
    for (std::size_t i = 0; i < 2 * sum.stride(); ++i) sum[0][i] += near_field[0][i];
  }
}

}  // namespace stratawave
