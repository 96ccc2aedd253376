#include "stratawave/inversion/detail/separate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>
#include <set>

#include "stratawave/core/parallel.hpp"
#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/inversion/detail/evolution.hpp"
#include "stratawave/modes/phase_velocity.hpp"
#include "stratawave/stiffness/moduli.hpp"

namespace stratawave::detail {
namespace {

constexpr std::size_t most_layers = 6;
/// For each number of layers. Half may not reverse: they search far less room, and so seldom go astray.
constexpr std::size_t searches_each = 4;

/// Constant Q multiplies every velocity of the ground by this. A pick at (f, c) is then the elastic ground's pick at
/// (f, c) over this factor.
double damping_factor(double frequency, double reference_frequency) {
  return 1.0 + std::log(frequency / reference_frequency) * usual_inverse_quality / std::numbers::pi;
}

struct ShearModel {
  DepthColumn velocity;
  double water_table = HUGE_VAL;
};

std::optional<double> known_water_table(const StationData& data) {
  if (data.water_table) return data.water_table;
  if (data.refraction.water_table) return data.refraction.water_table->depth;
  return data.refraction.velocity.empty() ? std::nullopt : std::optional(HUGE_VAL);
}

/// Measured where the first breaks reach, unless that would mean a negative Poisson ratio. Elsewhere, that of a
/// skeleton with a Poisson ratio of 0.3, with water in it below the water table.
double vph_at(const StationData& data, double depth, double vs, bool saturated) {
  constexpr double skeleton_ratio = 1.871;
  constexpr double water_velocity = 1500.0;
  const double assumed = std::hypot(skeleton_ratio * vs, saturated ? water_velocity : 0.0);
  if (data.refraction.velocity.empty()) return assumed;
  const double measured = value_at(data.refraction.velocity, depth);
  return std::max(measured, depth < data.refraction.resolved_depth ? std::numbers::sqrt2 * vs : assumed);
}

GroundModel ground_of(const StationData& data, const DepthColumn& vsv, const DepthColumn& vsh, double water_table) {
  std::set<double> tops;
  for (const DepthColumn* column : {&vsv, &vsh, &data.refraction.velocity, &data.density}) {
    for (const DepthStep& step : *column) tops.insert(step.top);
  }
  if (std::isfinite(water_table)) tops.insert(water_table);
  if (!data.refraction.velocity.empty()) tops.insert(data.refraction.resolved_depth);
  GroundModel ground;
  for (const double top : tops) {
    GroundLayer layer{
        .top = top, .vsv = value_at(vsv, top), .vsh = value_at(vsh, top), .saturated = top >= water_table};
    layer.vph = vph_at(data, top, std::max(layer.vsv, layer.vsh), layer.saturated);
    layer.density = data.density.empty() ? default_density(layer.saturated || is_rock(layer.vph, layer.vsv))
                                         : value_at(data.density, top);
    ground.push_back(layer);
  }
  return ground;
}

/// The search for the isotropic model of one wave's curve.
class CurveSearch {
 public:
  CurveSearch(const StationData& data, std::vector<DispersionPick> picks, const InversionOptions& options,
              std::optional<double> water_table)
      : data_(data),
        picks_(std::move(picks)),
        options_(options),
        water_table_(water_table),
        range_(shear_velocity_range(picks_, options)),
        depths_(resolution_of(picks_)) {
    const auto relative_error = [](const DispersionPick& pick) { return error_of(pick) / pick.velocity; };
    const DispersionPick& surest = *std::ranges::min_element(picks_, {}, relative_error);
    for (const DispersionPick& pick : picks_) {
      frequencies_by_mode_[pick.mode].push_back(pick.frequency);
      shared_.push_back(pick.wavelength() > surest.wavelength() ? 1.0 - relative_error(surest) / relative_error(pick)
                                                                : 0.0);
    }
  }

