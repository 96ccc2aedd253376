#include "stratawave/inversion/detail/convergence.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

double variance_of(std::span<const double> values) {
  return variance(values) * static_cast<double>(values.size()) / static_cast<double>(values.size() - 1);
}

double variogram(const std::vector<std::span<const double>>& halves, std::size_t lag) {
  double sum = 0.0;
  for (const std::span<const double> half : halves) {
    for (std::size_t i = lag; i < half.size(); ++i) sum += (half[i] - half[i - lag]) * (half[i] - half[i - lag]);
  }
  return sum / static_cast<double>(halves.size() * (halves.front().size() - lag));
}

}  // namespace

Mixing mixing_of(const std::vector<std::vector<double>>& chains) {
  require(!chains.empty() && chains.front().size() >= 4, "convergence needs chains of at least 4 samples");
  const std::size_t length = chains.front().size() / 2;
  std::vector<std::span<const double>> halves;
  std::vector<double> means;
  std::vector<double> variances;
  for (const std::span<const double> chain : chains) {
    for (const std::span<const double> half : {chain.first(length), chain.last(length)}) {
      halves.push_back(half);
      means.push_back(mean(half));
      variances.push_back(variance_of(half));
    }
  }
  const double within = mean(variances);
  const double total = within * (1.0 - 1.0 / static_cast<double>(length)) + variance_of(means);
  const auto draws = static_cast<double>(halves.size() * length);
  if (total == 0.0) return {1.0, draws};
  const auto correlation = [&](std::size_t lag) { return 1.0 - variogram(halves, lag) / (2.0 * total); };
  double time = 1.0;
  for (std::size_t lag = 1; lag + 1 < length; lag += 2) {
    const double pair = correlation(lag) + correlation(lag + 1);
    if (pair < 0.0) break;
    time += 2.0 * pair;
  }
  const double r_hat = std::sqrt(total / std::max(within, 1e-6 * total));
  const bool is_settled = r_hat <= most_r_hat && draws / time >= fewest_effective_samples;
  const double spread = std::sqrt(variance_of(means));
  return {r_hat, draws / time, is_settled ? 0.0 : spread, spread};
}

Mixing worse_of(const Mixing& one, const Mixing& other) {
  return {std::max(one.split_r_hat, other.split_r_hat), std::min(one.effective_samples, other.effective_samples),
          std::max(one.disagreement, other.disagreement), std::max(one.spread, other.spread)};
}

}  // namespace stratawave::detail
