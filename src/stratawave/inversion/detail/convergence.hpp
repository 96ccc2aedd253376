#pragma once

#include <vector>

namespace stratawave::detail {

/// Chains are unsettled beyond either.
inline constexpr double most_r_hat = 1.1;
inline constexpr double fewest_effective_samples = 40.0;
/// On records that are explained whole, chains can fail those and still agree more closely than any use needs.
inline constexpr double harmless_disagreement = 0.005;

struct Mixing {
  double split_r_hat = 1.0;
  double effective_samples = 0.0;
  /// If they are unsettled: the standard deviation among the means of the chains' halves. Otherwise 0.
  double disagreement = 0.0;
  double spread = 0.0;  ///< That deviation, whether or not they are.
};

/// The worse of each figure.
[[nodiscard]] Mixing worse_of(const Mixing& one, const Mixing& other);

/// For one quantity along chains of equal length, at least 4. Each chain is cut in two; R-hat compares the variance of
/// all halves with that within them, and the effective number sums their autocorrelation until a pair of lags is
/// negative (Gelman and others 2013, Bayesian Data Analysis, chapter 11).
[[nodiscard]] Mixing mixing_of(const std::vector<std::vector<double>>& chains);

}  // namespace stratawave::detail
