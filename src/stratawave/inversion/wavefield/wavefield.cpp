#include "stratawave/inversion/detail/wavefield.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "stratawave/core/wording.hpp"
#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/inversion/detail/logs.hpp"
#include "stratawave/inversion/detail/samples.hpp"
#include "stratawave/inversion/wavefield/detail/faded_waves.hpp"
#include "stratawave/inversion/wavefield/detail/record_fit.hpp"
#include "stratawave/inversion/wavefield/detail/record_sampler.hpp"
#include "stratawave/inversion/wavefield/detail/record_search.hpp"
#include "stratawave/inversion/wavefield/detail/strata_prior.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

/// With less of its records explained, a wave draws a warning, and if it has no picks it does not count as measured.
/// Field records whose modelled image looks like the observed one reach 0.5 to 0.8.
constexpr double least_explained = 0.4;
/// The intervals have been tried on simulated ground up to about this lateral scatter.
constexpr double most_trusted_scatter = 0.08;
/// To leave out more than this share of a wave's spreads counts against it.
constexpr double few_strays = 0.2;
/// A misfit of first breaks beyond this share of their rms time, and beyond their errors, draws a warning.
constexpr double most_time_misfit = 0.12;
/// A boundary far below the waves' reach leaves the anisotropy this many of its steps in doubt.
constexpr double unsampled_steps = 1.4;

std::size_t nearest_frequency(const std::vector<double>& frequencies, double frequency) {
  return std::ranges::min_element(frequencies, {},
                                  [&](double other) { return std::abs(std::log(other / frequency)); }) -
         frequencies.begin();
}

/// Where a person has placed or rejected a pick, the records give way to the picks. Takes those bands out, and returns
/// the picks that count: manual, imported and passive ones, and the automatic ones that no band stands for.
std::vector<DispersionPick> give_way_to_edits(const StationData& data, RecordBands& records) {
  const auto band_of = [&](const DispersionPick& pick) {
    return std::pair(pick.wave, nearest_frequency(records.frequencies, pick.frequency));
  };
  std::set<std::pair<Wave, std::size_t>> edited;
  for (const DispersionPick& pick : data.rejected_picks) {
    if (pick.source == PickSource::shots) edited.insert(band_of(pick));
  }
  for (const DispersionPick& pick : data.picks) {
    if (pick.origin == Origin::manual && pick.is_on_shots()) edited.insert(band_of(pick));
  }
  std::erase_if(records.bands, [&](const RecordBand& band) { return edited.contains({band.wave, band.frequency}); });
  std::vector<DispersionPick> picks = data.picks;
  std::erase_if(picks, [&](const DispersionPick& pick) {
    return pick.origin == Origin::automatic && pick.is_on_shots() && records.waves.contains(pick.wave) &&
           !edited.contains(band_of(pick));
  });
  return picks;
}

/// The rms misfit, s, if there are first breaks.
std::optional<double> check_first_breaks(const char* wave, const JointData& picks, const std::vector<double>& predicted,
                                         Diagnostics& diagnostics) {
  if (picks.times.empty()) return std::nullopt;
  std::vector<double> residuals;
  std::vector<double> tolerated;
  for (std::size_t i = 0; i < predicted.size(); ++i) {
    residuals.push_back(predicted[i] - picks.times[i].value);
    tolerated.push_back(std::hypot(most_time_misfit * picks.times[i].value, picks.times[i].scatter));
  }
  const double rms = root_mean_square(residuals);
  if (rms > root_mean_square(tolerated)) {
    diagnostics.warn(
        "first_breaks_conflict",
        fmt::format(
            "No ground that fits the records also fits the {} first breaks (misfit {:.1f} ms), so they were given less "
            "weight. Check those picks, and any given water table.",
            wave, 1e3 * rms));
  }
  return rms;
}

void add_explained(const StationData& data, const std::map<Wave, double>& fractions, Inversion& inversion) {
  for (const auto& [wave, fraction] : fractions) {
    if (fraction < least_explained) {
      inversion.diagnostics.warn(
          "records_unexplained",
          fmt::format(
              "Level layers explain only {:.0f}% of the {} records, and the intervals are wider for it. The ground may "
              "change sharply along the spread, or the records may be noisy or misplaced: compare the two images "
              "before you use this profile.",
              100.0 * fraction, title_of(wave)));
      if (std::ranges::count(data.picks, wave, &DispersionPick::wave) == 0) continue;
    }
    // A wave with picks gets its own depths from them later.
    (inversion.waves[wave] = resolution_of(data.picks)).explained_fraction = fraction;
  }
}

