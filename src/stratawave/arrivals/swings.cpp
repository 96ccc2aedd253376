#include "stratawave/arrivals/detail/swings.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

// Finding and scoring swings. Chosen by eye on the example and the field records, unless a reason is given.
constexpr int quarter_period = steps_per_period / 4;
constexpr int recent_steps = 5 * steps_per_period / 8;   // Before a swing, that give the recent motion.
constexpr int resting_steps = 3 * steps_per_period / 2;  // Before a flank, that give the resting level.
/// The error of an onset on a perfect record, in steps: about 3% of the period.
constexpr double least_error = 1.0;
constexpr double foot_slope_share = 0.02;    // Of its steepest slope, at which a flank starts.
constexpr int foot_level_parts = 8;          // The foot's level is the mean over a period divided by this.
constexpr double deepest_dip_share = 0.35;   // Of the flank's rise.
constexpr double undone_dip_share = 0.8;     // Of a dip, by which the level is raised.
constexpr double corner_height_share = 0.3;  // Of the swing, at which the first tangent is drawn.
/// The final one is drawn at this share, or at so many times the background.
constexpr double tangent_height_share = 0.05;
constexpr double tangent_backgrounds = 2.0;

// The background.
constexpr double recent_noise_weight = 0.9;  // In the mean square of the noise; the lasting motion has the rest.
constexpr int ambient_parts = 3;  // The ambient motion is that of the record before the swing divided by this.
constexpr double unseen_noise_factor = 2.0;     // Times the quiet level, falling to 0 once a period precedes the swing.
constexpr double later_motion_weight = 0.3;     // For motion one to three periods on, in judging a precursor.
constexpr double usual_roughness_factor = 2.0;  // High-frequency power counts beyond this many times the usual.
constexpr double ripple_noise_share = 0.7;      // A flank that pauses below this share of the noise starts as a ripple.

// contrast = (1 - w) ln(height / background) + w ln(sustained motion / background)
constexpr double sustained_weight = 0.6;   // w
constexpr double sustained_per_rms = 1.5;  // Of the motion over the period after the onset.
constexpr double most_sustained_heights = 5.0;

// Terms of an onset's error.
constexpr double noise_error_factor = 0.7;  // Times noise over slope.
constexpr double gentle_start_share = 0.5;  // Of the time between the two tangents.

// Terms of the score.
constexpr double excess_contrast_weight = 0.3;  // Beyond sure_contrast.
constexpr double most_excess_contrast = 3.0;
constexpr double most_precedence_cost = 2.0;  // For an earlier swing's contrast beyond clear_swing_contrast.
constexpr double clear_swing_contrast = 2.1;
constexpr double usual_preceding_motion = 0.3;
constexpr double contrary_polarity_cost = 1.0;
/// Off the contrast with which such a swing counts against later ones.
constexpr double contrary_precedence_discount = 0.5;

/// The change of a trace over a quarter of a period. Swings are measured against it, since it is blind to drift and to
/// noise much slower than the arrival, and looks only backwards.
class Motion {
 public:
  explicit Motion(const std::vector<double>& values) : size_(values.size()), energy_(values.size() + 1, 0.0) {
    for (int i = 0; i < std::ssize(values); ++i) {
      size_[i] = std::abs(values[i] - values[std::max(i - quarter_period, 0)]);
      energy_[i + 1] = energy_[i] + size_[i] * size_[i];
    }
  }

  [[nodiscard]] double rms(int from, int to) const {
    from = std::max(from, 0);
    to = std::min(to, count());
    return to > from ? std::sqrt((energy_[to] - energy_[from]) / (to - from)) : 0.0;
  }

  [[nodiscard]] double peak(int from, int to) const {
    from = std::max(from, 0);
    to = std::min(to, count());
    return to > from ? *std::max_element(size_.begin() + from, size_.begin() + to) : 0.0;
  }

 private:
  [[nodiscard]] int count() const { return static_cast<int>(size_.size()); }

  std::vector<double> size_;
  std::vector<double> energy_;
};

/// A stretch over which a trace moves one way, steepest at one point.
struct Flank {
  int foot = 0;
  int steepest = 0;
  int pause = 0;  ///< Where it slackens before a new rise; the top if it does not.
  int top = 0;
  int sign = 0;
};

/// A flank also starts where the slope slackens and picks up again, so that an arrival is seen on a drifting trace, and
/// a weak arrival is kept apart from a strong one that follows with the same sign.
std::vector<Flank> find_flanks(const std::vector<double>& slope) {
  std::vector<Flank> flanks;
  const int last = static_cast<int>(slope.size()) - 1;
  for (int i = 1; i < last; ++i) {
    const int sign = slope[i] > 0.0 ? 1 : -1;
    const auto along = [&](int at) { return sign * slope[at]; };
    if (along(i) <= along(i - 1) || along(i) < along(i + 1) || along(i) == 0.0) continue;
    Flank flank{.foot = i, .steepest = i, .pause = i, .top = i, .sign = sign};
    while (flank.foot > 0 && along(flank.foot - 1) > foot_slope_share * along(i) &&
           along(flank.foot - 1) < along(flank.foot)) {
      --flank.foot;
    }
    while (flank.top < last && along(flank.top + 1) > 0.0 && flank.top + 1 - i < quarter_period) ++flank.top;
    while (flank.pause < flank.top && along(flank.pause + 1) < along(flank.pause)) ++flank.pause;
    flanks.push_back(flank);
  }
  return flanks;
}

