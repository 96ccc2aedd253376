#include <Eigen/SparseCholesky>
#include <Eigen/SparseCore>
#include <algorithm>
#include <cmath>

#include "stratawave/refraction/detail/section_model.hpp"

namespace stratawave::detail {
namespace {

using Eigen::VectorXd;
using Sparse = Eigen::SparseMatrix<double>;

constexpr int most_solver_iterations = 60;
constexpr double solver_tolerance = 0.02;  // The rays move with each step, so a closer solution would be wasted.
// Far from any ray the change fades over about this many times the section's depth.
constexpr double fading_length = 3.0;
// Layers vary more in thickness than in velocity, so relief costs less than the same change of velocity above it.
constexpr double relief_weight = 0.15;

Sparse roughness_matrix(std::span<const RoughnessTerm> terms, double smoothing, Eigen::Index size) {
  std::vector<Eigen::Triplet<double>> entries;
  for (const RoughnessTerm& term : terms) {
    const auto one = static_cast<int>(term.one);
    const auto other = static_cast<int>(term.other);
    const double weight = smoothing * term.weight;
    entries.emplace_back(one, one, weight);
    if (one != other)
      entries.insert(entries.end(), {{other, other, weight}, {one, other, -weight}, {other, one, -weight}});
  }
  Sparse matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

void add_along(const RaySensitivity& ray, double factor, VectorXd& sum) {
  for (std::size_t k = 0; k < ray.unknowns.size(); ++k) sum[ray.unknowns[k]] += factor * ray.derivatives[k];
}

double time_change(const RaySensitivity& ray, const VectorXd& step) {
  double change = 0.0;
  for (std::size_t k = 0; k < ray.unknowns.size(); ++k) change += ray.derivatives[k] * step[ray.unknowns[k]];
  return change;
}

}  // namespace

std::vector<RoughnessTerm> roughness_terms(const SectionGrid& grid, double vertical_weight) {
  const double width = grid.distances[1] - grid.distances[0];
  const double fading = std::pow(fading_length * grid.depths[grid.rows - 1], -2);
  std::vector<RoughnessTerm> terms;
  for (std::size_t column = 0; column < grid.distances.size(); ++column) {
    const auto depth = [&](std::size_t row) { return grid.depths[grid.node(column, std::min(row, grid.rows - 1))]; };
    for (std::size_t row = 0; row <= grid.rows; ++row) {
      const std::size_t unknown = unknown_of(grid, column, row);
      const double height = row == grid.rows ? relief_weight * std::max(depth(grid.boundary_row), width)
                                             : 0.5 * (depth(row + 1) - depth(row == 0 ? 0 : row - 1));
      terms.push_back({unknown, unknown, fading * height * width});
      if (column > 0) terms.push_back({unknown, unknown_of(grid, column - 1, row), height / width});
      if (row == 0 || row == grid.rows || row == grid.boundary_row) continue;
      terms.push_back(
          {unknown, unknown - 1, vertical_weight * vertical_weight * width / (depth(row) - depth(row - 1))});
    }
  }
  // Only the start's mean rise of velocity from row to row is free of charge; any relief that it has must earn its
  // place.
  const std::size_t stride = grid.rows + 1;
  std::vector<double> starts(unknown_count(grid), 0.0);
  std::vector<double> row_means(stride, 0.0);
  for (std::size_t i = 0; i < starts.size(); ++i) {
    if (i % stride < grid.rows) {
      starts[i] = -std::log(grid.velocities[grid.node(i / stride, i % stride)]);
    } else if (grid.boundary_row > 0) {
      starts[i] = std::log(grid.depths[grid.node(i / stride, grid.boundary_row)]);
    }
    row_means[i % stride] += starts[i] / static_cast<double>(grid.distances.size());
  }
  for (RoughnessTerm& term : terms) {
    term.start =
        (starts[term.one] - row_means[term.one % stride]) - (starts[term.other] - row_means[term.other % stride]);
  }
  return terms;
}

double roughness_of(std::span<const RoughnessTerm> terms, std::span<const double> changes) {
  double sum = 0.0;
  for (const RoughnessTerm& term : terms) {
    const double difference = term.start + changes[term.one] - (term.one == term.other ? 0.0 : changes[term.other]);
    sum += term.weight * difference * difference;
  }
  return sum;
}

std::vector<double> gauss_newton_step(std::span<const RaySensitivity> rays, std::span<const double> residuals,
                                      std::span<const double> weights, std::span<const RoughnessTerm> terms,
                                      double smoothing, double damping, std::span<const double> changes) {
  const auto size = static_cast<Eigen::Index>(changes.size());
  Sparse matrix = roughness_matrix(terms, smoothing, size);
  VectorXd remainder = -(matrix * Eigen::Map<const VectorXd>(changes.data(), size));
  for (const RoughnessTerm& term : terms) {
    remainder[static_cast<Eigen::Index>(term.one)] -= smoothing * term.weight * term.start;
    remainder[static_cast<Eigen::Index>(term.other)] += smoothing * term.weight * term.start;
  }
  VectorXd diagonal = VectorXd::Zero(size);
  for (std::size_t i = 0; i < rays.size(); ++i) {
    add_along(rays[i], weights[i] * residuals[i], remainder);
    for (std::size_t k = 0; k < rays[i].unknowns.size(); ++k) {
      diagonal[rays[i].unknowns[k]] += weights[i] * rays[i].derivatives[k] * rays[i].derivatives[k];
    }
  }
  // Marquardt's damping holds back the nodes that many rays share, where a full step would throw the rays elsewhere.
  matrix.diagonal() += damping * diagonal;
  Sparse approximation = matrix;
  approximation.diagonal() += diagonal;
  const Eigen::SimplicialLDLT<Sparse, Eigen::Lower, Eigen::NaturalOrdering<int>> preconditioner(approximation);

  VectorXd step = VectorXd::Zero(size);
  VectorXd direction = preconditioner.solve(remainder);
  double norm = remainder.dot(direction);
  const double enough = solver_tolerance * solver_tolerance * norm;
  for (int iteration = 0; iteration < most_solver_iterations && norm > enough; ++iteration) {
    VectorXd product = matrix * direction;
    for (std::size_t i = 0; i < rays.size(); ++i)
      add_along(rays[i], weights[i] * time_change(rays[i], direction), product);
    const double length = norm / direction.dot(product);
    step += length * direction;
    remainder -= length * product;
    const VectorXd preconditioned = preconditioner.solve(remainder);
    const double next_norm = remainder.dot(preconditioned);
    direction = preconditioned + (next_norm / norm) * direction;
    norm = next_norm;
  }
  return {step.begin(), step.end()};
}

}  // namespace stratawave::detail
