#include "stratawave/inversion/wavefield/detail/onsets.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

// Being of high frequency and taking the fastest path, an onset outruns the ground that surface waves show. All of
// these were set on simulated records.

/// With a Q of 20, a wave of 200 Hz is 3% faster than one of 30 Hz. Taken at its word, a P onset makes V_PH too high,
/// and Rayleigh waves then make V_SV too low and the ground anisotropic.
constexpr OnsetErrors p_onset_errors{.lead = 0.03, .shared_share = 0.03};
/// Stiff patches add this to the lead for each unit of lateral scatter, up to the most that was simulated.
constexpr double lead_per_scatter = 0.5;
constexpr double most_p_lead = 0.07;
/// An S onset comes about 1 ms and 2% before the ray's time. Love waves fix V_SH, so a lead gains nothing. With that
/// error taken as shared, each bin is left with half of its own.
constexpr OnsetErrors sh_onset_errors{.shared_delay = 0.002, .shared_share = 0.02, .own_share = 0.5};
/// Half a period of an S onset, s. A ray would run along a fast layer however thin, but a wave needs about so much.
constexpr double half_shear_period = 0.01;

/// The layers as an SH wave feels them: elliptical, with V_SH along them and V_SV across, in the places of V_PH and
/// V_PV. None is faster than the mean over half a wavelength from its top.
GroundModel as_sh_waves_feel(GroundModel model) {
  for (auto layer = model.begin(); layer != model.end(); ++layer) {
    const double bottom = layer->top + layer->vsh * half_shear_period;
    double time = 0.0;
    for (auto below = layer; below != model.end() && below->top < bottom; ++below)
      time += ((below + 1 == model.end() ? bottom : std::min(below[1].top, bottom)) - below->top) / below->vsh;
    layer->vph = layer->vsh * std::min(1.0, half_shear_period / time);
    layer->vpv = layer->vsv;
  }
  return model;
}

}  // namespace

Onsets Onsets::of_p_waves(const JointData& picks, double lateral_scatter) {
  OnsetErrors errors = p_onset_errors;
  errors.lead = std::min(errors.lead + lead_per_scatter * lateral_scatter, most_p_lead);
  return {picks, false, errors};
}

Onsets Onsets::of_sh_waves(const JointData& picks) { return {picks, true, sh_onset_errors}; }

Onsets::Onsets(const JointData& picks, bool is_shear, OnsetErrors errors)
    : picks_(picks), is_shear_(is_shear), errors_(errors) {
  const auto share = [&](double factor, double delay) {
    shared_.push_back(
        residuals_of(numbers_of(picks.times, [&](const Datum& time) { return factor * time.value + delay; })));
  };
  share(1.0, errors.shared_delay);
  share(1.0 + errors.shared_share, 0.0);
}

std::vector<double> Onsets::times(GroundModel model) const {
  if (is_shear_) model = as_sh_waves_feel(std::move(model));
  return numbers_of(first_arrival_times(model, picks_.offsets),
                    [&](double time) { return time * (1.0 - errors_.lead); });
}

std::vector<double> Onsets::residuals(const GroundModel& model) const { return residuals_of(times(model)); }

/// A shared error s adds s s' to the covariance, so residuals shrink along s by the root of 1 + s's.
std::vector<double> Onsets::residuals_of(std::span<const double> predicted) const {
  std::vector<double> terms;
  add_innovations(picks_.times, predicted, usual_error_levels(), terms);
  for (double& term : terms) term /= errors_.own_share;
  for (const std::vector<double>& error : shared_) {
    const double root = std::sqrt(std::inner_product(error.begin(), error.end(), error.begin(), 1.0));
    const double part = std::inner_product(error.begin(), error.end(), terms.begin(), 0.0) / (root * (root + 1.0));
    for (std::size_t i = 0; i < terms.size(); ++i) terms[i] -= part * error[i];
  }
  return terms;
}

TrialGround usual_error_levels() {
  TrialGround ground;
  ground.site[site::inverse_quality] = usual_inverse_quality;
  return ground;
}

}  // namespace stratawave::detail