/// Where the tangent at the lowest point of a flank that is clear of the background meets the level, as an index.
double onset_index(const SmoothTrace& trace, const Flank& flank, double level, double clear) {
  const auto height = [&](int i) { return flank.sign * (trace.values[i] - level); };
  const auto slope = [&](int i) { return 0.5 * (height(i + 1) - height(i - 1)); };
  const auto tangent = [&](int i) {
    // Smoothing rounds the corner and so draws the tangent early, the more so the lower the point.
    const double rounding = trace.gaussian_width / trace.step() * (1.0 - slope(i) / slope(flank.steepest));
    return i - std::clamp(height(i) / slope(i), 0.0, 1.0 + i - flank.foot) + rounding;
  };
  const auto margin = [&](int i) { return height(i) - clear; };
  int i = flank.steepest;
  const int lowest = std::max(flank.foot, 1);
  if (margin(i) <= 0.0) return tangent(i);
  while (i > lowest && margin(i - 1) > 0.0) --i;
  if (i == lowest) return tangent(i);
  return std::lerp(tangent(i), tangent(i - 1), margin(i) / (margin(i) - margin(i - 1)));
}

/// The level from which a flank sets out. Where it first has to undo a dip (noise, or a precursor of the other sign),
/// that is the resting level; on a drifting trace it is the flank's foot.
double level_before(std::span<const double> values, const Flank& flank) {
  const auto mean_over = [&](int steps) {
    const int from = std::max(flank.foot - steps, 0);
    return mean(values.subspan(from, flank.foot - from + 1));
  };
  const double foot = mean_over(steps_per_period / foot_level_parts);
  const double dip = std::min(flank.sign * (mean_over(resting_steps) - foot),
                              deepest_dip_share * flank.sign * (values[flank.top] - foot));
  return foot + flank.sign * undone_dip_share * std::max(dip, 0.0);
}

/// How much rougher a stretch is than the record long before it. A sound or a spike that is much quicker than the
/// arrival leaves a small swing after smoothing, and gives itself away by this.
double added_roughness(const SmoothTrace& trace, int from, int to) {
  from = std::max(from, 0);
  if (to < from) return 0.0;
  const std::span<const double> roughness = trace.roughness;
  const double own = mean(roughness.subspan(from, to - from + 1));
  const double usual = mean(roughness.first(std::min(from / 2 + 1, steps_per_period)));
  return std::sqrt(std::max(own - usual_roughness_factor * usual, 0.0));
}

/// The rms motion that a swing must stand out from.
struct Background {
  double recent = 0.0;     ///< Just before it.
  double lasting = 0.0;    ///< Over several periods before it.
  double ambient = 0.0;    ///< At the start of the record.
  double noise = 0.0;      ///< The best estimate of the noise on it.
  double precursor = 0.0;  ///< What could be no more than a precursor of the motion that follows.
};

Background background_of(const SmoothTrace& trace, const Motion& motion, int before, int after,
                         const OnsetOptions& options) {
  Background background{.recent = motion.rms(before - recent_steps, before),
                        .lasting = motion.rms(before - noise_periods * steps_per_period, before),
                        .ambient = motion.rms(0, std::max(before / ambient_parts, steps_per_period))};
  // With little record ahead of the swing, the quiet parts of the whole record stand in for the noise.
  const double unseen =
      std::clamp(unseen_noise_factor - unseen_noise_factor * before / steps_per_period, 0.0, unseen_noise_factor) *
      trace.quiet;
  background.noise = std::hypot(
      std::sqrt(std::lerp(std::pow(background.lasting, 2), std::pow(background.recent, 2), recent_noise_weight)),
      unseen);
  const double following =
      std::max(motion.peak(before, after), later_motion_weight * motion.peak(after, after + 2 * steps_per_period));
  const double strongest = options.strongest_ratio > 0.0 ? motion.peak(after, std::numeric_limits<int>::max()) : 0.0;
  background.precursor =
      std::max(options.precursor_ratio * following, options.strongest_ratio * strongest) / clear_of_noise;
  return background;
}

