#include "stratawave/inversion/inversion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/inversion/detail/cross_checks.hpp"
#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/inversion/detail/joint.hpp"
#include "stratawave/inversion/detail/joint_likelihood.hpp"
#include "stratawave/inversion/detail/separate.hpp"
#include "stratawave/inversion/detail/wavefield.hpp"

namespace stratawave {
namespace {

/// The best model's modes from a little below the lowest pick to a little above the highest.
void add_fitted_curves(const StationData& data, Wave wave, Inversion& inversion) {
  constexpr std::size_t count = 96;
  constexpr double margin = 1.1;
  double lowest = HUGE_VAL;
  double highest = 0.0;
  int modes = 1;
  for (const FittedPick& fit : inversion.fits) {
    if (fit.pick.wave != wave) continue;
    lowest = std::min(lowest, fit.pick.frequency / margin);
    highest = std::max(highest, fit.pick.frequency * margin);
    if (fit.velocity) modes = std::max(modes, fit.mode + 1);
  }
  if (highest == 0.0) return;
  std::vector<double> frequencies(count);
  const double step = std::log(highest / lowest) / (count - 1);
  for (std::size_t i = 0; i < count; ++i) frequencies[i] = lowest * std::exp(step * static_cast<double>(i));
  const auto& posterior = inversion.posterior;
  const double reference = posterior ? posterior->reference_frequency : detail::reference_frequency_of(data.picks);
  const double inverse_quality = posterior ? posterior->inverse_quality : detail::usual_inverse_quality;
  int mode = 0;
  for (const ModalCurve& modal : modal_curves(elastic_layers(inversion.best, wave), wave, modes, frequencies)) {
    FittedCurve curve{wave, mode++};
    for (std::size_t i = 0; i < count; ++i) {
      if (!modal[i]) continue;
      const double slope = i + 1 < count && modal[i + 1] ? std::log(*modal[i + 1] / *modal[i]) / step : 0.0;
      const double velocity =
          *modal[i] * (1.0 + inverse_quality * detail::damping_sensitivity(frequencies[i], reference, slope));
      curve.frequencies.push_back(frequencies[i]);
      curve.velocities.push_back(velocity);
    }
    if (!curve.frequencies.empty()) inversion.curves.push_back(std::move(curve));
  }
}

/// Without picks of either kind that lie on the wrong wave, and for the methods that sample, without a wave that has
/// too few for a curve.
Inversion invert_usable_picks(StationData data, const InversionOptions& options) {
  const std::vector<DispersionPick> given = data.picks;
  Diagnostics screening;
  const detail::Intruder intruder = detail::find_intruder(data, screening);
  if (intruder == detail::Intruder::first_breaks) detail::forget_first_breaks(data);
  const bool on_p_wave = intruder == detail::Intruder::ridge;
  const auto is_p_wave = [&](const DispersionPick& pick) {
    return on_p_wave && pick.wave == Wave::rayleigh && pick.origin == Origin::automatic && pick.is_on_shots();
  };
  const bool samples = options.method != InversionMethod::separate;
  const auto is_left_out = [&](const DispersionPick& pick) {
    const auto count =
        std::ranges::count_if(given, [&](auto& other) { return other.wave == pick.wave && !is_p_wave(other); });
    return is_p_wave(pick) || (samples && count < static_cast<long>(fewest_picks));
  };
  std::erase_if(data.picks, is_left_out);
  std::erase_if(data.records,
                [&](const Gather& gather) { return on_p_wave && gather.component == Component::vertical; });
  std::optional<Inversion> found;
  if (options.method == InversionMethod::wavefield && !data.picks.empty())
    found = detail::invert_records(data, options);
  Inversion inversion = found                ? std::move(*found)
                        : !samples           ? detail::invert_separately(data, options)
                        : data.picks.empty() ? Inversion()
                                             : detail::invert_jointly(data, options);
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (is_left_out(given[i]))
      inversion.fits.insert(inversion.fits.begin() + i, {.pick = given[i], .mode = given[i].mode, .used = false});
  }
  inversion.diagnostics.append(screening);
  inversion.without_first_breaks = intruder == detail::Intruder::first_breaks;
  return inversion;
}

}  // namespace

LayeredModel elastic_layers(const GroundModel& model, Wave wave) {
  LayeredModel layers;
  layers.reserve(model.size());
  for (std::size_t i = 0; i < model.size(); ++i) {
    const GroundLayer& layer = model[i];
    const double thickness = i + 1 < model.size() ? model[i + 1].top - layer.top : 0.0;
    const auto modulus = [&](double velocity) { return layer.density * velocity * velocity; };
    if (layer.vpv > 0.0) {
      layers.push_back({thickness,
                        layer.density,
                        {modulus(layer.vph), modulus(layer.vpv), layer.c13, modulus(layer.vsv), modulus(layer.vsh)}});
    } else {
      layers.push_back(
          isotropic_layer(thickness, layer.vph, wave == Wave::love ? layer.vsh : layer.vsv, layer.density));
    }
  }
  return layers;
}

const GroundLayer& layer_at(const GroundModel& model, double depth) {
  require(!model.empty(), "the ground model is empty");
  return *(std::partition_point(model.begin() + 1, model.end(), [&](auto& layer) { return layer.top <= depth; }) - 1);
}

Inversion invert_station(const StationData& data, const InversionOptions& options) {
  for (const DispersionPick& pick : data.picks) {
    require(pick.frequency > 0.0 && pick.wavelength() > 0.0 && std::isfinite(pick.wavelength()) && pick.mode >= 0,
            "a dispersion pick needs a positive frequency and velocity, and a mode from 0");
  }
  require(options.effort >= 0.01 && options.effort <= 100.0, "the effort must be from 0.01 to 100");
  Inversion inversion = invert_usable_picks(data, options);
  detail::summarise_fits(inversion);
  for (const auto& [wave, fit] : inversion.waves) add_fitted_curves(data, wave, inversion);
  if (!inversion.without_first_breaks) detail::check_against_first_breaks(data, inversion);
  detail::check_anisotropy(data, inversion);
  detail::check_crust(data, inversion);
  detail::check_noise(inversion);
  if (options.method == InversionMethod::separate && std::ranges::any_of(data.logs, &VelocityLog::fitted))
    inversion.diagnostics.warn("log_unused", "The `separate` method fits no log; the others do.");
  if (options.method == InversionMethod::separate && !data.layer_depths.empty()) {
    inversion.diagnostics.warn("layer_depths_unused",
                               "The `separate` method does not use `layer_depths_m`; the others do.");
  }
  if (inversion.waves.empty()) {
    inversion.best.clear();
    inversion.samples.clear();
    inversion.posterior.reset();
    inversion.diagnostics.warn("no_curve", fmt::format("No dispersion curve has the {} usable picks that an inversion "
                                                       "needs, so there are no shear velocities and no moduli.",
                                                       fewest_picks));
  }
  return inversion;
}

}  // namespace stratawave
