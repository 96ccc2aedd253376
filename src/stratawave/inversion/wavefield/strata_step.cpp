#include "stratawave/inversion/wavefield/detail/strata_step.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <optional>
#include <utility>

#include "stratawave/inversion/wavefield/detail/strata_prior.hpp"

namespace stratawave::detail {
namespace {

/// A correction, as a share of each unknown's reach.
constexpr double correction_reach = 0.15;
/// Switches that are tried for each optional boundary, alone or with one of the next two.
constexpr std::size_t switches_tried = 6;
/// A layer thinner than the first of these, in position, may change more, up to that of one as thin as the second.
constexpr double usual_extent = 0.3;
constexpr double least_extent = 0.03;

double reach_of(const Unknown& unknown) {
  if (unknown.kind == Unknown::fast_wave_gain) return fast_wave_gain_reach;
  return unknown.is_property() ? property_priors[unknown.kind].reach : position_reach;
}

/// Adds (x - mean)^2 / deviation^2 for one unknown.
void add_normal(DenseMatrix& system, std::size_t index, NormalStep normal) {
  const std::size_t last = system.rows() - 1;
  const double precision = 1.0 / (normal.deviation * normal.deviation);
  system[index][index] += precision;
  system[index][last] += precision * normal.mean;
  system[last][last] += precision * normal.mean * normal.mean;
}

/// The linear problem in terms of the steps at the boundaries, in which the prior is diagonal and a boundary that is
/// off has no unknowns. The steps that are always there come first.
class StepProblem {
 public:
  StepProblem(const GroundFrame& frame, const OpenStrata& open, StepKind kind, Random& random)
      : frame_(frame),
        open_(open),
        layers_(open.strata.layers),
        kind_(kind),
        random_(random),
        count_(open.unknowns.size()),
        order_(count_),
        priors_(count_),
        members_(layers_.size()) {
    std::iota(order_.begin(), order_.end(), std::size_t{0});
    const auto stays = [&](std::size_t i) {
      return !open.unknowns[i].is_property() || !open.optional[open.unknowns[i].first];
    };
    always_ = static_cast<std::size_t>(std::stable_partition(order_.begin(), order_.end(), stays) - order_.begin());
    for (const SampledLayer& layer : layers_) {
      present_.push_back(layer.step != StepSize::none);
      sizes_.push_back(present_.back() ? layer.step : random.uniform() < 0.5 ? StepSize::small : StepSize::large);
    }
  }

  /// False if the problem has no solution.
  bool set_up(DenseMatrix normal, double trust) {
    add_pulls_and_anchors(normal, trust);
    for (std::size_t i = 0; i <= count_; ++i) {
      for (std::size_t j = 0; j < i; ++j) normal[i][j] = normal[j][i];
    }
    system_ = summed(summed(std::move(normal)));
    for (std::size_t s = 0; s < count_; ++s) {
      const Unknown& unknown = open_.unknowns[order_[s]];
      if (!unknown.is_property()) continue;
      priors_[s] = prior_of(unknown);
      s < always_ ? add_normal(system_, s, priors_[s]) : members_[unknown.first].push_back(s);
    }
    return eliminate(system_, always_);
  }

  /// Metropolis steps among the optional boundaries. False if none of their choices has a solution.
  bool choose_boundaries() {
    std::vector<std::size_t> choices;
    for (std::size_t i = 0; i < layers_.size(); ++i) {
      if (open_.optional[i]) choices.push_back(i);
    }
    double current = log_evidence(present_);
    for (std::size_t trial = 0; trial < switches_tried * choices.size(); ++trial) {
      std::vector<bool> next = present_;
      const std::size_t place = random_.index(choices.size());
      next[choices[place]].flip();
      if (const std::size_t other = place + random_.index(3); other > place && other < choices.size())
        next[choices[other]].flip();
      const double evidence = log_evidence(next);
      if (random_.uniform() < std::exp(evidence - current)) std::tie(present_, current) = std::pair(next, evidence);
    }
    return std::isfinite(log_evidence(present_));
  }

