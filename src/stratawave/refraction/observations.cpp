#include "stratawave/refraction/detail/observations.hpp"

#include <algorithm>
#include <tuple>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

constexpr double same_place = 0.01;  // m

// Each pick is compared with the straight line through its neighbours, which needs no model of the ground.
double error_from_scatter(const std::vector<Observation>& picks) {
  std::vector<double> departures;
  for (std::size_t i = 1; i + 1 < picks.size(); ++i) {
    const Observation& before = picks[i - 1];
    const Observation& after = picks[i + 1];
    const bool one_side = (before.receiver - before.source) * (after.receiver - after.source) > 0.0;
    if (before.shot != after.shot || !one_side || after.receiver - before.receiver < same_place) continue;
    const double share = (picks[i].receiver - before.receiver) / (after.receiver - before.receiver);
    const double departure = picks[i].time - std::lerp(before.time, after.time, share);
    departures.push_back(departure / std::sqrt(1.0 + share * share + (1.0 - share) * (1.0 - share)));
  }
  // Picks smoothed by eye or by a program scatter less than they err, and ray times are no better than this either.
  const double least = 0.005 * median(numbers_of(picks, &Observation::time));
  return departures.size() < 5 ? 4.0 * least : std::max(least, robust_deviation(departures));
}

void describe_geometry(Observations& data) {
  data.first_receiver = std::ranges::min(data.picks, {}, &Observation::receiver).receiver;
  data.last_receiver = std::ranges::max(data.picks, {}, &Observation::receiver).receiver;
  data.longest_offset = std::ranges::max(data.picks, {}, &Observation::offset).offset();
  // Within shots, since interleaved spreads put receivers closer together than any one record has them.
  std::vector<double> gaps;
  for (std::size_t i = 1; i < data.picks.size(); ++i) {
    const double gap = data.picks[i].receiver - data.picks[i - 1].receiver;
    if (data.picks[i].shot == data.picks[i - 1].shot && gap > same_place) gaps.push_back(gap);
  }
  data.spacing = gaps.empty() ? data.longest_offset / 12.0 : median(gaps);
}

struct ShotResiduals {
  double source = 0.0;
  std::vector<double> receivers;
  std::vector<double> residuals;

  // The median of the three nearest, so that one bad pick does not count.
  [[nodiscard]] std::optional<double> near(double distance, double reach) const {
    if (receivers.size() < 3) return std::nullopt;
    const auto after = static_cast<std::size_t>(std::ranges::lower_bound(receivers, distance) - receivers.begin());
    std::size_t first = std::min(std::max<std::size_t>(after, 2) - 2, receivers.size() - 3);
    if (first + 3 < receivers.size() && receivers[first + 3] - distance < distance - receivers[first]) ++first;
    if (std::max(distance - receivers[first], receivers[first + 2] - distance) > reach) return std::nullopt;
    return median({residuals[first], residuals[first + 1], residuals[first + 2]});
  }
};

// By reciprocity the time from A to B is that from B to A, whatever the ground. Residuals stand in for the times so
// that the nearest receivers can serve where there is none at the shot.
std::vector<double> reciprocal_differences(const std::vector<ShotResiduals>& shots, const ShotResiduals& shot,
                                           double spacing) {
  std::vector<double> differences;
  for (const ShotResiduals& other : shots) {
    if (std::abs(other.source - shot.source) < 4.0 * spacing) continue;
    const std::optional<double> there = shot.near(other.source, 4.1 * spacing);
    const std::optional<double> back = other.near(shot.source, 4.1 * spacing);
    if (there && back) differences.push_back(*there - *back);
  }
  return differences;
}

// The shift of each shot, or 0 where it is within what pick errors and uneven ground explain.
std::vector<double> significant_lateness(const Observations& data, const std::vector<double>& residuals) {
  std::vector<ShotResiduals> shots(data.shots.size());
  for (std::size_t i = 0; i < data.picks.size(); ++i) {
    const Observation& pick = data.picks[i];
    shots[pick.shot].source = pick.source;
    shots[pick.shot].receivers.push_back(pick.receiver);
    shots[pick.shot].residuals.push_back(residuals[i]);
  }
  std::vector<double> within_shots;
  for (const ShotResiduals& shot : shots) {
    const double overall = median(shot.residuals);
    for (const double residual : shot.residuals) within_shots.push_back(residual - overall);
  }
  const double scatter = robust_deviation(within_shots);
  const double overall_scatter = robust_deviation(residuals);
  const double error = median(numbers_of(data.picks, &Observation::error));
  const double noise = std::min(error, std::max(scatter, 0.5 * error));
  std::vector<double> lateness(shots.size(), 0.0);
  for (std::size_t i = 0; i < shots.size(); ++i) {
    if (shots[i].residuals.size() < 5) continue;
    const double overall = median(shots[i].residuals);
    const std::vector<double> differences = reciprocal_differences(shots, shots[i], data.spacing);
    // Without reciprocal times a shift looks like other ground under the shot, so it must stand out from everything.
    if (differences.size() < 2) {
      if (std::abs(overall) > 3.0 * std::max(overall_scatter, noise)) lateness[i] = overall;
      continue;
    }
    const double reciprocal = median(differences);
    const double limit = std::max(3.0 * noise, 2.0 * scatter);
    const double weakest = reciprocal > 0.0 ? quantile(differences, 0.2) : -quantile(differences, 0.8);
    if (std::abs(reciprocal) > limit && weakest > 0.6 * limit && overall * reciprocal > 0.0) {
      lateness[i] = std::abs(overall - reciprocal) < noise ? overall : reciprocal;
    }
  }
  return lateness;
}

}  // namespace

