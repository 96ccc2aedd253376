#include "stratawave/refraction/layered.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "stratawave/core/air.hpp"
#include "stratawave/core/error.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/refraction/detail/layered_search.hpp"
#include "stratawave/refraction/detail/layered_times.hpp"

namespace stratawave {
namespace {

using detail::LayeredFit;
using detail::Observation;
using detail::Observations;

constexpr std::size_t least_picks = 6;
constexpr std::size_t least_offsets = 4;
constexpr double air_velocity = speed_of_sound(15.0);

LayeredRefraction no_model(std::string code, std::string message) {
  LayeredRefraction model;
  model.diagnostics.warn(std::move(code), std::move(message));
  return model;
}

template <class Predicate>
std::size_t count_offsets(const Observations& data, Predicate counts) {
  std::set<double> offsets;
  for (const Observation& pick : data.picks) {
    if (counts(pick)) offsets.insert(std::round(4.0 * pick.offset() / data.spacing));
  }
  return offsets.size();
}

std::optional<LayeredRefraction> refuse_picks(const Observations& data) {
  const std::size_t offsets = count_offsets(data, [](const Observation&) { return true; });
  if (data.picks.size() < least_picks || offsets < least_offsets) {
    return no_model(
        "too_few_picks",
        fmt::format("There are too few first breaks for a refraction model: {} usable, at {} offsets. At least "
                    "{} at {} offsets are needed. Pick more traces.",
                    data.picks.size(), offsets, least_picks, least_offsets));
  }
  const double velocity =
      median(numbers_of(data.picks, [](const Observation& pick) { return pick.offset() / pick.time; }));
  if (velocity >= detail::slowest_ground && velocity <= detail::fastest_ground) return std::nullopt;
  return no_model(
      "contradictory_picks",
      fmt::format("The first breaks cannot be right: offset over time is typically {:.3g} m/s, which no ground "
                  "has. Check that times are in seconds, not milliseconds, and distances in metres.",
                  velocity));
}

// A model that explains the picks little better than one time for all of them has learnt nothing about the ground.
std::optional<LayeredRefraction> refuse_fit(const LayeredRefraction& model, const Observations& data) {
  std::vector<double> times = numbers_of(data.picks, &Observation::time);
  const double typical = median(times);
  for (double& time : times) time -= typical;
  const double scatter = detail::robust_scale(detail::residuals_of(model, data.picks));
  if (scatter < 0.8 * detail::robust_scale(times) && scatter < 0.3 * typical) return std::nullopt;
  return no_model(
      "contradictory_picks",
      fmt::format("The first breaks contradict each other: their times do not grow steadily with offset, and "
                  "the best layered model misses them by {:.1f} ms in {:.1f} ms. Check the source and receiver "
                  "positions, the triggers and the picks.",
                  1e3 * scatter, 1e3 * typical));
}

void warn_of_top_layer(LayeredRefraction& model, const Observations& data) {
  const detail::LayeredTimes times(model);
  const std::size_t direct =
      count_offsets(data, [&](const Observation& pick) { return times.ray(times.first(pick).second).layer == 0; });
  RefractionLayer& top = model.layers.front();
  const double nearest = std::ranges::min(data.picks, {}, &Observation::offset).offset();
  // A lone nearest arrival may as well be refracted, and then only sets an upper limit to the velocity.
  if (direct < 3) {
    const double doubt = direct < 2 ? 0.3 : 0.08;
    top.velocity_error = std::hypot(top.velocity_error, doubt * top.velocity);
    top.base_velocity_error = std::hypot(top.base_velocity_error, doubt * top.base_velocity);
    for (std::size_t i = 1; i < model.layers.size(); ++i) {
      model.layers[i].top_error = std::hypot(model.layers[i].top_error, doubt * model.layers[1].top);
    }
  }
  if (direct < 3 || nearest > 4.0 * data.spacing) {
    model.diagnostics.warn(
        "few_direct_arrivals",
        fmt::format(
            "The top layer's velocity ({:.0f} m/s) rests on direct arrivals at {}, and no pick is nearer "
            "than {:.1f} m to its shot. The ground at the surface may be slower, and all depths less. Add a shot "
            "close to the geophones.",
            top.velocity, counted(direct, "offset"), nearest));
  }
  if (data.component == Component::vertical && std::abs(top.velocity / air_velocity - 1.0) < 0.07 &&
      top.base_velocity < 1.2 * air_velocity) {
    model.diagnostics.warn(
        "air_wave_velocity",
        fmt::format("The top layer's velocity ({:.0f} m/s) is close to that of sound in air ({:.0f} m/s). "
                    "If the nearest picks are on the air wave, the soil is slower and all depths are "
                    "less. Look at those picks.",
                    top.velocity, air_velocity));
  }
}

void state_assumptions(LayeredRefraction& model, const Observations& data) {
  Diagnostics& notes = model.diagnostics;
  notes.assume("hidden_layers",
               "First breaks cannot see a slow layer under a faster one, or a thin layer above a much faster one. A "
               "hidden slow layer makes the depths below it too great.");
  if (data.estimated_error > 0.0) {
    notes.assume(
        "pick_errors_estimated",
        fmt::format("First breaks that state no error were given {:.2f} ms, from their scatter along each shot.",
                    1e3 * data.estimated_error));
  }
  if (model.layers.size() > 1 && !detail::is_reversed(data)) {
    notes.warn(
        "no_reverse_shot",
        "All first breaks look the same way along the line, so the layers are taken as parallel to the surface. "
        "The errors allow for a dip of one degree; more would bias the velocities. Add a shot at the other end.");
  }
  if (model.layers.back().base_velocity > detail::fastest_ground) {
    notes.warn(
        "implausible_velocity",
        fmt::format("The deepest velocity, {:.0f} m/s, is more than any rock near the surface has. The far picks may "
                    "be on noise or crosstalk, or the positions wrong. Look at the picks at the longest offsets.",
                    model.layers.back().base_velocity));
  }
  for (const ShotShift& shot : data.shots) {
    if (shot.time == 0.0) continue;
    model.shot_shifts.push_back(shot);
    notes.warn(
        "trigger_shift",
        fmt::format("The first breaks of the shot at {:g} m{} are all about {:.1f} ms {} than the other shots allow. "
                    "This was taken as a trigger error and removed; check the shot's trigger and position.",
                    shot.source, shot.file.empty() ? "" : " (" + shot.file + ")", 1e3 * std::abs(shot.time),
                    shot.time > 0.0 ? "later" : "earlier"));
  }
}

void use_known_water_table(LayeredRefraction& model, const LayeredFit& fit, double depth) {
  const std::optional<std::size_t> seen = detail::saturated_layer(model);
  model.water_table = WaterTable{depth, 0.0, true, false};
  if (fit.pinned) {
    model.layers[fit.pinned->layer].top = depth;
    if (!fit.pinned->hidden) return;
    model.diagnostics.assume(
        "saturated_velocity_assumed",
        fmt::format("The first breaks do not show the given water table at {:.1f} m, but allow it. "
                    "The P velocity below it is assumed to be near {:.0f} m/s.",
                    depth, detail::usual_saturated_velocity));
  } else if (!seen || std::abs(model.layers[*seen].top - depth) > 2.0 * model.layers[*seen].top_error) {
    model.diagnostics.warn(
        "water_table_conflict",
        fmt::format(
            "The water table is given at {:.1f} m, but the first breaks {}. Their velocities are kept. Soil below "
            "the water table that holds a little gas stays slow; otherwise check water_table_m and the picks.",
            depth,
            seen ? fmt::format("put the top of saturated ground or rock at {:.1f} m", model.layers[*seen].top)
                 : "show no jump to the velocity of saturated soil"));
  }
}

void predict(LayeredRefraction& model, const LayeredRefraction& fitted, std::span<const FirstBreak> picks,
             const GroundSurface& surface) {
  const detail::LayeredTimes times(fitted);
  for (const FirstBreak& pick : picks) {
    if (!detail::is_finite(pick)) {
      model.predicted.push_back(std::numeric_limits<double>::quiet_NaN());
      continue;
    }
    const double rise = surface.elevation_at(pick.receiver) - surface.elevation_at(pick.source);
    model.predicted.push_back(times.first({.source = pick.source, .receiver = pick.receiver, .rise = rise}).first +
                              detail::shift_of(model.shot_shifts, pick));
  }
  model.rms = detail::rms_residual(picks, model.predicted);
}

}  // namespace

LayeredRefraction fit_layered_refraction(std::span<const FirstBreak> picks, const GroundSurface& surface,
                                         const LayeredOptions& options) {
  require(options.max_layers >= 1 && options.max_layers <= 5, "the number of refraction layers must be from 1 to 5");
  require(!options.water_table || (std::isfinite(*options.water_table) && *options.water_table >= 0.0),
          "the depth of the water table must be zero or more");
  Observations data = detail::observe(picks, surface);
  if (std::optional<LayeredRefraction> refusal = refuse_picks(data)) return *refusal;

  std::vector<LayeredFit> fits = detail::search_layers(data, options.max_layers);
  for (int pass = 0; pass < 2; ++pass) {
    if (!detail::correct_trigger_shifts(data, detail::residuals_of(fits.front().model, data.picks))) break;
    fits = detail::search_layers(data, options.max_layers);
  }
  if (std::optional<LayeredRefraction> refusal = refuse_fit(fits.front().model, data)) return *refusal;
  const bool is_p = data.component == Component::vertical;
  if (is_p && options.water_table.value_or(0.0) > 0.0) {
    std::vector<LayeredFit> pinned = detail::pin_water_table(data, fits, *options.water_table);
    if (!pinned.empty()) fits = std::move(pinned);
  }
  detail::refine(fits.front(), data.picks, 30);

  LayeredRefraction model = detail::appraise(fits, data);
  warn_of_top_layer(model, data);
  state_assumptions(model, data);
  if (is_p && options.water_table) {
    use_known_water_table(model, fits.front(), *options.water_table);
  } else if (is_p) {
    detail::find_water_table(model, fits, data);
  }
  model.misfit = detail::robust_misfit(detail::scaled_residuals(fits.front().model, data.picks));
  predict(model, fits.front().model, picks, surface);
  return model;
}

}  // namespace stratawave
