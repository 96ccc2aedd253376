#include "stratawave/results/summary/station_summary.hpp"

#include <cmath>

#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

void put_estimate(Json& part, const std::string& key, const Estimate& estimate) {
  part[key] = json_number(estimate.value, 3);
  if (!estimate.interval) return;
  part[key + "_p05"] = json_number(estimate.interval->p05, 3);
  part[key + "_p95"] = json_number(estimate.interval->p95, 3);
}

std::optional<Estimate> estimate_in(const Json& part, const std::string& key) {
  const auto is_number = [&](const std::string& name) { return part.value(name, Json()).is_number(); };
  if (!is_number(key)) return std::nullopt;
  Estimate estimate{part[key]};
  if (is_number(key + "_p05") && is_number(key + "_p95")) estimate.interval = {part[key + "_p05"], part[key + "_p95"]};
  return estimate;
}

double number_in(const Json& part, const std::string& key) { return estimate_in(part, key).value_or(Estimate()).value; }

void put_site_velocity(Json& part, const Profile& profile) {
  for (const char* key : {"vs30_m_s", "vs30_extrapolated", "site_class", "site_classes_possible"}) part[key] = Json();
  if (profile.resolved_average) part["resolved_average_vs_m_s"] = json_number(*profile.resolved_average, 3);
  if (!profile.site) return;
  put_estimate(part, "vs30_m_s", {profile.site->vs30, profile.vs30_interval});
  part["vs30_extrapolated"] = profile.site->extrapolated;
  for (const auto& [code, member] : site_codes) {
    part["site_class"][code] = profile.site->classes.*member;
    part["site_classes_possible"][code] = profile.possible_classes.at(code);
  }
}

void read_site_velocity(const Json& part, StationResults& station) {
  station.vs30 = estimate_in(part, "vs30_m_s");
  if (!station.vs30) return;
  station.vs30_extrapolated = part.value("vs30_extrapolated", false);
  for (const auto& [code, member] : site_codes) {
    station.classes.*member = part.value("site_class", Json::object()).value(code, "");
    station.possible_classes[code] =
        part.value("site_classes_possible", Json::object()).value(code, std::set{station.classes.*member});
  }
}

void put_judgement(Json& part, const Judgement& judgement) {
  part["verdict"] = name_of(judgement.verdict);
  Json& reasons = part["reasons"] = Json::array();
  for (const auto& [code, message, title, verdict] : judgement.reasons)
    reasons.push_back({{"code", code}, {"message", message}, {"title", title}, {"verdict", name_of(verdict)}});
  if (judgement.overruled) part["verdict_overruled"] = true;
}

/// A word that this release does not know counts as `doubtful`.
Verdict verdict_in(const Json& part) {
  const std::string name = part.value("verdict", "");
  return name == name_of(Verdict::sound)      ? Verdict::sound
         : name == name_of(Verdict::unusable) ? Verdict::unusable
                                              : Verdict::doubtful;
}

std::optional<Judgement> judgement_in(const Json& part) {
  if (!part.contains("verdict")) return std::nullopt;
  Judgement judgement{.verdict = verdict_in(part), .overruled = part.value("verdict_overruled", false)};
  for (const Json& reason : part.value("reasons", Json::array()))
    judgement.reasons.push_back(
        {reason.value("code", ""), reason.value("message", ""), reason.value("title", ""), verdict_in(reason)});
  return judgement;
}

void put_posterior(Json& part, const PosteriorSummary& posterior) {
  const ChainConvergence& convergence = posterior.convergence;
  part["convergence"] = {{"split_r_hat", json_number(convergence.split_r_hat, 4)},
                         {"effective_samples", std::lround(convergence.effective_samples)},
                         {"chains", convergence.chains},
                         {"models", convergence.models}};
  part["mean_layers"] = json_number(posterior.mean_layers, 2);
  part["reference_frequency_hz"] = json_number(posterior.reference_frequency, 3);
  if (posterior.first_break_rms) part["first_break_rms_s"] = json_number(*posterior.first_break_rms, 3);
  if (posterior.shear_break_rms) part["shear_break_rms_s"] = json_number(*posterior.shear_break_rms, 3);
  if (posterior.lateral_scatter) part["lateral_scatter"] = json_number(*posterior.lateral_scatter, 2);
  if (posterior.fast_wave_gain) part["fast_wave_gain"] = json_number(*posterior.fast_wave_gain, 2);
  for (const auto& [wave, level] : posterior.error_levels) part[name_of(wave)]["error_level"] = json_number(level, 2);
}

