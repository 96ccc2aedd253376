#include "stratawave/refraction/tomography.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/refraction/detail/layered_search.hpp"
#include "stratawave/refraction/detail/section_model.hpp"

namespace stratawave {
namespace {

using detail::Observation;
using detail::Observations;

constexpr std::size_t least_shots = 3;
constexpr std::size_t least_section_picks = 30;
// Residuals count as outlying from about three times the misfit.
constexpr double tail_start = 1.5;
// The weight of roughness is against residuals in those units, so it does not depend on the size of the errors.
constexpr double first_smoothing = 1000.0;

constexpr double cooling = 0.4;
constexpr double least_gain = 0.02;   // In misfit, that a cut in smoothing must earn.
constexpr double largest_step = 0.5;  // In log velocity or log depth.

struct State {
  std::vector<double> changes;
  SectionGrid grid;
  detail::SectionResponse response;
  std::vector<double> residuals;  // In units of the errors.

  double misfit = 0.0;
};

// Stated errors often include a bias that all picks share, and that leaves no residual. Where the picks scatter less
// than their errors, they are fitted more closely.
double target_misfit(const Observations& data) {
  return std::clamp(data.scatter / median(numbers_of(data.picks, &Observation::error)), 0.4, 1.0);
}

class Inversion {
 public:
  Inversion(const Observations& data, SectionGrid start, const TomographyOptions& options, bool hold_boundary)
      : data_(data),
        target_(target_misfit(data)),
        start_(std::move(start)),
        network_(start_, stations_of(data)),
        terms_(detail::roughness_terms(start_, options.vertical_weight)),
        state_(evaluate(std::vector(detail::unknown_count(start_), 0.0))) {
    if (!hold_boundary) return;
    const std::size_t column = detail::place_of(start_, 0.5 * (data.first_receiver + data.last_receiver)).column;
    const std::size_t unknown = detail::unknown_of(start_, column, start_.rows);
    terms_.push_back({unknown, unknown, 1e4});
  }

  [[nodiscard]] const State& state() const { return state_; }
  [[nodiscard]] double target() const { return target_; }

  // Picks of one shot, or at one receiver, share their errors, so a dense survey knows less than its number of picks
  // suggests. Without this limit those shared errors would be drawn as ground.
  [[nodiscard]] double least_smoothing() const {
    const double picks_per_column =
        static_cast<double>(data_.picks.size()) / static_cast<double>(start_.distances.size());
    return std::clamp(0.12 * picks_per_column * picks_per_column, 3.0, first_smoothing);
  }

  // One Gauss-Newton step, shortened until it lowers the objective. False if none does.
  bool step(double smoothing) {
    const double scale = tail_start * std::max(state_.misfit, target_);
    std::vector<double> residuals;
    std::vector<double> weights;
    for (std::size_t i = 0; i < data_.picks.size(); ++i) {
      const double error = data_.picks[i].error;
      residuals.push_back(state_.residuals[i] * error);
      weights.push_back(detail::robust_weight(state_.residuals[i] / scale) / std::pow(scale * error, 2));
    }
    const std::vector<double> full = detail::gauss_newton_step(state_.response.rays, residuals, weights, terms_,
                                                               smoothing, damping_, state_.changes);
    const double before = objective(state_, scale, smoothing);
    for (const double share : {1.0, 0.4}) {
      std::vector<double> changes = state_.changes;
      for (std::size_t i = 0; i < changes.size(); ++i)
        changes[i] += share * std::clamp(full[i], -largest_step, largest_step);
      State tried = evaluate(std::move(changes));
      const bool better = objective(tried, scale, smoothing) < before;
      damping_ = better ? (share == 1.0 ? 0.7 : 1.0) * damping_ : 3.0 * damping_;
      if (!better) continue;
      state_ = std::move(tried);
      return true;
    }
    return false;
  }

 private:
  static std::vector<double> stations_of(const Observations& data) {
    std::vector<double> stations;
    for (const Observation& pick : data.picks) stations.insert(stations.end(), {pick.source, pick.receiver});
    return stations;
  }

  State evaluate(std::vector<double> changes) {
    State state{std::move(changes)};
    state.grid = detail::changed_grid(start_, state.changes);
    state.response = detail::respond(network_, state.grid, data_);
    for (std::size_t i = 0; i < data_.picks.size(); ++i) {
      state.residuals.push_back((data_.picks[i].time - state.response.rays[i].time) / data_.picks[i].error);
    }

    state.misfit = detail::robust_misfit(state.residuals);
    return state;
  }

  [[nodiscard]] double objective(const State& state, double scale, double smoothing) const {
    double sum = smoothing * detail::roughness_of(terms_, state.changes);
    for (const double residual : state.residuals) sum += detail::robust_loss(residual / scale);
    return sum;
  }

