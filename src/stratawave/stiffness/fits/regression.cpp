#include "stratawave/stiffness/fits/regression.hpp"

#include <cmath>
#include <numeric>

#include "stratawave/core/error.hpp"

namespace stratawave {
namespace {

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void subtract(std::vector<double>& from, double factor, const std::vector<double>& other) {
  for (std::size_t i = 0; i < from.size(); ++i) from[i] -= factor * other[i];
}

}  // namespace

// Modified Gram-Schmidt, which for a few columns is as stable as a QR factorisation (Bjorck 1967).
std::optional<LinearRegression> regress(const std::vector<std::vector<double>>& columns,
                                        std::span<const double> values) {
  const std::size_t count = columns.size();
  LinearRegression fit{std::vector(count, 0.0), std::vector(count, 0.0), {values.begin(), values.end()}};
  std::vector<std::vector<double>> axes = columns;
  std::vector<std::vector<double>> recipes(count, std::vector(count, 0.0));  // Each axis as a sum of columns.
  for (std::size_t k = 0; k < count; ++k) {
    require(columns[k].size() == values.size(), "a regression needs columns as long as its values");
    recipes[k][k] = 1.0;
    for (std::size_t j = 0; j < k; ++j) {
      const double share = dot(axes[k], axes[j]) / dot(axes[j], axes[j]);
      subtract(axes[k], share, axes[j]);
      subtract(recipes[k], share, recipes[j]);
    }
    const double square = dot(axes[k], axes[k]);
    if (!(square > 1e-16 * dot(columns[k], columns[k]))) return {};
    const double share = dot(fit.residuals, axes[k]) / square;
    subtract(fit.residuals, share, axes[k]);
    subtract(fit.coefficients, -share, recipes[k]);
    for (std::size_t j = 0; j <= k; ++j) fit.errors[j] += recipes[k][j] * recipes[k][j] / square;
  }
  fit.scatter = values.size() > count
                    ? std::sqrt(dot(fit.residuals, fit.residuals) / static_cast<double>(values.size() - count))
                    : std::nan("");
  for (double& error : fit.errors) error = fit.scatter * std::sqrt(error);
  return fit;
}

}  // namespace stratawave
