#include "stratawave/results/digest.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "stratawave/core/wording.hpp"

namespace stratawave {
namespace {

/// What follows from the methods, or from a flag that the tables show, whatever the site.
constexpr auto standing_codes = std::to_array<std::string_view>({"hidden_layers",
                                                                 "water_table_from_velocity",
                                                                 "higher_modes_counted",
                                                                 "level_layers",
                                                                 "apparent_damping",
                                                                 "reference_frequency",
                                                                 "vertical_stiffness_tied",
                                                                 "finite_spread_modelled",
                                                                 "thin_layers_unresolved",
                                                                 "anisotropy_law",
                                                                 "upper_bound",
                                                                 "calibrated_poisson",
                                                                 "bound_inadmissible",
                                                                 "drained_at_undrained_limit",
                                                                 "saturation_uncertain",
                                                                 "vph_assumed",
                                                                 "vsv_assumed",
                                                                 "vsh_assumed",
                                                                 "anisotropy_unresolved",
                                                                 "design_constants",
                                                                 "secant_hyperbola"});

/// Warnings that describe the ground or the survey, and that no change to the processing would end.
constexpr auto remark_codes = std::to_array<std::string_view>(
    {"outside_calibration", "rock", "no_love_data", "no_rayleigh_data", "no_tomography", "air_wave",
     "few_direct_arrivals", "mode_numbers_doubtful", "no_curve", "velocity_rises_with_frequency"});

/// Warnings of what has been mended already, which come last among the actions.
constexpr auto mended_codes = std::to_array<std::string_view>(
    {"dead_channel", "clipped_channel", "reversed_channel", "reversed_delay", "trigger_shift", "noise_record"});

constexpr std::size_t most_titles = 3;
constexpr std::size_t most_stations = 8;

std::string consequence_of(const Judgement& judgement) {
  if (judgement.verdict == Verdict::sound) return {};
  if (judgement.verdict == Verdict::doubtful) return " Look at the reasons before you use the values.";
  return judgement.overruled ? " The survey file overrules this with `accept_unusable`, so the values are given."
                             : " No profile of shear velocity, moduli, Vs30 or site class is given.";
}

/// The stations share a verdict. `where` follows its name.
std::string sentence_for(std::span<const StationResults* const> stations, const std::string& where) {
  if (!stations.front()->judgement)
    return fmt::format("Not judged{}: these results are from an earlier release. `run` gives them a verdict.", where);
  std::vector<std::string> titles;
  for (const StationResults* station : stations) {
    for (const VerdictReason& reason : station->judgement->reasons) {
      if (std::ranges::count(titles, reason.title) == 0) titles.push_back(reason.title);
    }
  }
  const StationResults& first = *stations.front();
  const bool is_unchecked =
      !first.layers.empty() && first.layers.front().has(RowFlag::vph_assumed) &&
      std::ranges::none_of(first.waves, [](auto& wave) { return wave.second.explained_fraction.has_value(); });
  if (titles.empty())
    titles.emplace_back(is_unchecked ? "the curves are fitted, but no records or first breaks check them"
                                     : "no check counts against it");
  const std::size_t shown = std::min(most_titles, titles.size());
  const Judgement& judgement = *first.judgement;
  const std::string name = capitalised(name_of(judgement.verdict));
  return fmt::format("{}{}: {}{}.{}", name, where, fmt::join(std::span(titles).first(shown), "; "),
                     shown < titles.size() ? fmt::format("; and {} more", titles.size() - shown) : "",
                     consequence_of(judgement));
}

}  // namespace

Diagnostics Digest::particulars() const {
  Diagnostics all{.warnings = actions};
  all.append(remarks);
  return all;
}

Digest digest_of(const LineResults& line) {
  std::vector<VerdictReason> reasons;
  for (const StationResults& station : line.stations)
    std::ranges::copy(station.judgement.value_or(Judgement()).reasons, std::back_inserter(reasons));
  std::ranges::stable_sort(reasons, std::greater(), &VerdictReason::verdict);
  const auto rank = [&](const Diagnostic& entry) {
    return std::ranges::find(reasons, entry.code, &VerdictReason::code);
  };
  const auto is_in = [](const auto& codes, const Diagnostic& entry) {
    return std::ranges::count(codes, entry.code) > 0;
  };

  Digest digest;
  for (Diagnostic& entry : join_alike(line.diagnostics.warnings)) {
    const bool is_action = rank(entry) != reasons.end() || !is_in(remark_codes, entry);
    (is_in(standing_codes, entry) ? digest.standing
     : is_action                  ? digest.actions
                                  : digest.remarks.warnings)
        .push_back(std::move(entry));
  }
  std::ranges::stable_sort(digest.actions, {}, [&](const Diagnostic& entry) {
    return std::tuple(entry.code != "bound_in_design" && entry.code != "edit_kept", rank(entry),
                      is_in(mended_codes, entry));
  });
  std::vector<Diagnostic> own;
  for (const Diagnostic& entry : line.diagnostics.assumptions)
    (is_in(standing_codes, entry) ? digest.standing : own).push_back(entry);
  digest.remarks.assumptions = join_alike(own);
  return digest;
}

std::string verdict_in_words(const StationResults& station) { return sentence_for(std::array{&station}, ""); }

std::vector<std::string> verdicts_in_words(const LineResults& line) {
  std::map<std::pair<Verdict, bool>, std::vector<const StationResults*>, std::greater<>> groups;
  for (const StationResults& station : line.stations) {
    const Judgement judgement = station.judgement.value_or(Judgement());
    groups[{judgement.verdict, judgement.overruled}].push_back(&station);
  }
  std::vector<std::string> sentences;
  for (const auto& [verdict, stations] : groups) {
    std::vector<std::string> places;
    for (const StationResults* station : stations) places.push_back(fmt::format("{:g} m", station->station));
    sentences.push_back(sentence_for(stations, groups.size() > 1 ? " at " + list_in_words(places, most_stations)
                                               : stations.size() > 1
                                                   ? fmt::format(" at all {} stations", stations.size())
                                                   : ""));
  }
  return sentences;
}

std::string verdict_name(const StationResults& station) {
  return std::string(station.judgement ? name_of(station.judgement->verdict) : "");
}

}  // namespace stratawave
