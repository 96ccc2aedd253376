#include "stratawave/inversion/detail/finite_spread.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/core/parallel.hpp"
#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/inversion/detail/wavefield.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

using Complex = std::complex<double>;
using Field = std::vector<Complex>;  // One value for each trace of each shot.

constexpr double two_pi = 2.0 * std::numbers::pi;
constexpr std::size_t most_shots = 10;
constexpr std::size_t beam_count = 25;

/// The traces of some shots, and the Hankel transform from wavenumbers to their offsets.
class SpreadTransform {
 public:
  SpreadTransform(const std::vector<std::vector<double>>& spreads, std::span<const DispersionPick> picks)
      : wave_(picks.front().wave) {
    const std::size_t shots = std::min(most_shots, spreads.size());
    for (std::size_t shot = 0; shot < shots; ++shot) {
      for (const double offset : spreads[(2 * shot + 1) * spreads.size() / (2 * shots)]) {
        if (offset != 0.0) offsets.push_back(std::abs(offset));
      }
      shot_ends.push_back(offsets.size());
    }
    // Steps resolve the damped poles from the P waves' wavenumber on, and the Bessel function of the farthest trace.
    constexpr double relative_step = 0.4 * usual_inverse_quality;
    const double finest = relative_step * two_pi / (6.0 * picks.front().wavelength());
    const double widest = std::max(finest, 0.8 / std::ranges::max(offsets));
    const double last = 3.0 * two_pi / picks.back().wavelength();
    for (double k = 0.0; k < last;) {
      const double step = std::clamp(relative_step * k, finest, widest);
      add_wavenumber(k + 0.5 * step, step * std::min(1.0, 3.0 * (1.0 - k / last)));
      k += step;
    }
  }

  /// The static part of the integrand does not die away, so it is taken out and integrated in closed form.
  [[nodiscard]] Field field(const LayeredModel& model, double frequency) const {
    const auto integrands = [&](double k) {
      const SurfaceCompliance found = surface_compliance(model, usual_inverse_quality, frequency, k);
      return wave_ == Wave::love ? std::pair(k * found.transverse, k * (found.radial - found.transverse))
                                 : std::pair(k * found.vertical, Complex());
    };
    const auto [far_limit, near_limit] = integrands(wavenumbers_.back());
    Field motion(offsets.size());
    for (std::size_t i = 0; i < offsets.size(); ++i) motion[i] = (far_limit + near_limit) / offsets[i];
    for (std::size_t j = 0; j < wavenumbers_.size(); ++j) {
      auto [far, near] = integrands(wavenumbers_[j]);
      far -= far_limit;
      near -= near_limit;
      for (std::size_t i = 0, cell = j * offsets.size(); i < offsets.size(); ++i, ++cell) {
        motion[i] += far * far_weights_[cell] + near * near_weights_[cell];
      }
    }
    return motion;
  }

  std::vector<double> offsets;
  std::vector<std::size_t> shot_ends;

 private:
  void add_wavenumber(double k, double weight) {
    wavenumbers_.push_back(k);
    for (const double offset : offsets) {
      far_weights_.push_back(weight * ::j0(k * offset));
      near_weights_.push_back(weight * ::j1(k * offset) / (k * offset));
    }
  }

  Wave wave_;
  std::vector<double> wavenumbers_;
  std::vector<double> far_weights_;
  std::vector<double> near_weights_;
};

/// Evenly spaced wavenumbers (rad/m) about a pick's, with the phase of a spreading wave at each trace.
struct Beams {
  double first = 0.0;
  double step = 0.0;
  std::vector<Field> steering;
};

Beams beams_around(const DispersionPick& pick, const SpreadTransform& spread, double length) {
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
  constexpr double band = 1.3;
  Field result = fields[index];
  for (std::size_t trace = 0; trace < result.size(); ++trace) {
    double amplitude = 0.0;
    for (std::size_t other = 0; other < picks.size(); ++other) {
      const double ratio = picks[other].frequency / picks[index].frequency;
      if (ratio < band && ratio > 1.0 / band) amplitude += std::sqrt(std::norm(fields[other][trace]));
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
  const SpreadTransform spread(spreads, picks);
  std::vector<Beams> beams;
  beams.reserve(picks.size());
  for (const DispersionPick& pick : picks) beams.push_back(beams_around(pick, spread, mean_spread_length(spreads)));
  std::vector<std::vector<double>> velocities(models.size());
  parallel_for(models.size(), [&](std::size_t model) {
    std::vector<Field> fields;
    for (const DispersionPick& pick : picks) fields.push_back(spread.field(models[model], pick.frequency));
    for (std::size_t i = 0; i < picks.size(); ++i) {
      const double wavenumber = peak_wavenumber(levelled(fields, picks, i), beams[i], spread.shot_ends);
      velocities[model].push_back(two_pi * picks[i].frequency / wavenumber);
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
