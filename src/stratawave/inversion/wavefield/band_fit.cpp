#include "stratawave/inversion/wavefield/detail/band_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

namespace stratawave::detail {
namespace {

using Phasor = std::complex<double>;

// The likelihood. These were set on simulated records of level and of changing ground, so that the intervals hold.

/// What level layers leave unexplained is waves, not noise, and repeats itself from trace to trace. In the search, one
/// spread at one frequency counts as so many independent complex values, and n spreads as the root of n times as many.
constexpr double searched_values = 8.75;
/// For the samples it counts as so many on ground that is explained whole. The count is halved where the unexplained
/// share, times the root of n, reaches the second number: what is left is then a wave or two, the same in all spreads.
/// It is halved, too, at this lateral scatter, which makes the beat between modes a poor guide.
constexpr double sampled_values = 20.0;
constexpr double halving_unexplained = 0.17;
constexpr double halving_scatter = 0.022;
/// It also repeats itself from one frequency to the next, so each counts for this share.
constexpr double band_worth = 0.4;
/// No spread counts as explained better than to this share of its amplitude.
constexpr double least_noise = 0.06;
/// A long wave feels ground beyond the spread. The error of its mean slowness grows by the lateral scatter times this
/// for each spread of wavelength.
constexpr double long_wave_share = 1.0;
/// That error has Student's t distribution with these degrees of freedom, since a band may follow the wrong ridge.
constexpr double mean_error_freedom = 3.0;
/// The standard deviation of the corrections of gain, in its logarithm: always, and for each unit of lateral scatter.
constexpr double least_gain_error = 0.08;
constexpr double gain_error_per_scatter = 10.0;

// The search for the ridge goes so many errors either side of the model, and no further than this share of the
// slowness, in steps of so many radians over the spread.
constexpr double scan_reach = 5.0;
constexpr double widest_scan = 0.3;
constexpr double scan_step = 1.0;
/// Once the errors are too small to reach further, the mean slowness shifts by no more than this share. With more, a
/// band would pass off the slowest wave as a faster ridge, and count as explained.
constexpr double widest_shift = 0.1;

constexpr std::size_t correction_count = phase_corrections + gain_corrections;

/// The variance of the change of slowness in n half cycles falls as 1 / n, and all of them add up to 1.
double lateral_shape(std::size_t order) {
  constexpr double harmonic_sum = 2.45;
  return std::sqrt(1.0 / (harmonic_sum * static_cast<double>(order)));
}

double independent_values(Noise noise, std::size_t spreads, double unexplained, double scatter) {
  const double root = std::sqrt(static_cast<double>(spreads));
  if (noise == Noise::learn) return root * searched_values;
  return root * sampled_values / (1.0 + root * unexplained / halving_unexplained + scatter / halving_scatter);
}

class BandFit {
 public:
  BandFit(const RecordBand& band, const WaveSpreads& spreads, const ComplexSamples& motion, LateralErrors errors,
          Noise noise, BandState& state)
      : band_(band),
        spreads_(spreads),
        motion_(motion),
        errors_(errors),
        noise_(noise),
        state_(state),
        shots_(spreads.trace_counts.size()),
        nuisances_(2 * shots_ + correction_count),
        worth_(independent_values(noise, shots_, state.variance, errors.scatter)) {
    errors_.mean += long_wave_share * errors.scatter * 2.0 * std::numbers::pi / (band.wavenumber * spreads.longest);
    if (std::abs(state.corrections[0]) > most_shift()) {
      state.corrections = {};
      state.factors.clear();
    }
    if (state.factors.empty()) state.factors.assign(band.data.size(), 1.0);
    predict();
  }

  void learn_variance() { state_.variance = unexplained_ + least_noise * least_noise; }