  /// The change of each unknown, and then -1.
  std::vector<double> solve() {
    std::vector<double> chosen(chosen_.size() - 1);
    for (std::size_t i = 0; i < chosen.size(); ++i) chosen[i] = part_[i][chosen.size()] + noise();
    substitute_back(part_, chosen.size(), chosen);
    std::vector<double> steps(count_);
    for (std::size_t i = 0; i < chosen.size(); ++i) steps[chosen_[i]] = chosen[i];
    for (std::size_t i = 0; i < always_; ++i) steps[i] = system_[i][count_] + noise();
    substitute_back(system_, always_, steps);
    std::vector<double> moves(count_ + 1, -1.0);
    for (std::size_t s = 0; s < count_; ++s) moves[order_[s]] = steps[s];
    std::array<double, property::count> values{};
    for (std::size_t i = 0; i < count_; ++i) {
      const Unknown& unknown = open_.unknowns[i];
      if (unknown.is_property()) moves[i] = values[unknown.kind] += moves[i];
      moves[i] -= unknown.in(open_.strata);
    }
    return moves;
  }

  [[nodiscard]] StepSize step_at(std::size_t layer) const { return present_[layer] ? sizes_[layer] : StepSize::none; }

 private:
  double noise() { return kind_ == StepKind::draw ? random_.normal() : 0.0; }

  void add_pulls_and_anchors(DenseMatrix& normal, double trust) {
    for (std::size_t i = 0; i < count_; ++i) {
      const Unknown& unknown = open_.unknowns[i];
      double reach = trust * reach_of(unknown);
      if (unknown.is_property()) {
        const double bottom =
            unknown.end < layers_.size() ? layers_[unknown.end].position : frame_.deepest + usual_extent;
        const double extent = std::max(1e-6, bottom - layers_[unknown.first].position);
        const PropertyPrior& prior = property_priors[unknown.kind];
        add_normal(normal, i, {prior.usual - unknown.in(open_.strata), prior.pull / std::sqrt(extent)});
        reach *= std::sqrt(usual_extent / std::clamp(extent, least_extent, usual_extent));
      }
      if (unknown.kind == Unknown::fast_wave_gain)
        add_normal(normal, i, {-unknown.in(open_.strata), fast_wave_gain_deviation});
      add_normal(normal, i, {reach * noise(), reach});
    }
  }

  /// A value is the sum of the steps above it, so [changes, -1] = S [steps, -1]. Returns the transpose of S' matrix.
  [[nodiscard]] DenseMatrix summed(DenseMatrix matrix) const {
    const auto add_row = [&](std::size_t to, double factor, std::size_t from) {
      for (std::size_t j = 0; j <= count_; ++j) matrix[to][j] += factor * matrix[from][j];
    };
    std::array<std::optional<std::size_t>, property::count> below;
    for (std::size_t i = count_; i-- > 0;) {
      const Unknown& unknown = open_.unknowns[i];
      add_row(count_, unknown.in(open_.strata), i);
      if (!unknown.is_property()) continue;
      if (const auto next = std::exchange(below[unknown.kind], i)) add_row(i, 1.0, *next);
    }
    DenseMatrix result(count_ + 1, count_ + 1);
    for (std::size_t s = 0; s <= count_; ++s) {
      const double* row = matrix[s < count_ ? order_[s] : s];
      for (std::size_t j = 0; j <= count_; ++j) result[j][s] = row[j];
    }
    return result;
  }

