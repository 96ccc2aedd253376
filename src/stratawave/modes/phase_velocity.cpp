#include "stratawave/modes/phase_velocity.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratawave/core/error.hpp"
#include "stratawave/modes/detail/kernels.hpp"
#include "stratawave/modes/detail/sweep.hpp"

namespace stratawave {
namespace {

using detail::Medium;
using detail::RootSearch;

/// The likely error of a starting velocity, as a fraction.
constexpr double guess_error = 0.01;

/// One request, with its frequencies in rising order: neighbours then share a vector, and need like amounts of work.
class ModalProblem {
 public:
  ModalProblem(const LayeredModel& model, Wave wave, std::span<const double> frequencies, const ModalOptions& options)
      : medium_(detail::prepare_medium(model, wave)),
        kernels_(detail::select_kernels(options.vectorised)),
        tolerance_(options.tolerance),
        frequencies_(frequencies),
        order_(frequencies.size()) {
    require(tolerance_ >= 1e-12 && tolerance_ <= 1e-3, "the tolerance of phase velocities must be from 1e-12 to 1e-3");
    detail::check_frequencies(medium_, frequencies);
    std::iota(order_.begin(), order_.end(), std::size_t{0});
    if (!std::ranges::is_sorted(frequencies)) {
      std::ranges::sort(order_, {}, [&](std::size_t index) { return frequencies[index]; });
    }
  }

  /// Whether the mode count alone settles modes up to this one. Love branches never bend backwards, and for the
  /// slowest Rayleigh root there is a proof.
  [[nodiscard]] bool is_countable(int mode) const { return medium_.wave == Wave::love || mode == 0; }

  [[nodiscard]] ModalCurve counted_curve(int mode, const ModalCurve* guesses) const {
    const double middle = std::sqrt(medium_.floor * medium_.limit);
    std::vector<RootSearch> searches(order_.size());
    for (std::size_t rank = 0; rank < order_.size(); ++rank) {
      RootSearch& search = searches[rank];
      search.frequency = frequencies_[order_[rank]];
      search.branch = mode;
      search.low = medium_.floor;
      search.high = medium_.limit;
      search.guess = middle;
      if (guesses != nullptr) start_at(search, (*guesses)[order_[rank]].value_or(medium_.limit));
    }
    if (guesses == nullptr && searches.size() > kernels_.width) {
      solve_from_scouts(searches);
    } else {
      kernels_.find_roots(medium_, searches, tolerance_);
    }
    if (medium_.wave == Wave::rayleigh) make_slowest(searches);

    ModalCurve curve(order_.size());
    for (std::size_t rank = 0; rank < order_.size(); ++rank) {
      if (!std::isnan(searches[rank].root)) curve[order_[rank]] = searches[rank].root;
    }
    return curve;
  }

  /// Modes `first` to `last`.
  [[nodiscard]] std::vector<ModalCurve> swept_curves(std::size_t first, std::size_t last) const {
    std::vector<double> rising;
    rising.reserve(order_.size());
    for (const std::size_t index : order_) rising.push_back(frequencies_[index]);
    const auto roots = detail::sweep_roots(medium_, kernels_, rising, last + 1, tolerance_);
    std::vector<ModalCurve> curves(last + 1 - first, ModalCurve(order_.size()));
    for (std::size_t rank = 0; rank < order_.size(); ++rank) {
      for (std::size_t mode = first; mode <= last && mode < roots[rank].size(); ++mode) {
        curves[mode - first][order_[rank]] = roots[rank][mode];
      }
    }
    return curves;
  }

 private:
  static void start_at(RootSearch& search, double guess) {
    if (!std::isfinite(guess)) return;
    search.guess = guess;
    search.stride = guess_error;
  }

  /// Solves one vector of frequencies spread over the list from cold, and starts the others from those.
  void solve_from_scouts(std::vector<RootSearch>& searches) const {
    const std::size_t gaps = kernels_.width - 1;
    std::vector<std::size_t> ranks;  // The scouts, then the others.
    std::vector<RootSearch> work;
    ranks.reserve(searches.size());
    work.reserve(searches.size());
    const auto enlist = [&](std::size_t rank) -> RootSearch& {
      ranks.push_back(rank);
      return work.emplace_back(searches[rank]);
    };
    for (std::size_t scout = 0; scout <= gaps; ++scout) enlist(scout * (searches.size() - 1) / gaps);
    kernels_.find_roots(medium_, work, tolerance_);

    const auto velocity_of = [&](std::size_t scout) {
      return std::isnan(work[scout].root) ? medium_.limit : work[scout].root;
    };
    for (std::size_t scout = 0; scout < gaps; ++scout) {
      const double from = velocity_of(scout);
      const double slope = (velocity_of(scout + 1) - from) / (work[scout + 1].frequency - work[scout].frequency);
      for (std::size_t rank = ranks[scout] + 1; rank < ranks[scout + 1]; ++rank) {
        start_at(enlist(rank), from + slope * (searches[rank].frequency - work[scout].frequency));
      }
    }
    kernels_.find_roots(medium_, std::span(work).subspan(gaps + 1), tolerance_);
    for (std::size_t index = 0; index < work.size(); ++index) searches[ranks[index]] = work[index];
  }

  /// Where the fundamental Rayleigh branch bends backwards, the count may have led to a crossing that is not the
  /// slowest. Frequencies at which that cannot be ruled out are swept.
  void make_slowest(std::vector<RootSearch>& searches) const {
    kernels_.clear_below(medium_, searches);
    std::vector<double> doubtful;
    for (const RootSearch& search : searches) {
      if (search.low > medium_.floor) doubtful.push_back(search.frequency);
    }
    if (doubtful.empty()) return;
    const auto roots = detail::sweep_roots(medium_, kernels_, doubtful, 1, tolerance_);
    auto swept = roots.begin();
    for (RootSearch& search : searches) {
      if (search.low <= medium_.floor) continue;
      if (!swept->empty()) search.root = std::fmin(search.root, swept->front());
      ++swept;
    }
  }

  Medium medium_;
  detail::Kernels kernels_;
  double tolerance_;
  std::span<const double> frequencies_;
  std::vector<std::size_t> order_;
};

}  // namespace

std::vector<std::optional<double>> phase_velocities(const LayeredModel& model, Wave wave, int mode,
                                                    std::span<const double> frequencies) {
  require(mode >= 0, "the mode number must not be negative; the fundamental is mode 0");
  const ModalProblem problem(model, wave, frequencies, {});
  return problem.is_countable(mode) ? problem.counted_curve(mode, nullptr) : problem.swept_curves(mode, mode).front();
}

std::vector<ModalCurve> modal_curves(const LayeredModel& model, Wave wave, int mode_count,
                                     std::span<const double> frequencies, const ModalOptions& options,
                                     std::span<const ModalCurve> guesses) {
  require(mode_count >= 1, "the number of modes must be at least 1");
  for (const ModalCurve& guess : guesses) {
    require(guess.size() == frequencies.size(), "each guessed curve must have one entry for each frequency");
  }
  const ModalProblem problem(model, wave, frequencies, options);
  if (!problem.is_countable(mode_count - 1)) return problem.swept_curves(0, mode_count - 1);
  std::vector<ModalCurve> curves;
  curves.reserve(mode_count);
  for (int mode = 0; mode < mode_count; ++mode) {
    curves.push_back(problem.counted_curve(mode, mode < std::ssize(guesses) ? &guesses[mode] : nullptr));
  }
  return curves;
}

double trapping_limit(const LayeredModel& model, Wave wave) { return detail::prepare_medium(model, wave).limit; }

}  // namespace stratawave
