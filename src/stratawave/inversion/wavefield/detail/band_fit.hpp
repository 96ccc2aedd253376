#pragma once

#include <array>
#include <complex>
#include <vector>

#include "stratawave/inversion/wavefield/detail/record_bands.hpp"

namespace stratawave::detail {

/// How far level layers may miss the records, as fractions of the slowness.
struct LateralErrors {
  double mean = 0.0;     ///< Of the mean along the spread, at one frequency.
  double scatter = 0.0;  ///< Of the slowness along the line about that mean.
};

/// What is fitted at one frequency besides the ground. Each spread also has a free complex factor, which stands for
/// the source's wavelet and the time zero.
struct BandState {
  std::array<double, phase_corrections + gain_corrections> corrections{};
  std::vector<std::complex<double>> factors;  ///< What the corrections do to each trace; empty at first.
  std::vector<double> powers;                 ///< Of the prediction, for each trace.
  std::vector<double> unexplained;            ///< The share of each spread.
  /// The share that counts as noise. All spreads have the same: with one each, the fit would settle on the ground near
  /// the shot that level layers explain best, and give up the others.
  double variance = 1.0;
  /// The sums of the squared changes of slowness, in their prior's scale, and of the shares of them that the data fix.
  double lateral_squares = 0.0;
  double lateral_count = 0.0;
};

enum class Noise {
  learn,  ///< Takes the variance from the residuals, and looks for the ridge if the model is a cycle away.
  hold,   ///< Keeps the variance, and weighs the band so that the intervals hold.
};

/// Fits a band's corrections to the modelled motion, and adds its share to the normal equations of the motion's
/// unknowns, with the corrections marginalised.
///
/// For a step d of the unknowns, minus twice the logarithm of the likelihood is [d, -1] `normal` [d, -1]'.
void fit_band(const RecordBand& band, const WaveSpreads& spreads, const ComplexSamples& motion, LateralErrors errors,
              Noise noise, BandState& state, DenseMatrix& normal);

}  // namespace stratawave::detail