  /// Tries each number of layers, and keeps a further layer only if it earns its two parameters.
  [[nodiscard]] ShearModel run() const {
    const std::size_t layer_limit = std::clamp<std::size_t>(picks_.size() / 3, 2, most_layers);
    // Schwarz's criterion with the error level free. Neighbouring picks share their errors, so a curve counts as at
    // most 20 values; and a fit far inside the errors is no better than one at a fifth of them.
    const double values = std::min(20.0, static_cast<double>(picks_.size()));
    const auto score = [&](double misfit, std::size_t dimensions) {
      return values * std::log(misfit + 0.04) + static_cast<double>(dimensions) * std::log(values);
    };
    ShearModel best;
    double best_score = HUGE_VAL;
    for (std::size_t layers = 1; layers <= layer_limit; ++layers) {
      const std::size_t dimensions = 2 * layers - (water_table_ ? 1 : 0);
      if (score(0.0, dimensions) >= best_score) break;
      const auto may_reverse = [&](std::size_t search) { return options_.allow_reversals && search % 2 == 0; };
      std::array<CostedPoint, searches_each> found;
      parallel_for(found.size(), [&](std::size_t i) {
        Random random(options_.seed, layers * searches_each + i);
        found.at(i) = evolve(dimensions, [&](auto point) { return cost(decode(point, may_reverse(i))); }, 3e-4, random);
      });
      for (std::size_t i = 0; i < found.size(); ++i) {
        if (score(found.at(i).cost, dimensions) >= best_score) continue;
        best_score = score(found.at(i).cost, dimensions);
        best = decode(found.at(i).point, may_reverse(i));
      }
    }
    return best;
  }

  [[nodiscard]] LayeredModel layers_of(const ShearModel& model) const {
    return elastic_layers(ground_of(data_, model.velocity, model.velocity, model.water_table), picks_.front().wave);
  }

  void warn_at_bounds(const ShearModel& model, Diagnostics& diagnostics) const {
    for (const auto& [top, velocity] : model.velocity) {
      if (top >= depths_.deepest || velocity != value_at(model.velocity, top) ||
          (velocity > 1.02 * range_.least && velocity < 0.98 * range_.most))
        continue;
      diagnostics.warn("at_bound", fmt::format("The layer from {:.1f} m has {:.0f} m/s, a bound of the search, so the "
                                               "curve does not fix it. `min_vs_m_s` and `max_vs_m_s` move the bounds.",
                                               top, velocity));
    }
  }

 private:
  /// Velocities, then boundaries, then the water table if it is unknown; each evenly spread in its logarithm.
  [[nodiscard]] ShearModel decode(std::span<const double> point, bool may_reverse) const {
    const std::size_t count = (point.size() + 1) / 2;
    const auto depth = [&](double share) {
      return depths_.shallowest * std::pow(depths_.deepest / depths_.shallowest, share);
    };
    std::vector<double> velocities(point.begin(), point.begin() + static_cast<long>(count));
    std::vector<double> tops(point.begin() + static_cast<long>(count),
                             point.begin() + static_cast<long>(2 * count - 1));
    std::sort(tops.begin(), tops.end());
    if (!may_reverse) std::sort(velocities.begin(), velocities.end());
    ShearModel model{.water_table = water_table_ ? *water_table_ : depth(point.back())};
    for (std::size_t i = 0; i < count; ++i) {
      double top = i == 0 ? 0.0 : depth(tops[i - 1]);
      // A curve places a boundary no better than this, so one so near the refraction's is taken to be the same.
      if (const auto& sharp = data_.refraction.water_table;
          sharp && std::abs(top - sharp->depth) < 0.2 * sharp->depth) {
        top = sharp->depth;
      }
      model.velocity.push_back({top, range_.least * std::pow(range_.most / range_.least, velocities[i])});
    }
    return model;
  }

  /// Fitted less picked velocity, in errors. A mode that does not exist counts as two errors beyond its limit.
  [[nodiscard]] std::vector<double> residuals_of(const ShearModel& model) const {
    const LayeredModel layers = layers_of(model);
    const Wave wave = picks_.front().wave;
    const double limit = trapping_limit(layers, wave);
    std::vector<double> residuals(picks_.size());
    for (const auto& [mode, frequencies] : frequencies_by_mode_) {
      const ModalCurve velocities = modal_curves(layers, wave, mode + 1, frequencies, {.tolerance = 1e-4}).back();
      for (std::size_t i = 0, next = 0; i < picks_.size(); ++i) {
        if (picks_[i].mode != mode) continue;
        const std::optional<double> velocity = velocities[next++];
        residuals[i] = (velocity.value_or(limit) - picks_[i].velocity) / error_of(picks_[i]);
        if (!velocity) residuals[i] = std::abs(residuals[i]) + 2.0;
      }
    }
    return residuals;
  }

