#include "stratawave/inversion/detail/finite_spread.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/core/parallel.hpp"
#include "stratawave/dispersion/surface_wave_records.hpp"
#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/spread.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/wavefield/point_source.hpp"

namespace stratawave::detail {
namespace {

using Complex = std::complex<double>;
using Field = std::vector<Complex>;  // One value for each trace of each shot.

constexpr double two_pi = 2.0 * std::numbers::pi;
/// No wave of a model that roughly fits is slower than this share of the slowest pick.
constexpr double slowest_model_share = 0.6;
/// The records were imaged as they are, so the models lean on their own damping.
constexpr double slight_decay = 0.2;
constexpr std::size_t most_shots = 10;
constexpr std::size_t beam_count = 25;

/// The traces of some shots.
struct SpreadOffsets {
  std::vector<double> offsets;
  std::vector<std::size_t> shot_ends;
};

SpreadOffsets offsets_of(const std::vector<std::vector<double>>& spreads) {
  // The integration needs ever more wavenumbers for a nearer trace, and the phase there hardly changes.
  constexpr double nearest = 0.5;  // m
  SpreadOffsets chosen;
  for (const std::vector<double>& shot : spread_among(spreads, most_shots)) {
    for (const double offset : shot) {
      if (offset != 0.0) chosen.offsets.push_back(std::max(nearest, std::abs(offset)));
    }
    chosen.shot_ends.push_back(chosen.offsets.size());
  }
  return chosen;
}

/// Evenly spaced wavenumbers (rad/m) about a pick's, with the phase of a spreading wave at each trace.
struct Beams {
  double first = 0.0;
  double step = 0.0;
  std::vector<Field> steering;
};

Beams beams_around(const DispersionPick& pick, const SpreadOffsets& spread, double length) {
  const double centre = two_pi / pick.wavelength();
  const double reach = std::min(0.6 * two_pi / length, 0.5 * centre);
  Beams beams{centre - reach, 2.0 * reach / (beam_count - 1), std::vector<Field>(beam_count)};
  for (std::size_t beam = 0; beam < beam_count; ++beam) {
    for (const double offset : spread.offsets) {
      const double phase = (beams.first + beams.step * static_cast<double>(beam)) * offset;
      const Complex hankel(::j0(phase), ::y0(phase));
      beams.steering[beam].push_back(hankel / std::abs(hankel));
    }
  }
  return beams;
}

/// As in the imaging, each trace is divided by its mean amplitude at neighbouring frequencies.
Field levelled(const std::vector<Field>& fields, std::span<const DispersionPick> picks, std::size_t index) {
  Field result = fields[index];
  for (std::size_t trace = 0; trace < result.size(); ++trace) {
    double amplitude = 0.0;
    for (std::size_t other = 0; other < picks.size(); ++other) {
      const double ratio = picks[other].frequency / picks[index].frequency;
      if (ratio < balance_ratio && ratio > 1.0 / balance_ratio) amplitude += std::sqrt(std::norm(fields[other][trace]));
    }
    result[trace] /= amplitude;
  }
  return result;
}

double peak_wavenumber(const Field& field, const Beams& beams, std::span<const std::size_t> shot_ends) {
  std::array<double, beam_count> power{};
  for (std::size_t beam = 0; beam < beam_count; ++beam) {
    std::size_t trace = 0;
    for (const std::size_t end : shot_ends) {
      Complex sum;
      double energy = 1e-300;
      for (; trace < end; ++trace) {
        sum += field[trace] * beams.steering[beam][trace];
        energy += std::norm(field[trace]);
      }
      power[beam] += std::norm(sum) / energy;
    }
  }
  const auto top = static_cast<std::size_t>(std::ranges::max_element(power) - power.begin());
  return beams.first + beams.step * (static_cast<double>(top) + vertex_offset(power, top));
}

/// Least squares, held to a slope of 1 where the models hardly differ.
void fit_gain(std::span<const double> modal, std::span<const double> imaged, double usual_error, Datum& datum) {
  const StraightLine line = fit_line(modal, imaged);
  const double prior_squares = std::pow(0.01 * line.mean_x, 2);
  datum.gain = std::clamp((line.slope * line.x_squares + prior_squares) / (line.x_squares + prior_squares), 0.5, 2.0);
  datum.intercept = line.mean_y - datum.gain * line.mean_x;
  std::vector<double> residuals(modal.size());
  for (std::size_t i = 0; i < modal.size(); ++i) residuals[i] = imaged[i] - datum.intercept - datum.gain * modal[i];
  // Noise, muting and the true damping are not simulated, so a share of the usual effect stays in doubt.
  constexpr double doubtful_share = 0.1;
  datum.spread_error = std::hypot(root_mean_square(residuals), doubtful_share * usual_error * datum.value);
}

}  // namespace

std::vector<std::vector<double>> imaged_velocities(std::span<const LayeredModel> models,
                                                   std::span<const DispersionPick> picks,
                                                   const std::vector<std::vector<double>>& spreads) {
  const SpreadOffsets spread = offsets_of(spreads);
  std::vector<double> frequencies;
  std::ranges::transform(picks, std::back_inserter(frequencies), &DispersionPick::frequency);
  const Wave wave = picks.front().wave;
  const PointSource source({{wave, spread.offsets}}, frequencies,
                           slowest_model_share * std::ranges::min(picks, {}, &DispersionPick::velocity).velocity,
                           slight_decay);
  std::vector<Beams> beams;
  beams.reserve(picks.size());
  for (const DispersionPick& pick : picks) beams.push_back(beams_around(pick, spread, mean_spread_length(spreads)));
  std::vector<std::vector<double>> velocities(models.size());
  parallel_for(models.size(), [&](std::size_t model) {
    std::vector<Field> fields;
    DampedModel damped;
    for (const ElasticLayer& layer : models[model]) damped.push_back({layer, usual_inverse_quality});
    SurfaceMotion motion;
    for (std::size_t i = 0; i < picks.size(); ++i) {
      source.find_motion(damped, {}, i, motion);
      Field& field = fields.emplace_back();
      for (std::size_t trace = 0; trace < spread.offsets.size(); ++trace)
        field.push_back(motion.waves[wave].value(trace));
    }
    for (std::size_t i = 0; i < picks.size(); ++i) {
      const double wavenumber = peak_wavenumber(levelled(fields, picks, i), beams[i], spread.shot_ends);
      // The models are elastic, so the dispersion that their damping adds is taken out again.
      const double dispersion =
          usual_inverse_quality *
          damping_sensitivity(picks[i].frequency, damping_reference_frequency, slope_at(picks, picks[i]));
      velocities[model].push_back(two_pi * picks[i].frequency / wavenumber / (1.0 + dispersion));
    }
  });
  return velocities;
}

void model_finite_spread(std::span<const LayeredModel> models, CurveSeries& series) {
  // In cycles over the spread. A peak further from the mode is another wave, and must not excuse a model that misses.
  constexpr double most_shift = 0.25;
  if (series.spreads.empty()) return;
  ObservedCurve long_waves{series.curve.wave, {}, series.curve.spread_length};
  std::vector<Datum*> data;
  for (std::size_t i = 0; i < series.data.size(); ++i) {
    const DispersionPick& pick = series.curve.picks[i];
    if (!is_long_wave(pick, long_waves.spread_length)) continue;
    long_waves.picks.push_back(pick);
    data.push_back(&series.data[i]);
  }
  if (data.empty()) return;
  const auto by_model = imaged_velocities(models, long_waves.picks, series.spreads);
  std::vector<ExplainedCurve> explained;
  explained.reserve(models.size());
  for (const LayeredModel& model : models) explained.push_back(explain_curve(long_waves, model, {}));
  for (std::size_t pick = 0; pick < data.size(); ++pick) {
    std::vector<double> modal;
    std::vector<double> imaged;
    for (std::size_t model = 0; model < models.size(); ++model) {
      modal.push_back(explained[model].picks[pick].velocity);
      const double slowness = 1.0 / modal.back();
      const double reach =
          std::min(0.5 * slowness, most_shift / (long_waves.picks[pick].frequency * long_waves.spread_length));
      imaged.push_back(std::clamp(by_model[model][pick], 1.0 / (slowness + reach), 1.0 / (slowness - reach)));
    }
    const double usual_error = usual_spread_error(long_waves.picks[pick], long_waves.spread_length);
    if (std::isfinite(mean(imaged))) fit_gain(modal, imaged, usual_error, *data[pick]);
  }
}

}  // namespace stratawave::detail
