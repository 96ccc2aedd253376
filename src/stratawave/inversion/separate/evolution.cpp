#include "stratawave/inversion/detail/evolution.hpp"

#include <algorithm>
#include "stratawave/core/stopping.hpp"

namespace stratawave::detail {
namespace {

/// The population must be sorted by cost.
std::vector<double> trial_for(const std::vector<CostedPoint>& population, std::size_t parent, Random& random) {
  // Layer depths and velocities trade off, so nearly all of them must move together.
  constexpr double crossover = 0.9;
  const std::vector<double>& own = population[parent].point;
  const std::vector<double>& leader = population[random.index(population.size() / 5)].point;
  const std::vector<double>& first = population[random.index(population.size())].point;
  const std::vector<double>& second = population[random.index(population.size())].point;
  const double step = random.uniform(0.4, 0.95);
  std::vector<double> trial = own;
  for (std::size_t i = 0; i < trial.size(); ++i) {
    if (random.uniform() > crossover) continue;
    trial[i] += step * (leader[i] - own[i] + first[i] - second[i]);
    if (trial[i] < 0.0) trial[i] = 0.5 * own[i];
    if (trial[i] > 1.0) trial[i] = 0.5 * (1.0 + own[i]);
  }
  return trial;
}

}  // namespace

CostedPoint evolve(std::size_t dimensions, const std::function<double(std::span<const double>)>& cost, double tolerance,
                   Random& random) {
  std::vector<CostedPoint> population(15 + 5 * dimensions);
  for (CostedPoint& member : population) {
    member.point.resize(dimensions);
    for (double& coordinate : member.point) coordinate = random.uniform();
    member.cost = cost(member.point);
  }
  for (std::size_t generation = 0;; ++generation) {
    stop_if_asked();
    std::stable_sort(population.begin(), population.end(), [](auto& a, auto& b) { return a.cost < b.cost; });
    const bool agreed = population[population.size() * 3 / 4].cost - population.front().cost < tolerance;
    if (agreed || generation == 30 * dimensions) return population.front();
    for (std::size_t i = 0; i < population.size(); ++i) {
      std::vector<double> trial = trial_for(population, i, random);
      if (const double found = cost(trial); found <= population[i].cost) population[i] = {std::move(trial), found};
    }
  }
}

}  // namespace stratawave::detail