Json summary_of(const LogComparison& comparison) {
  const VelocityLog& log = comparison.log;
  const bool overlaps = comparison.thickness > 0.0;
  Json part{{"name", log.name},
            {"quantity", name_of(log.quantity)},
            {"use", log.fitted ? "fit" : "compare"},
            {"compared_m", json_number(comparison.thickness, 3)},
            {"share_inside", comparison.share_inside ? json_number(*comparison.share_inside, 3) : Json()},
            {"mean_difference", overlaps ? json_number(comparison.mean_difference, 3) : Json()},
            {"mean_absolute_difference", overlaps ? json_number(comparison.mean_size, 3) : Json()}};
  for (const auto& [top, bottom, velocity] : log.intervals)
    part["intervals"].push_back(
        {{"top_m", json_number(top, 5)}, {"bottom_m", json_number(bottom, 5)}, {"velocity_m_s", velocity}});
  return part;
}

LogComparison comparison_in(const Json& part) {
  LogComparison comparison{.log = {.name = part.value("name", ""),
                                   .quantity = find_quantity(part.value("quantity", "")).value_or(Quantity::vsv),
                                   .fitted = part.value("use", "") == "fit"},
                           .thickness = number_in(part, "compared_m"),
                           .mean_difference = number_in(part, "mean_difference"),
                           .mean_size = number_in(part, "mean_absolute_difference")};
  if (const auto share = estimate_in(part, "share_inside")) comparison.share_inside = share->value;
  for (const Json& one : part.value("intervals", Json::array()))
    comparison.log.intervals.push_back(
        {number_in(one, "top_m"), number_in(one, "bottom_m"), number_in(one, "velocity_m_s")});
  return comparison;
}

StationResults station_from(const Json& part) {
  StationResults station{.station = number_in(part, "station_m"),
                         .resolved_depth = number_in(part, "resolved_depth_m"),
                         .water_table = estimate_in(part, "water_table_m"),
                         .water_table_given = part.value("water_table_given", false),
                         .water_table_may_be_rock = part.value("water_table_may_be_rock", false),
                         .dry_depth = number_in(part, "dry_to_depth_m"),
                         .judgement = judgement_in(part)};
  read_site_velocity(part, station);
  for (const Json& log : part.value("logs", Json::array())) station.logs.push_back(comparison_in(log));
  for (const Wave wave : {Wave::rayleigh, Wave::love}) {
    if (!part.contains(name_of(wave))) continue;
    const Json& fit = part[name_of(wave)];
    station.waves[wave] = {number_in(fit, "shallowest_m"), number_in(fit, "deepest_m"), number_in(fit, "relative_rms"),
                           number_in(fit, "weighted_misfit")};
    if (const auto share = estimate_in(fit, "explained_fraction"))
      station.waves[wave].explained_fraction = share->value;
  }
  if (part.contains("convergence")) {
    const Json& chains = part["convergence"];
    station.convergence = {number_in(chains, "split_r_hat"), number_in(chains, "effective_samples"),
                           chains.value("chains", 0U), chains.value("models", 0U)};
  }
  return station;
}

}  // namespace

Json summary_of(const InvertedStation& station) {
  const Profile& profile = station.profile;
  Json part{{"station_m", station.window.station}};
  put_judgement(part, profile.judgement);
  part["resolved_depth_m"] = profile.rows.empty() ? 0.0 : profile.rows.back().bottom;
  part["water_table_m"] = Json();
  if (profile.water_table) put_estimate(part, "water_table_m", *profile.water_table);
  if (profile.water_table) part["water_table_given"] = station.data.water_table.has_value();
  if (const auto& found = station.data.refraction.water_table; profile.water_table && found && !found->given) {
    part["water_table_may_be_rock"] = found->may_be_rock;
  }
  if (!profile.water_table && profile.dry_depth > 0.0) {
    part["dry_to_depth_m"] = json_number(profile.dry_depth, 3);
  }
  put_site_velocity(part, profile);
  for (const auto& [wave, fit] : station.inversion.waves) {
    part[name_of(wave)] = {{"shallowest_m", json_number(fit.shallowest, 3)},
                           {"deepest_m", json_number(fit.deepest, 3)},
                           {"relative_rms", json_number(fit.relative_rms, 3)},
                           {"weighted_misfit", json_number(fit.weighted_misfit, 3)}};
    if (fit.explained_fraction) part[name_of(wave)]["explained_fraction"] = json_number(*fit.explained_fraction, 3);
  }
  for (const LogComparison& comparison : profile.logs) part["logs"].push_back(summary_of(comparison));
  if (station.inversion.posterior) put_posterior(part, *station.inversion.posterior);
  return part;
}

void align_water_table(const Json& station, Json& refraction) {
  refraction["water_table_m"] = station.value("water_table_m", refraction["vph_rise_m"]);
  Json& error = refraction["water_table_error_m"] = station.empty() ? refraction["vph_rise_error_m"] : Json();
  if (const std::optional<Estimate> table = estimate_in(station, "water_table_m")) {
    const auto [p05, p95] = table->interval.value_or(Interval());
    error = json_number(0.5 * (p95 - p05) / deviations_to_p95, 2);
  }
}

std::vector<StationResults> stations_from(const Json& inversion) {
  std::vector<StationResults> stations;
  for (const Json& part : inversion.value("stations", Json::array())) stations.push_back(station_from(part));
  return stations;
}

}  // namespace stratawave