std::optional<Swing> measure(const SmoothTrace& trace, const Motion& motion, const Flank& flank, double slope,
                             const OnsetOptions& options) {
  const double level = level_before(trace.values, flank);
  const double height = std::max(flank.sign * (trace.values[flank.top] - level), std::abs(slope));
  const double least = 1e-9 * height;  // Keeps the ratios finite on a record free of noise.

  // Smoothing spreads a swing ahead of its onset, so the noise is measured up to a little before it.
  const double corner = onset_index(trace, flank, level, corner_height_share * height);
  const int before = static_cast<int>(std::lround(corner - trace.gaussian_width / trace.step()));
  const int after = static_cast<int>(std::lround(corner)) + steps_per_period;
  const Background background = background_of(trace, motion, before, after, options);
  const double disturbance = std::hypot(background.noise, background.precursor, least);
  // A ripple of noise that runs into an arrival must not borrow its height.
  if (flank.pause < flank.top &&
      flank.sign * (trace.values[flank.pause] - level) < ripple_noise_share * background.noise)
    return {};
  const double roughness = added_roughness(trace, flank.foot, flank.top);
  const double rival = std::hypot(disturbance, roughness);

  // Noise has swings of any height now and then; an arrival goes on moving.
  const double sustained =
      std::clamp(sustained_per_rms * motion.rms(before, after), least, most_sustained_heights * height);
  const double contrast = std::lerp(std::log(height / rival), std::log(sustained / rival), sustained_weight);
  // Rough motion ahead of a swing, such as the air wave, is no sign that the arrival has begun.
  const double calm = std::hypot(background.ambient, std::max(background.precursor, least),
                                 added_roughness(trace, before - steps_per_period, before - quarter_period / 2));

  const double index =
      onset_index(trace, flank, level, std::max(tangent_height_share * height, tangent_backgrounds * disturbance));
  const double noise_error = noise_error_factor * background.noise / std::abs(slope);
  const double gentle_start = gentle_start_share * (corner - index);
  return Swing{.onset = {.time = trace.time_of(index),
                         .error = std::hypot(least_error, noise_error, gentle_start) * trace.step(),
                         .signal_to_noise = height / std::max(background.noise, least),
                         .rise_time = std::max(flank.top + 0.5 - corner, 1.0) * trace.step(),
                         .polarity = flank.sign},
               .contrast = contrast,
               .prominence = contrast - std::log(std::max(background.lasting / rival, 1.0)),
               .preceding_motion = std::log(std::max(background.recent / calm, 1.0))};
}

/// A swing gains by its contrast. It loses by any clear swing before it, and by riding on motion that has already
/// begun: these put a weak first arrival ahead of a strong later one.
void score(std::vector<Swing>& swings, int polarity) {
  double earlier = 0.0;
  for (Swing& swing : swings) {
    const bool contrary = swing.onset.polarity * polarity < 0;
    const double gain = std::min(swing.contrast, sure_contrast) +
                        excess_contrast_weight * std::clamp(swing.contrast - sure_contrast, 0.0, most_excess_contrast);
    const double loss = std::clamp(earlier - clear_swing_contrast, 0.0, most_precedence_cost) +
                        std::max(swing.preceding_motion - usual_preceding_motion, 0.0);
    swing.score = gain - loss - (contrary ? contrary_polarity_cost : 0.0);
    earlier = std::max(earlier, swing.contrast - (contrary ? contrary_precedence_discount : 0.0));
  }
}

}  // namespace

std::vector<Swing> find_swings(const SmoothTrace& trace, const OnsetWindow& window, const OnsetOptions& options) {
  const std::vector<double>& values = trace.values;
  if (values.empty()) return {};
  std::vector<double> slope(values.size(), 0.0);
  for (std::size_t i = 1; i + 1 < values.size(); ++i) slope[i] = 0.5 * (values[i + 1] - values[i - 1]);
  const Motion motion(values);
  std::vector<Swing> swings;
  for (const Flank& flank : find_flanks(slope)) {
    const auto swing = measure(trace, motion, flank, slope[flank.steepest], options);
    if (swing && swing->onset.time >= window.earliest && swing->onset.time <= window.latest) swings.push_back(*swing);
  }
  score(swings, options.polarity);
  return swings;
}

void validate(const Waveform& waveform) {
  require(waveform.sample_interval > 0.0 && std::isfinite(waveform.sample_interval + waveform.first_sample),
          "picking needs a sample interval above zero and the time of the first sample");
  require(std::ranges::all_of(waveform.samples, [](double sample) { return std::isfinite(sample); }),
          "a record to be picked holds a sample that is not a number");
}

void validate(const OnsetOptions& options) {
  require(!options.period || (*options.period > 0.0 && std::isfinite(*options.period)),
          "the period of an arrival must be above zero");
  require(std::abs(options.polarity) <= 1, "the polarity of an arrival must be +1, -1, or 0 if unknown");
  require(options.precursor_ratio >= 0.0 && options.precursor_ratio < 1.0,
          "the precursor ratio must be from 0 to under 1");
}

std::optional<double> period_for(const Waveform& waveform, const OnsetOptions& options) {
  if (options.period) {
    require(*options.period >= 2.0 * waveform.sample_interval,
            "the period of an arrival must be at least two sample intervals");
    return options.period;
  }
  const std::optional<double> period = dominant_period(waveform);
  if (!period) return {};
  return std::max(*period, fewest_samples_per_period * waveform.sample_interval);
}

}  // namespace stratawave::detail