  /// Student's t is a normal distribution whose variance is drawn; here it is drawn given the step, if there is one.
  NormalStep prior_of(const Unknown& unknown) {
    const PropertyPrior& prior = property_priors[unknown.kind];
    NormalStep normal =
        unknown.first == 0 ? NormalStep{prior.usual, prior.deviation} : step_prior(unknown.kind, sizes_[unknown.first]);
    const double step =
        unknown.in(open_.strata) - (unknown.first == 0 ? 0.0 : layers_[unknown.first - 1].values[unknown.kind]);
    const double deviations = present_[unknown.first] ? (step - normal.mean) / normal.deviation : 0.0;
    const int freedom = step_freedom + (present_[unknown.first] ? 1 : 0);
    normal.deviation *= std::sqrt((step_freedom + deviations * deviations) /
                                  (kind_ == StepKind::draw ? draw_chi_squared(freedom, random_) : freedom));
    return normal;
  }

  /// Leaves the factor of this choice's equations in `part_`.
  double log_evidence(const std::vector<bool>& present) {
    chosen_.clear();
    double log_odds = 0.0;
    for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
      if (!open_.optional[layer] || !present[layer]) continue;
      chosen_.insert(chosen_.end(), members_[layer].begin(), members_[layer].end());
      log_odds += open_.log_odds[sizes_[layer] == StepSize::small ? 0 : 1];
    }
    const std::size_t size = chosen_.size();
    chosen_.push_back(count_);
    part_.reset(size + 1, size + 1);
    for (std::size_t i = 0; i <= size; ++i) {
      for (std::size_t j = i; j <= size; ++j) part_[i][j] = system_[chosen_[i]][chosen_[j]];
    }
    for (std::size_t i = 0; i < size; ++i) add_normal(part_, i, priors_[chosen_[i]]);
    if (!eliminate(part_, size)) return -HUGE_VAL;
    double narrowing = 1.0;
    for (std::size_t i = 0; i < size; ++i) narrowing *= part_[i][i] * priors_[chosen_[i]].deviation;
    return log_odds - std::log(narrowing) - 0.5 * part_[size][size];
  }

  const GroundFrame& frame_;
  const OpenStrata& open_;
  const std::vector<SampledLayer>& layers_;
  StepKind kind_;
  Random& random_;
  std::size_t count_;
  std::size_t always_ = 0;
  std::vector<std::size_t> order_;  ///< The unknown of each step.
  std::vector<NormalStep> priors_;
  std::vector<std::vector<std::size_t>> members_;  ///< The steps of each optional boundary.
  std::vector<bool> present_;
  std::vector<StepSize> sizes_;
  DenseMatrix system_;
  std::vector<std::size_t> chosen_;
  DenseMatrix part_;
};

}  // namespace

StrataStep step_strata(const GroundFrame& frame, const OpenStrata& open, const DenseMatrix& normal, double trust,
                       StepKind kind, Random& random) {
  StepProblem problem(frame, open, kind, random);
  if (!problem.set_up(normal, trust) || !problem.choose_boundaries()) return {.misfit = HUGE_VAL};
  const std::vector<double> moves = problem.solve();
  StrataStep result{open.strata};
  for (std::size_t i = 0; i < moves.size(); ++i) {
    if (i < open.unknowns.size()) open.unknowns[i].move(result.strata, moves[i]);
    for (std::size_t j = i; j < moves.size(); ++j)
      result.misfit += (i == j ? 0.5 : 1.0) * moves[i] * normal[i][j] * moves[j];
  }
  std::vector<SampledLayer>& layers = result.strata.layers;
  for (std::size_t i = 0; i < layers.size(); ++i) layers[i].step = problem.step_at(i);
  std::erase_if(layers, [](const SampledLayer& layer) { return layer.step == StepSize::none; });
  keep_within(frame, result.strata);
  return result;
}

double corrected_misfit_of(const OpenStrata& open, DenseMatrix normal) {
  const std::size_t count = open.unknowns.size();
  for (std::size_t i = 0; i < count; ++i) add_normal(normal, i, {0.0, correction_reach * reach_of(open.unknowns[i])});
  const bool solved = eliminate(normal, count) && std::isfinite(normal[count][count]);
  return solved ? 0.5 * normal[count][count] : HUGE_VAL;
}

}  // namespace stratawave::detail