  /// Tries mean slownesses either side of the model's, so that a start need not be within half a cycle.
  void scan() {
    const double step = scan_step / (band_.wavenumber * spreads_.longest);
    const int reach = static_cast<int>(std::min(widest_scan, scan_reach * errors_.mean) / step) + 1;
    std::vector<Phasor> terms(band_.data.size());
    std::vector<Phasor> turns(terms.size());
    std::vector<double> energies(shots_, 1e-300);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const double phase = band_.wavenumber * spreads_.traces[i].phase_shapes[0];
      const Phasor model = unit_prediction(i);
      energies[spreads_.traces[i].spread] += std::norm(model);
      terms[i] = std::conj(model) * band_.data[i] * std::polar(1.0, phase * (-reach * step - state_.corrections[0]));
      turns[i] = std::polar(1.0, phase * step);
    }
    double least = log_misfit(unexplained_) + mean_penalty(state_.corrections[0]);
    for (int trial = -reach; trial <= reach; ++trial) {
      std::vector<Phasor> sums(shots_);
      for (std::size_t i = 0; i < terms.size(); ++i) {
        sums[spreads_.traces[i].spread] += terms[i];
        terms[i] *= turns[i];
      }
      double explained = 0.0;
      for (std::size_t i = 0; i < shots_; ++i) explained += std::norm(sums[i]) / energies[i];
      const double misfit =
          log_misfit(std::max(0.0, 1.0 - explained / static_cast<double>(terms.size()))) + mean_penalty(trial * step);
      if (misfit < least) std::tie(least, state_.corrections[0]) = std::pair(misfit, trial * step);
    }
    apply_corrections();
  }

  /// One Gauss-Newton step in the corrections.
  void improve() {
    DenseMatrix system = equations(0);
    if (!eliminate(system, nuisances_)) return;
    std::vector<double> step(nuisances_);
    for (std::size_t i = 0; i < nuisances_; ++i) step[i] = system[i][nuisances_];
    substitute_back(system, nuisances_, step);
    state_.lateral_squares = state_.lateral_count = 0.0;
    for (std::size_t j = 0; j < correction_count; ++j) {
      state_.corrections[j] += step[2 * shots_ + j];
      if (j == 0 || j >= phase_corrections) continue;
      state_.lateral_squares += std::pow(state_.corrections[j] / lateral_shape(j), 2);
      state_.lateral_count += 1.0 - precision_of(j) / std::pow(system[2 * shots_ + j][2 * shots_ + j], 2);
    }
    state_.corrections[0] = std::clamp(state_.corrections[0], -most_shift(), most_shift());
    apply_corrections();
  }

  void add_to(DenseMatrix& normal) {
    const std::size_t last = normal.rows() - 1;
    const std::size_t parts = 2 * spreads_.offsets.size();
    DenseMatrix system = equations(parts);
    const std::vector<double> weights = add_motion_terms(system);
    double misfit = noise_ == Noise::learn ? log_misfit(unexplained_) : worth_ * unexplained_ / state_.variance;
    misfit += mean_penalty(state_.corrections[0]);
    for (std::size_t j = 1; j < correction_count; ++j)
      misfit += 0.5 * precision_of(j) * std::pow(state_.corrections[j], 2);
    system[nuisances_][nuisances_] = 2.0 * misfit;
    if (!eliminate(system, nuisances_)) {
      normal[last][last] = HUGE_VAL;
      return;
    }
    // The equations for the motion at each offset become those for the unknowns, through its derivatives.
    DenseMatrix slopes(parts, last + 1);
    DenseMatrix couplings(nuisances_ + 1, parts);
    for (std::size_t part = 0; part < parts; ++part) {
      const double root = std::sqrt(weights[part / 2]);
      for (std::size_t i = 0; i < last; ++i) slopes[part][i] = root * motion_.parts[2 * i + 2 + part % 2][part / 2];
      for (std::size_t j = 0; j <= nuisances_; ++j) couplings[j][part] = system[j][nuisances_ + 1 + part] / root;
    }
    DenseMatrix mimicked(nuisances_ + 1, last + 1);
    add_product(couplings, slopes, mimicked);
    for (std::size_t i = 0; i < last; ++i) normal[i][last] += band_worth * std::exchange(mimicked[nuisances_][i], 0.0);
    normal[last][last] += band_worth * system[nuisances_][nuisances_];
    add_gram(slopes, band_worth, normal);
    add_gram(mimicked, -band_worth, normal);

    state_.unexplained.assign(shots_, 0.0);
    for (std::size_t i = 0; i < predicted_.size(); ++i) {
      const std::size_t spread = spreads_.traces[i].spread;
      state_.unexplained[spread] += std::norm(band_.data[i] - predicted_[i]) / spreads_.trace_counts[spread];
    }
    state_.powers.resize(predicted_.size());
    std::ranges::transform(predicted_, state_.powers.begin(), [](Phasor value) { return std::norm(value); });
  }

