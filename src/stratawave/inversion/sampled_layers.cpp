#include "stratawave/inversion/detail/sampled_layers.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/inversion/detail/ensemble.hpp"
#include "stratawave/numerics/random.hpp"
#include "stratawave/numerics/spread.hpp"
#include "stratawave/numerics/statistics.hpp"

// Each sample is cut at the same number of places, and each cut slips to the best of the sample's own boundaries near
// it. Cuts are then taken away, the weakest first, until most samples need all that are left.
//
// A place is ln(1 + depth / shortest wavelength), in which resolution is about even.

namespace stratawave::detail {
namespace {

constexpr std::size_t most_cut_samples = 400;
constexpr int first_cuts = 24;
constexpr std::size_t most_free_cuts = 7;
/// How far a cut slips from its median place, as a standard deviation.
constexpr double slip = 0.3;
/// A cut's gain is the sum of squares in ln V that it takes away. All but this share of the samples must gain so much:
/// as from a step of 9% between layers that are each 40% of their depth thick, or of 6% between thick ones.
constexpr double dissenting_share = 0.25;
constexpr double least_gain = 0.0016;
/// A skin up to this thick that the waves do not resolve is no layer: the fit uses it to mend small errors.
constexpr double thickest_untabled_skin = 0.3;  // m

/// One sample's ln V against place.
class PlacedSample {
 public:
  PlacedSample(const GroundModel& sample, double scale, double GroundLayer::* velocity) {
    for (const GroundLayer& layer : sample) {
      const double place = std::log1p(layer.top / scale);
      sums_.push_back(places.empty() ? 0.0 : sum_to(place));
      places.push_back(place);
      logs_.push_back(std::log(layer.*velocity));
    }
  }

  /// Ward's criterion, with the sign of the step.
  [[nodiscard]] double gain(double top, double cut, double bottom) const {
    if (cut <= top || bottom <= cut) return 0.0;
    const double step = (sum_to(bottom) - sum_to(cut)) / (bottom - cut) - (sum_to(cut) - sum_to(top)) / (cut - top);
    return step * std::abs(step) * (cut - top) * (bottom - cut) / (bottom - top);
  }

  std::vector<double> places;  ///< Of its layers' tops.

 private:
  [[nodiscard]] double sum_to(double place) const {
    const auto i = static_cast<std::size_t>(std::ranges::upper_bound(places, place) - places.begin()) - 1;
    return sums_[i] + logs_[i] * (place - places[i]);
  }

  std::vector<double> logs_;
  std::vector<double> sums_;
};

struct Cut {
  std::vector<double> places;       ///< In each sample.
  std::optional<Estimate> settled;  ///< Its depth, if that is not sought here.
  double mean_gain = 0.0;
  bool is_needed = true;
};

void slip_cut(std::span<const PlacedSample> samples, const Cut& above, const Cut& below, Cut& cut) {
  const double usual = median(cut.places);
  std::vector<double> gains;
  for (std::size_t s = 0; s < samples.size(); ++s) {
    const auto gain_at = [&](double place) { return samples[s].gain(above.places[s], place, below.places[s]); };
    double best = 0.0;
    for (const double place : samples[s].places) {
      const double merit = std::abs(gain_at(place)) * std::exp(-0.5 * std::pow((place - usual) / slip, 2));
      if (merit > best) std::tie(best, cut.places[s]) = std::pair(merit, place);
    }
    gains.push_back(gain_at(cut.places[s]));
  }
  cut.mean_gain = std::abs(mean(gains));
  cut.is_needed =
      quantile(gains, dissenting_share) > least_gain || quantile(gains, 1.0 - dissenting_share) < -least_gain;
}

void thin_out(std::span<const PlacedSample> samples, std::vector<Cut>& cuts) {
  for (;;) {
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t i = 1; i + 1 < cuts.size(); ++i) {
        if (!cuts[i].settled) slip_cut(samples, cuts[i - 1], cuts[i + 1], cuts[i]);
      }
    }
    const auto weakest = std::ranges::min_element(
        cuts, {}, [](const Cut& cut) { return std::tuple(cut.settled.has_value(), cut.is_needed, cut.mean_gain); });
    const auto free = static_cast<std::size_t>(std::ranges::count_if(cuts, [](auto& cut) { return !cut.settled; }));
    if (weakest->is_needed && free <= most_free_cuts) return;
    cuts.erase(weakest);
  }
}