  const Observations& data_;
  double target_;
  SectionGrid start_;
  detail::RayNetwork network_;
  std::vector<detail::RoughnessTerm> terms_;
  State state_;
  double damping_ = 0.1;  // Marquardt's.
};

// Occam's rule (Constable, Parker and Constable 1987): the smoothest section that fits, approached from the smooth
// side.
void iterate(Inversion& inversion, const TomographyOptions& options, VelocitySection& section) {
  const bool fixed = options.smoothing > 0.0;
  const double least = fixed ? options.smoothing : inversion.least_smoothing();
  section.smoothing = std::max(first_smoothing, least);
  section.stop = TomographyStop::iteration_limit;
  int idle = 0;
  while (section.iterations < options.max_iterations) {
    const double before = inversion.state().misfit;
    inversion.step(section.smoothing);
    ++section.iterations;
    const double gain = 1.0 - inversion.state().misfit / before;
    if (!fixed && inversion.state().misfit <= inversion.target()) {
      section.stop = TomographyStop::fitted_to_errors;
      return;
    }
    idle = gain < least_gain ? idle + 1 : 0;
    if (section.smoothing <= least ? idle >= 2 : !fixed && idle >= 3) {
      section.stop = TomographyStop::no_further_gain;
      return;
    }
    section.smoothing = std::max(least, cooling * section.smoothing);
  }
}

std::optional<std::string> obstacle(const Observations& data, const LayeredRefraction& start) {
  if (start.empty()) return "the picks allow no layered model to start from";
  std::size_t positions = 0;
  for (std::size_t i = 0; i < data.shots.size(); ++i) {
    if (i == 0 || data.shots[i].source - data.shots[i - 1].source > 0.5 * data.spacing) ++positions;
  }
  if (positions < least_shots || data.picks.size() < least_section_picks) {
    return fmt::format("it needs {} first breaks from {} shot positions, and there are {} from {}", least_section_picks,
                       least_shots, data.picks.size(), positions);
  }
  if (!detail::is_reversed(data)) return "it needs shots from both directions";
  return std::nullopt;
}

void predict(VelocitySection& section, std::span<const FirstBreak> picks, const LayeredRefraction& start) {
  std::vector<FirstBreak> on_grid(picks.begin(), picks.end());
  const auto [first, last] = std::ranges::minmax(section.grid.distances);
  for (FirstBreak& pick : on_grid) {
    if (!detail::is_finite(pick)) pick.source = pick.receiver = first;
    pick.source = std::clamp(pick.source, first, last);
    pick.receiver = std::clamp(pick.receiver, first, last);
  }
  const std::vector<FirstArrivalRay> rays = trace_first_arrivals(section.grid, on_grid);
  for (std::size_t i = 0; i < picks.size(); ++i) {
    section.predicted.push_back(detail::is_finite(picks[i])
                                    ? rays[i].time + detail::shift_of(start.shot_shifts, picks[i])
                                    : std::numeric_limits<double>::quiet_NaN());
  }
  section.rms = detail::rms_residual(picks, section.predicted);
}

void judge_fit(VelocitySection& section, const State& state, const Observations& data) {
  const double limit = 4.0 * std::max(1.0, state.misfit);
  const auto outliers = std::ranges::count_if(state.residuals, [&](double r) { return std::abs(r) > limit; });
  if (outliers > 2 && 20 * static_cast<std::size_t>(outliers) > data.picks.size()) {
    section.diagnostics.warn(
        "outlying_picks", fmt::format("{} of {} first breaks contradict the rest and were given little weight. Look at "
                                      "the picks that lie far from their predicted times.",
                                      outliers, data.picks.size()));
  }
  if (state.misfit > (data.estimated_error > 0.0 ? 4.0 : 2.0)) {
    section.diagnostics.warn(
        "poor_travel_time_fit",
        fmt::format("The section misses the first breaks by {:.1f} times their errors. The "
                    "errors are too small, the geometry is wrong, or the ground varies across the line.",
                    state.misfit));
  }
  if (section.stop == TomographyStop::iteration_limit) {
    section.diagnostics.warn(
        "tomography_unfinished",
        fmt::format("The tomography was still improving after {} iterations. Allow more.", section.iterations));
  }
}

}  // namespace

VelocitySection invert_travel_times(std::span<const FirstBreak> picks, const GroundSurface& surface,
                                    const LayeredRefraction& start, const TomographyOptions& options) {
  require(
      options.cell_width >= 0.0 && options.smoothing >= 0.0 && std::isfinite(options.cell_width + options.smoothing),
      "the tomography's cell width and smoothing must be positive, or 0 to have them chosen");
  require(options.vertical_weight > 0.0 && std::isfinite(options.vertical_weight) && options.max_iterations > 0,
          "the tomography's vertical weight and number of iterations must be positive");
  const Observations data = detail::observe(picks, surface, start.shot_shifts);
  VelocitySection section;
  if (const std::optional<std::string> reason = obstacle(data, start)) {
    section.diagnostics.warn("no_tomography",
                             fmt::format("There is no velocity section from tomography: {}.{}", *reason,
                                         start.empty() ? "" : " The layered model stands alone."));
    return section;
  }
  {
    const bool known_boundary = detail::is_water_table_sharp(start) && start.water_table->given;
    Inversion inversion(data, detail::starting_grid(data, surface, start, options.cell_width), options, known_boundary);
    iterate(inversion, options, section);
    section.grid = inversion.state().grid;
    section.coverage = inversion.state().response.coverage;
    section.misfit = inversion.state().misfit;
    judge_fit(section, inversion.state(), data);
  }
  predict(section, picks, start);
  return section;
}

}  // namespace stratawave