 private:
  [[nodiscard]] double most_shift() const { return std::max(widest_shift, scan_reach * errors_.mean); }

  [[nodiscard]] Phasor unit_prediction(std::size_t i) const {
    return band_.scales[i] * state_.factors[i] * motion_.value(spreads_.traces[i].offset);
  }

  void predict() {
    const std::size_t count = band_.data.size();
    predicted_.resize(count);
    sources_.assign(shots_, 0.0);
    std::vector<double> energies(shots_, 1e-300);
    for (std::size_t i = 0; i < count; ++i) {
      predicted_[i] = unit_prediction(i);
      sources_[spreads_.traces[i].spread] += std::conj(predicted_[i]) * band_.data[i];
      energies[spreads_.traces[i].spread] += std::norm(predicted_[i]);
    }
    for (std::size_t i = 0; i < shots_; ++i) sources_[i] /= energies[i];
    unexplained_ = 0.0;
    for (std::size_t i = 0; i < count; ++i) {
      predicted_[i] *= sources_[spreads_.traces[i].spread];
      unexplained_ += std::norm(band_.data[i] - predicted_[i]) / static_cast<double>(count);
    }
  }

  void apply_corrections() {
    for (std::size_t i = 0; i < band_.data.size(); ++i) {
      const SpreadTrace& trace = spreads_.traces[i];
      const double path =
          std::inner_product(trace.phase_shapes.begin(), trace.phase_shapes.end(), state_.corrections.begin(), 0.0);
      const double gain = std::inner_product(trace.gain_shapes.begin(), trace.gain_shapes.end(),
                                             state_.corrections.begin() + phase_corrections, 0.0);
      state_.factors[i] = std::polar(std::exp(gain), -band_.wavenumber * path);
    }
    predict();
  }

  /// Minus the logarithm of the likelihood, with the variance at its likeliest.
  [[nodiscard]] double log_misfit(double unexplained) const {
    return worth_ * std::log(unexplained + least_noise * least_noise);
  }

  [[nodiscard]] double mean_penalty(double value) const {
    return 0.5 * (mean_error_freedom + 1.0) * std::log1p(std::pow(value / errors_.mean, 2) / mean_error_freedom);
  }

  [[nodiscard]] double precision_of(std::size_t correction) const {
    if (correction == 0)
      return (mean_error_freedom + 1.0) /
             (mean_error_freedom * std::pow(errors_.mean, 2) + std::pow(state_.corrections[0], 2));
    if (correction < phase_corrections) return std::pow(errors_.scatter * lateral_shape(correction), -2);
    return std::pow(least_gain_error + gain_error_per_scatter * errors_.scatter, -2);
  }

  [[nodiscard]] double trace_weight() const {
    return 2.0 * worth_ / (state_.variance * static_cast<double>(band_.data.size()));
  }

  /// The terms of the sources and corrections of one kind, whose rows start at `source` and at `first`. A change of
  /// phase lies `across` the prediction in the complex plane, and one of gain along it.
  template <std::size_t Count>
  void add_corrections(DenseMatrix& system, std::size_t source, std::size_t first,
                       std::array<double, Count> SpreadTrace::* member, double scale, bool across) const {
    const std::size_t last = nuisances_;
    const double weight = trace_weight();
    // Padded with the shape of the source's factor, which is 1.
    std::array<std::array<double, Count + 1>, Count + 1> products{};
    std::array<double, Count + 1> residuals{};
    std::size_t i = 0;
    for (std::size_t spread = 0; spread < shots_; ++spread) {
      for (; i < predicted_.size() && spreads_.traces[i].spread == spread; ++i) {
        std::array<double, Count + 1> shapes{};
        for (std::size_t j = 0; j < Count; ++j) shapes[j] = scale * (spreads_.traces[i].*member)[j];
        shapes[Count] = 1.0;
        const double power = weight * std::norm(predicted_[i]) + 1e-12;
        const Phasor residual = weight * std::conj(predicted_[i]) * (band_.data[i] - predicted_[i]);
#pragma GCC unroll 8
        for (std::size_t j = 0; j <= Count; ++j) {
          residuals[j] += shapes[j] * (across ? residual.imag() : residual.real());
#pragma GCC unroll 8
          for (std::size_t k = j / 2 * 2; k <= Count; ++k) products[j][k] += power * shapes[j] * shapes[k];
        }
      }
      for (std::size_t j = 0; j < Count; ++j)
        system[source + spread][first + j] = std::exchange(products[j][Count], 0.0);
      system[source + spread][source + spread] = std::exchange(products[Count][Count], 0.0);
      system[source + spread][last] = std::exchange(residuals[Count], 0.0);
    }
    for (std::size_t j = 0; j < Count; ++j) {
      system[first + j][last] = residuals[j];
      for (std::size_t k = j; k < Count; ++k) system[first + j][first + k] = products[j][k];
    }
  }