/// Mean slownesses. V_PH is that of the part which is as saturated as the middle.
GroundLayer mean_layer(const GroundModel& sample, double top, double bottom) {
  GroundLayer mean = layer_at(sample, 0.5 * (top + bottom));
  if (bottom <= top) return mean;
  GroundLayer sums;
  double alike = 0.0;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    const GroundLayer& layer = sample[i];
    const double end = i + 1 < sample.size() ? std::min(bottom, sample[i + 1].top) : bottom;
    const double share = std::max(0.0, end - std::max(top, layer.top)) / (bottom - top);
    sums.vsv += share / layer.vsv;
    sums.vsh += share / layer.vsh;
    sums.density += share * layer.density;
    sums.inverse_quality += share * layer.inverse_quality;
    if (layer.saturated != mean.saturated) continue;
    sums.vph += share / layer.vph;
    alike += share;
  }
  return {.top = top,
          .vph = alike / sums.vph,
          .vsv = 1.0 / sums.vsv,
          .vsh = 1.0 / sums.vsh,
          .density = sums.density,
          .saturated = mean.saturated,
          .inverse_quality = sums.inverse_quality};
}

/// The depths that are settled, and even places wherever those leave room.
std::vector<Cut> starting_cuts(std::span<const GroundModel> samples, double scale, double bottom,
                               const std::optional<Estimate>& water_table, std::span<const double> given) {
  std::vector<Cut> cuts;
  const auto add = [&](double least, double most, std::optional<Estimate> settled) {
    const auto overlaps = [&](const Cut& cut) {
      const auto [low, high] = std::ranges::minmax(cut.places);
      return std::log1p(least / scale) <= high && std::log1p(most / scale) >= low;
    };
    if (least > bottom || std::ranges::any_of(cuts, overlaps)) return;
    const auto place_in = [&](const GroundModel& sample) {
      const auto wet = std::ranges::find(sample, true, &GroundLayer::saturated);
      return std::log1p(std::clamp(wet == sample.end() ? most : wet->top, least, most) / scale);
    };
    cuts.push_back({numbers_of(samples, place_in), settled});
  };
  for (const double depth : {0.0, bottom}) add(depth, depth, Estimate{depth});
  if (water_table && water_table->value < bottom) {
    const double depth = water_table->value;
    const auto [least, most] = water_table->interval.value_or(Interval{depth, depth});
    add(std::max(least, 0.5 * depth), std::min(most, 0.5 * (depth + bottom)), water_table);
  }
  for (const double depth : given) add(depth, depth, Estimate{depth});
  for (int i = 1; i < first_cuts; ++i) {
    const double depth = scale * std::expm1(std::log1p(bottom / scale) * i / first_cuts);
    add(depth, depth, std::nullopt);
  }
  std::ranges::sort(cuts, {}, [](const Cut& cut) { return cut.places.front(); });
  return cuts;
}

}  // namespace

std::vector<CommonLayer> common_layers(const Inversion& inversion, double bottom,
                                       const std::optional<Estimate>& water_table, std::span<const double> given) {
  const std::vector<GroundModel> samples = spread_among(inversion.samples, most_cut_samples);
  const double scale = 3.0 * shallowest_of(inversion);
  std::vector<PlacedSample> placed;
  placed.reserve(samples.size());
  for (const GroundModel& sample : samples) placed.emplace_back(sample, scale, measured_velocity(inversion));
  std::vector<Cut> cuts = starting_cuts(samples, scale, bottom, water_table, given);
  thin_out(placed, cuts);
  // Only now, or the cut below would slip to the skin's step.
  const double skin = std::log1p(std::min(thickest_untabled_skin, shallowest_of(inversion)) / scale);
  std::erase_if(cuts, [&](const Cut& cut) { return !cut.settled && median(cut.places) <= skin; });

  const double scatter = inversion.posterior.value_or(PosteriorSummary()).unseen.depth;
  const auto depth_of = [&](double place) { return scale * std::expm1(place); };
  Random random(1);
  std::vector<CommonLayer> layers;
  for (std::size_t i = 0; i + 1 < cuts.size(); ++i) {
    const Estimate along_spread = estimate_of(numbers_of(
        cuts[i].places, [&](double place) { return depth_of(place) * std::exp(scatter * random.normal()); }));
    CommonLayer& layer = layers.emplace_back(
        CommonLayer{cuts[i].settled.value_or(Estimate{depth_of(median(cuts[i].places)), along_spread.interval})});
    const double top = depth_of(median(cuts[i].places));
    const double base = depth_of(median(cuts[i + 1].places));
    GroundModel at_stated_depths;
    for (std::size_t s = 0; s < samples.size(); ++s) {
      layer.means.push_back(mean_layer(samples[s], depth_of(cuts[i].places[s]), depth_of(cuts[i + 1].places[s])));
      at_stated_depths.push_back(mean_layer(samples[s], top, base));
    }
    // In a gradient the cuts wander, and the samples agree better between fixed depths.
    const auto spread = [&](const GroundModel& means) {
      return variance(numbers_of(means, measured_velocity(inversion)));
    };
    if (spread(at_stated_depths) < spread(layer.means)) layer.means = std::move(at_stated_depths);
  }
  return layers;
}

}  // namespace stratawave::detail