/// The station without some of its spreads.
StationData without_strays(const StationData& data, const std::vector<const Gather*>& strays,
                           Diagnostics& diagnostics) {
  StationData rest = data;
  rest.records.clear();
  std::vector<std::string> names;
  for (const Gather& gather : data.records) {
    if (std::ranges::count(strays, &gather) == 0) {
      rest.records.push_back(gather);
    } else if (std::ranges::count(names, gather.name) == 0) {
      names.push_back(gather.name);
    }
  }
  const bool are_few = std::ranges::all_of(strays, [&](const Gather* stray) {
    const auto all = std::ranges::count(data.records, stray->component, &Gather::component);
    const auto kept = std::ranges::count(rest.records, stray->component, &Gather::component);
    return static_cast<double>(all - kept) <= few_strays * static_cast<double>(all);
  });
  diagnostics.warn(are_few ? "shot_left_out" : "shots_unexplained",
                   fmt::format("The ground that explains the other records explains next to nothing of {}, so the "
                               "profile is fitted without. Check the places, the spacing and the component there.",
                               list_in_words(names)));
  return rest;
}

/// With `strays`, it stops after the search if it finds any, and puts them there.
std::optional<Inversion> fit_records(const StationData& data, const InversionOptions& options,
                                     std::vector<const Gather*>* strays) {
  std::optional<RecordBands> records = bands_of(data, BandSpacing::sparse);
  if (!records) return std::nullopt;
  const StationData counted{.picks = give_way_to_edits(data, *records),
                            .spreads = data.spreads,
                            .refraction = data.refraction,
                            .first_breaks = data.first_breaks};
  if (records->bands.empty()) return std::nullopt;
  RecordProblem problem{
      frame_of(data, options, data.shear_refraction), std::move(*records),
      prepare_joint_data(counted, damping_reference_frequency),
      prepare_joint_data({.refraction = data.shear_refraction, .first_breaks = data.shear_first_breaks},
                         damping_reference_frequency)};
  problem.picks.logs = blocked_logs(data);
  std::vector<RecordChain> chains = search_records(problem, data, options);
  const bool drops_slow_waves = misses_faded_bands(problem.records, data.picks, chains.front().state.linear.bands);
  if (drops_slow_waves) {
    drop_faded_waves(problem.records, data.picks);
    chains = search_records(problem, data, options, chains);
  }
  if (strays != nullptr) {
    *strays = stray_spreads(problem.records, chains.front());
    if (!strays->empty()) return std::nullopt;
  }
  RecordSamples found = sample_records(problem, std::move(chains), data, options);

  Inversion inversion{.best = std::move(found.best), .samples = std::move(found.samples)};
  inversion.posterior = {
      .convergence = found.convergence,
      .mean_layers =
          mean(numbers_of(inversion.samples, [](auto& sample) { return static_cast<double>(sample.size()); })),
      .reference_frequency = damping_reference_frequency,
      .inverse_quality = layer_at(inversion.best, resolution_of(data.picks).deepest / 4.0).inverse_quality,
      .first_break_rms =
          check_first_breaks("P", problem.picks, problem.p_onsets().times(inversion.best), inversion.diagnostics),
      .unsampled_anisotropy = unsampled_steps * property_priors[property::anisotropy].step_deviation,
      .unseen = found.unseen,
      .lateral_scatter = problem.errors.scatter,
      .shear_break_rms = check_first_breaks("S", problem.shear_picks, problem.sh_onsets().times(inversion.best),
                                            inversion.diagnostics)};
  if (problem.records.waves.contains(Wave::rayleigh)) inversion.posterior->fast_wave_gain = found.fast_wave_gain;
  add_explained(data, explained_fractions(problem.records, inversion.best, found.fast_wave_gain), inversion);
  if (problem.errors.scatter > most_trusted_scatter) {
    inversion.diagnostics.warn(
        "ground_changes",
        fmt::format("The velocity changes by about {:.0f}% along the spread, so the profile is a rough "
                    "average of unlike grounds. Shorten `window_length_m` under [dispersion].",
                    100.0 * problem.errors.scatter));
  }
  RecordBands shown = *bands_of(data, BandSpacing::even);
  if (drops_slow_waves) {
    drop_faded_waves(shown, data.picks);
    inversion.diagnostics.assume("slow_waves_scattered",
                                 "Where the records hold only a faster ridge, the slowest wave was taken as scattered "
                                 "away by uneven topsoil, and was left out of the modelled records.");
  }
  inversion.records = compare_records(shown, inversion.best, found.fast_wave_gain, data);
  inversion.diagnostics.assume("level_layers",
                               "A profile is the mean slowness under its spread. Its intervals allow for the changes "
                               "along the spread that the records show, and for thin layers that they cannot show.");
  inversion.diagnostics.assume(
      "apparent_damping",
      "Damping is found from the decay of the waves, so it includes what uneven ground scatters away.");
  explain_samples(data, problem.frame, inversion);
  return inversion;
}

}  // namespace

std::optional<Inversion> invert_records(const StationData& data, const InversionOptions& options) {
  std::vector<const Gather*> strays;
  std::optional<Inversion> inversion = fit_records(data, options, &strays);
  if (strays.empty()) return inversion;
  Diagnostics screening;
  inversion = fit_records(without_strays(data, strays, screening), options, nullptr);
  if (!inversion) return inversion;
  inversion->diagnostics.append(screening);
  for (const Gather* stray : strays) inversion->stray_shots.push_back(ShotLabel::of(*stray));
  return inversion;
}

}  // namespace stratawave::detail