  /// The upper triangle of the normal equations, with some further columns. The order is: the phase of each source, the
  /// gain of each source, the corrections, and the residual. Phases and gains do not mix.
  [[nodiscard]] DenseMatrix equations(std::size_t further) const {
    const std::size_t last = nuisances_;
    DenseMatrix system(last + 1, last + 1 + further);
    add_corrections(system, 0, 2 * shots_, &SpreadTrace::phase_shapes, -band_.wavenumber, true);
    add_corrections(system, shots_, 2 * shots_ + phase_corrections, &SpreadTrace::gain_shapes, 1.0, false);
    for (std::size_t j = 0; j < correction_count; ++j) {
      system[2 * shots_ + j][2 * shots_ + j] += precision_of(j);
      system[2 * shots_ + j][last] -= precision_of(j) * state_.corrections[j];
    }
    return system;
  }

  /// Fills the further columns, which stand for the real and the imaginary part of the motion at each offset, and
  /// returns each offset's own term. Traces at one offset share their derivatives.
  std::vector<double> add_motion_terms(DenseMatrix& system) const {
    const std::size_t last = nuisances_;
    std::vector<double> powers(spreads_.offsets.size(), 1e-300);
    const double weight = trace_weight();
    for (std::size_t i = 0; i < predicted_.size(); ++i) {
      const SpreadTrace& trace = spreads_.traces[i];
      const Phasor gain = band_.scales[i] * state_.factors[i] * sources_[trace.spread];
      const Phasor weighted = weight * std::conj(gain);
      powers[trace.offset] += (weighted * gain).real();
      const auto add = [&](std::size_t row, Phasor value) {
        double* parts = system[row] + last + 1 + 2 * trace.offset;
        parts[0] += value.real();
        parts[1] += value.imag();
      };
      const Phasor along = weighted * predicted_[i];
      const Phasor across(-along.imag(), along.real());
      add(trace.spread, across);
      add(shots_ + trace.spread, along);
      for (std::size_t j = 0; j < phase_corrections; ++j)
        add(2 * shots_ + j, -band_.wavenumber * trace.phase_shapes[j] * across);
      for (std::size_t j = 0; j < gain_corrections; ++j)
        add(2 * shots_ + phase_corrections + j, trace.gain_shapes[j] * along);
      add(last, weighted * (band_.data[i] - predicted_[i]));
    }
    return powers;
  }

  const RecordBand& band_;
  const WaveSpreads& spreads_;
  const ComplexSamples& motion_;
  LateralErrors errors_;
  Noise noise_;
  BandState& state_;
  std::size_t shots_;
  std::size_t nuisances_;
  double worth_;  ///< Of the band, in independent values.
  std::vector<Phasor> predicted_;
  std::vector<Phasor> sources_;
  double unexplained_ = 0.0;  ///< Share of the band.
};

}  // namespace

void fit_band(const RecordBand& band, const WaveSpreads& spreads, const ComplexSamples& motion, LateralErrors errors,
              Noise noise, BandState& state, DenseMatrix& normal) {
  BandFit fit(band, spreads, motion, errors, noise, state);
  if (noise == Noise::learn) {
    fit.scan();
    fit.learn_variance();
  }
  fit.improve();
  if (noise == Noise::learn) fit.learn_variance();
  fit.add_to(normal);
}

}  // namespace stratawave::detail