bool is_finite(const FirstBreak& pick) {
  return std::isfinite(pick.source) && std::isfinite(pick.receiver) && std::isfinite(pick.time);
}

double shift_of(std::span<const ShotShift> shifts, const FirstBreak& pick) {
  const auto found = std::ranges::find_if(
      shifts, [&](const ShotShift& shift) { return shift.source == pick.source && shift.file == pick.file; });
  return found == shifts.end() ? 0.0 : found->time;
}

Observations observe(std::span<const FirstBreak> picks, const GroundSurface& surface,
                     std::span<const ShotShift> shifts) {
  surface.validate();
  std::vector<const FirstBreak*> usable;
  for (const FirstBreak& pick : picks) {
    require(pick.component == picks.front().component, "P and S first breaks must be interpreted separately");
    if (is_finite(pick) && std::abs(pick.receiver - pick.source) > same_place && pick.time > 0.0) {
      usable.push_back(&pick);
    }
  }
  std::ranges::sort(usable, {}, [](const FirstBreak* pick) {
    return std::tie(pick->source, pick->file, pick->receiver, pick->time);
  });
  Observations data;
  if (usable.empty()) return data;
  data.component = picks.front().component;
  for (const FirstBreak* pick : usable) {
    if (data.shots.empty() || data.shots.back().source != pick->source || data.shots.back().file != pick->file) {
      data.shots.push_back({pick->file, pick->source, shift_of(shifts, *pick)});
    }
    data.picks.push_back({pick->source, pick->receiver, pick->time, pick->error,
                          surface.elevation_at(pick->receiver) - surface.elevation_at(pick->source),
                          data.shots.size() - 1});
  }
  data.scatter = error_from_scatter(data.picks);
  // Neighbours share most of their error, so their scatter alone would let the picks' bias be drawn as a layer.
  const double usual_error = std::max(data.scatter, 0.02 * median(numbers_of(data.picks, &Observation::time)));
  for (Observation& pick : data.picks) {
    pick.time -= data.shots[pick.shot].time;
    if (!(pick.error > 0.0 && std::isfinite(pick.error))) pick.error = data.estimated_error = usual_error;
  }
  describe_geometry(data);
  return data;
}

double rms_residual(std::span<const FirstBreak> picks, std::span<const double> predicted) {
  std::vector<double> residuals;
  for (std::size_t i = 0; i < picks.size(); ++i) {
    if (is_finite(picks[i])) residuals.push_back(picks[i].time - predicted[i]);
  }
  return root_mean_square(residuals);
}

bool correct_trigger_shifts(Observations& data, std::vector<double> residuals) {
  // Worst first, as one bad shot makes its reciprocal partners look bad too; and only ever a minority of the shots.
  std::size_t corrected = 0;
  for (; corrected < (data.shots.size() - 1) / 2; ++corrected) {
    const std::vector<double> lateness = significant_lateness(data, residuals);
    const auto worst = std::ranges::max_element(lateness, {}, [](double time) { return std::abs(time); });
    if (*worst == 0.0) break;
    const auto shot = static_cast<std::size_t>(worst - lateness.begin());
    data.shots[shot].time += *worst;
    for (std::size_t i = 0; i < data.picks.size(); ++i) {
      if (data.picks[i].shot != shot) continue;
      data.picks[i].time -= *worst;
      residuals[i] -= *worst;
    }
  }
  return corrected > 0;
}

double robust_scale(std::span<const double> residuals) {
  double scale = root_mean_square(residuals);
  for (int pass = 0; pass < 30 && scale > 0.0; ++pass) {
    double sum = 0.0;
    for (const double residual : residuals) sum += robust_weight(residual / scale) * residual * residual;
    const double next = std::sqrt(sum / static_cast<double>(residuals.size()));
    if (std::abs(next - scale) < 1e-3 * scale) return next;
    scale = next;
  }
  return scale;
}

double robust_misfit(std::span<const double> residuals) {
  const double limit = 6.0 * robust_scale(residuals);  // That scale is 0.83 deviations for normal residuals.
  std::vector<double> kept(residuals.begin(), residuals.end());
  std::erase_if(kept, [&](double residual) { return std::abs(residual) > limit; });
  return root_mean_square(kept);
}

}  // namespace stratawave::detail