  /// The mean squared residual, growing only slowly for outliers, plus a little for each jump in velocity: among models
  /// that fit alike, the one without thin, strong reversals wins.
  ///
  /// The long waves' large errors are one shared bias, from the spread's finite length. Fitted as if they were
  /// independent, they would bend the whole model, so their best common shift is taken out first, at a small price.
  [[nodiscard]] double cost(const ShearModel& model) const {
    const std::vector<double> residuals = residuals_of(model);
    const auto count = static_cast<double>(picks_.size());
    const double price = 0.01 * count;
    const double shift = std::inner_product(shared_.begin(), shared_.end(), residuals.begin(), 0.0) /
                         std::inner_product(shared_.begin(), shared_.end(), shared_.begin(), price);
    double sum = price * shift * shift;
    for (std::size_t i = 0; i < residuals.size(); ++i) {
      const double rest = residuals[i] - shift * shared_[i];
      sum += 8.0 * (std::sqrt(1.0 + rest * rest / 4.0) - 1.0);
    }
    double roughness = 0.0;
    for (std::size_t i = 1; i < model.velocity.size(); ++i) {
      const double jump = std::log(model.velocity[i].value / model.velocity[i - 1].value);
      roughness += (jump < 0.0 ? 0.2 : 0.02) * jump * jump;
    }
    return sum / count + roughness;
  }

  const StationData& data_;
  std::vector<DispersionPick> picks_;
  const InversionOptions& options_;
  std::optional<double> water_table_;
  VelocityRange range_;
  WaveFit depths_;
  std::map<int, std::vector<double>> frequencies_by_mode_;
  std::vector<double> shared_;  // The share of each pick's error that is the long waves' bias.
};

/// This method cannot correct a mode number, so it leaves out the higher modes that are only the picker's guess.
bool is_trusted(const DispersionPick& pick) { return pick.mode == 0 || pick.origin != Origin::automatic; }

}  // namespace

Inversion invert_separately(const StationData& data, const InversionOptions& options) {
  Inversion inversion;
  for (const DispersionPick& pick : data.picks)
    inversion.fits.push_back({.pick = pick, .mode = pick.mode, .used = false});
  std::optional<double> water_table = known_water_table(data);
  const double reference = data.picks.empty() ? 0.0 : reference_frequency_of(data.picks);
  std::map<Wave, DepthColumn> found;
  for (const Wave wave : {Wave::rayleigh, Wave::love}) {
    std::vector<DispersionPick> picks = data.picks;
    std::erase_if(picks, [&](const DispersionPick& pick) { return pick.wave != wave || !is_trusted(pick); });
    if (picks.size() < fewest_picks) continue;
    for (DispersionPick& pick : picks) {
      const double factor = damping_factor(pick.frequency, reference);
      pick.frequency /= factor;
      pick.velocity /= factor;
    }
    // Love waves do not feel pore water, so they cannot search for the water table.
    const CurveSearch search(data, picks, options, wave == Wave::love ? water_table.value_or(HUGE_VAL) : water_table);
    const ShearModel model = search.run();
    search.warn_at_bounds(model, inversion.diagnostics);
    water_table = model.water_table;
    found[wave] = model.velocity;
    const LayeredModel layers = search.layers_of(model);
    for (FittedPick& fit : inversion.fits) {
      if (fit.pick.wave != wave) continue;
      const double factor = damping_factor(fit.pick.frequency, reference);
      fit.velocity = phase_velocities(layers, wave, fit.mode, std::vector{fit.pick.frequency / factor}).front();
      if (fit.velocity) *fit.velocity *= factor;
      fit.used = is_trusted(fit.pick);
    }
  }
  if (found.empty()) return inversion;
  inversion.best = ground_of(data, found.begin()->second, found.rbegin()->second, *water_table);
  inversion.diagnostics.assume("reference_frequency",
                               fmt::format("Velocities hold at {:.0f} Hz. The curves were corrected for the dispersion "
                                           "of 2% damping, about 1% for each doubling of frequency.",
                                           reference));
  inversion.diagnostics.assume("no_intervals", "The `separate` method gives one best model and no intervals.");
  if (found.size() == 2) {
    inversion.diagnostics.assume(
        "separate_anisotropy",
        "Rayleigh and Love curves were inverted apart, each for isotropic layers. That misplaces "
        "boundaries in anisotropic ground, so V_SH/V_SV can be 10% off although both curves fit.");
  }
  return inversion;
}

}  // namespace stratawave::detail
