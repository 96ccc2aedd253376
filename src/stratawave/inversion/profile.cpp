#include "stratawave/inversion/profile.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <span>
#include <utility>

#include "stratawave/core/parallel.hpp"
#include "stratawave/inversion/detail/cross_checks.hpp"
#include "stratawave/inversion/detail/ensemble.hpp"
#include "stratawave/inversion/detail/logs.hpp"
#include "stratawave/inversion/detail/sampled_layers.hpp"
#include "stratawave/inversion/detail/site_estimate.hpp"
#include "stratawave/inversion/layer_table.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/stiffness/columns.hpp"

namespace stratawave {
namespace {

/// The depth, m, down to which each thing is measured; 0 if it is not.
struct Reach {
  double vsv = 0.0;
  double vsh = 0.0;
  double vph = 0.0;
  double saturation = 0.0;
  double thinnest = HUGE_VAL;  ///< Above this, no wavelength is short enough to see layering.
};

Reach reach_of(const StationData& data, const Inversion& inversion) {
  Reach reach{.vph = data.refraction.velocity.empty() ? 0.0 : data.refraction.resolved_depth,
              .saturation = data.water_table || data.refraction.water_table ? HUGE_VAL : data.refraction.dry_depth};
  for (const auto& [wave, fit] : inversion.waves) {
    (wave == Wave::rayleigh ? reach.vsv : reach.vsh) = fit.deepest;
    reach.thinnest = std::min(reach.thinnest, fit.shallowest);
  }
  // S first breaks can show a stiff layer under the soil that traps the Love waves.
  if (reach.vsh > 0.0 && inversion.posterior && inversion.posterior->shear_break_rms &&
      !inversion.diagnostics.has("first_breaks_conflict"))
    reach.vsh = std::max(reach.vsh, data.shear_refraction.resolved_depth);
  return reach;
}

double to_centimetre(double depth) { return std::round(100.0 * depth) / 100.0; }

/// Rows between the given depths.
std::vector<ProfileRow> rows_between(const std::vector<double>& depths, double bottom) {
  std::set<double> edges{0.0, to_centimetre(bottom)};
  for (const double depth : depths) {
    if (depth < bottom) edges.insert(to_centimetre(depth));
  }
  std::vector<ProfileRow> rows;
  for (auto edge = edges.begin(); std::next(edge) != edges.end(); ++edge) rows.push_back({*edge, *std::next(edge)});
  return rows;
}

std::vector<ProfileRow> refraction_rows(const StationColumn& refraction) {
  std::vector<double> depths = numbers_of(refraction.velocity, &DepthStep::top);
  std::vector<ProfileRow> rows = rows_between(depths, depths.empty() ? 0.0 : refraction.resolved_depth);
  for (ProfileRow& row : rows) row[Quantity::vph] = {value_at(refraction.velocity, row.middle())};
  return rows;
}

void flag_unreached(ProfileRow& row, double depth, const Reach& reach) {
  if (depth > reach.vsv) row.add(RowFlag::vsv_assumed);
  if (depth > reach.vsh) row.add(RowFlag::vsh_assumed);
  if (depth > reach.vph) row.add(RowFlag::vph_assumed);
}

void flag_assumptions(ProfileRow& row, const StationData& data, const Reach& reach) {
  const double depth = row.middle();
  flag_unreached(row, depth, reach);
  if (data.density.empty()) row.add(RowFlag::density_assumed);
  if (depth < reach.thinnest) row.add(RowFlag::thin_layers_unresolved);
}

void fill_row(ProfileRow& row, GroundLayer layer, const StationData& data, const Reach& reach,
              const StiffnessOptions& options) {
  const double depth = row.middle();
  const auto flag = [&](bool condition, RowFlag name) {
    if (condition) row.add(name);
    return condition;
  };
  flag_assumptions(row, data, reach);
  if (depth > reach.vsv) layer.vsv = layer.vsh;
  if (depth > reach.vsh) layer.vsh = layer.vsv;
  flag(depth <= reach.vph && layer.vph > 1.001 * value_at(data.refraction.velocity, depth), RowFlag::vph_raised);
  // Isotropic models that misplace their boundaries differently show ratios that no tested soil has.
  flag(!is_calibrated_shear_ratio(std::pow(layer.vsh / layer.vsv, 2)), RowFlag::anisotropy_unresolved);
  const bool blind = flag(depth > reach.saturation && !is_rock(std::nullopt, layer.vsv), RowFlag::water_table_unknown);

  const Moduli moduli = moduli_from_velocities(
      {blind ? std::nullopt : std::optional(layer.vph), layer.vsv, layer.vsh, layer.density, layer.saturated}, options);
  row[Quantity::vph] = {layer.vph};
  row[Quantity::vsv] = {layer.vsv};
  row[Quantity::vsh] = {layer.vsh};
  row[Quantity::density] = {layer.density};
  for (const StiffnessColumn& column : stiffness_columns()) {
    if (const auto value = column.value(moduli)) row[column.quantity] = {*value};
  }
  row.drained_method = moduli.method;
  std::copy_if(moduli.flags.begin(), moduli.flags.end(), std::back_inserter(row.flags),
               [](const std::string& name) { return name != name_of(RowFlag::vph_unknown); });
}

using Sentence = std::pair<RowFlag, const char*>;

constexpr std::array<Sentence, 5> usual_assumptions{
    {{RowFlag::anisotropy_unresolved,
      "Where V_SH/V_SV is below 0.79 or above 1.3, the two curves' models disagree more than soil does. Trust neither "
      "the ratio nor the drained moduli there; the other methods are made for this."},
     {RowFlag::vsv_assumed, "Where no Rayleigh wave reaches, V_SV is taken equal to V_SH; Vs30 rests on that too."},
     {RowFlag::vph_assumed,
      "Where no first break reaches, V_PH is assumed: that of the deepest refractor, or of a Poisson ratio near 0.3 "
      "with pore water (about 1500 m/s) below the water table, whichever is more."},
     {RowFlag::water_table_unknown,
      "Where nothing shows whether the ground is saturated, the drained moduli of soil are `calibrated`. "
      "`water_table_m` settles it."},
     {RowFlag::thin_layers_unresolved, "Above a third of the shortest wavelength, the velocities are an average."}}};

/// These go before the usual ones for a profile made from samples.
constexpr std::array<Sentence, 6> sampled_assumptions{
    {{RowFlag::vsv_assumed,
      "Where no Rayleigh wave reaches, V_SV is not measured: it follows V_SH, and the intervals allow for the "
      "anisotropy of usual soils. Vs30 rests on that too."},
     {RowFlag::vsh_assumed,
      "Where no Love wave reaches, V_SH is not measured: it follows V_SV, and the intervals allow for the anisotropy "
      "of usual soils."},
     {RowFlag::vph_assumed,
      "Where no first break reaches, V_PH is assumed: that of a drained Poisson ratio like the one above (or near "
      "0.3), with pore water (about 1500 m/s) below the water table."},
     {RowFlag::anisotropy_unresolved,
      "At some depths the curves do not measure V_SH/V_SV. The value there is that of the ground above, or isotropy, "
      "and its interval is the scatter of usual soils."},
     {RowFlag::saturation_uncertain,
      "Near the water table the ground may be dry or saturated. The moduli are those of the likelier state."},
     {RowFlag::drained_at_undrained_limit,
      "Where over 5% of the samples give no drained solid by the chosen method, they are counted at the undrained "
      "moduli, which then end the interval."}}};

bool assume_from(std::span<const Sentence> sentences, const std::string& flag, Diagnostics& diagnostics) {
  const auto found =
      std::ranges::find_if(sentences, [&](const Sentence& sentence) { return flag == name_of(sentence.first); });
  if (found != sentences.end()) diagnostics.assume(flag, found->second);
  return found != sentences.end();
}

void explain(const ProfileRow& row, bool sampled, const StiffnessOptions& options, Diagnostics& diagnostics) {
  for (const std::string& flag : row.flags) {
    if (sampled && assume_from(sampled_assumptions, flag, diagnostics)) continue;
    explain_stiffness_flag(flag, diagnostics);
    assume_from(usual_assumptions, flag, diagnostics);
    if (flag == name_of(RowFlag::vph_raised)) {
      diagnostics.warn(flag,
                       "At some depths the refraction's V_PH is too low for the shear velocity found, and was "
                       "raised to that of a Poisson ratio of 0. Look at the first breaks.");
    }
  }
  if (row.drained_method) explain_drained_method(*row.drained_method, options, diagnostics);
}

std::optional<Estimate> water_table_of(const StationData& data) {
  if (data.water_table) return Estimate{*data.water_table};
  if (!data.refraction.water_table) return std::nullopt;
  const WaterTable& found = *data.refraction.water_table;
  const double margin = deviations_to_p95 * found.error;
  return Estimate{found.depth, Interval{std::max(0.0, found.depth - margin), found.depth + margin}};
}

std::vector<ProfileRow> best_model_rows(const StationData& data, const Inversion& inversion,
                                        const StiffnessOptions& options) {
  const Reach reach = reach_of(data, inversion);
  std::vector<double> depths{reach.vsv, reach.vsh, reach.vph, reach.saturation, reach.thinnest};
  for (const GroundLayer& layer : inversion.best) depths.push_back(layer.top);
  std::vector<ProfileRow> rows = rows_between(depths, std::max(reach.vsv, reach.vsh));
  for (ProfileRow& row : rows) fill_row(row, layer_at(inversion.best, row.middle()), data, reach, options);
  return rows;
}

/// Whether most samples, or else the best model, have rock just under a depth.
bool has_rock_under(const Inversion& inversion, double depth) {
  constexpr double just_under = 1.2;
  const GroundModel draws = inversion.samples.empty()
                                ? GroundModel{layer_at(inversion.best, just_under * depth)}
                                : detail::draws_between(inversion, just_under * depth, just_under * depth);
  return 2 * std::ranges::count_if(draws, [](auto& layer) { return is_rock(layer.vph, layer.vsv); }) >
         std::ssize(draws);
}

/// The station's one water table, from the samples unless it is given, and how deep saturation is then known. Returns
/// where V_PH rises to that of water, whether or not that is a water table.
std::optional<Estimate> settle_water_table(Profile& profile, const StationData& data, const Inversion& inversion,
                                           Reach& reach) {
  if (data.water_table) return profile.water_table;
  // Curves alone hardly feel the water table, so the samples' depth counts only where first breaks reach it.
  std::optional<Estimate> rise =
      detail::sampled_water_table(inversion.samples, std::max({reach.vsv, reach.vsh, reach.vph}));
  if (rise && rise->value > reach.saturation) rise.reset();
  const bool on_rock = rise && has_rock_under(inversion, rise->value);
  profile.water_table = data.refraction.water_table && !on_rock ? rise : std::nullopt;
  if (profile.water_table) {
    reach.saturation = HUGE_VAL;
    return rise;
  }
  if (rise && !on_rock) {
    // The model knows no other way to a high V_PH than pore water, so without a jump this is no finding.
    profile.diagnostics.warn("water_table_unclear",
                             "The model needs a V_PH like that of saturated soil at some depths where the first "
                             "breaks show no water table. That ground may be wet or weathered rock; it is flagged "
                             "`water_table_unknown`. Give `water_table_m` if it is known.");
  }
  profile.dry_depth = reach.saturation = std::min(rise ? rise->value : reach.saturation, reach.vph);
  return rise;
}

void add_sampled_rows(Profile& profile, const StationData& data, const Inversion& inversion,
                      const StiffnessOptions& options) {
  Reach reach = reach_of(data, inversion);
  const std::optional<Estimate> rise = settle_water_table(profile, data, inversion, reach);
  const auto fill = [&](ProfileRow& row, GroundModel draws) {
    flag_assumptions(row, data, reach);
    detail::summarise_samples(row, std::move(draws), inversion,
                              {row.middle() <= reach.saturation, !data.density.empty()}, options);
  };
  const std::vector<double> edges =
      detail::ensemble_edges(inversion, std::max(reach.vsv, reach.vsh), profile.water_table);
  profile.rows = rows_between(edges, edges.back());
  parallel_for(profile.rows.size(), [&](std::size_t i) {
    fill(profile.rows[i], detail::draws_between(inversion, profile.rows[i].top, profile.rows[i].bottom));
  });

  // A layer also ends where one wave does, if the other goes much deeper.
  constexpr double much_shallower = 0.6;
  std::vector<double> given = data.layer_depths;
  if (const double both = std::min(reach.vsv, reach.vsh); both < much_shallower * edges.back()) given.push_back(both);
  const std::vector<detail::CommonLayer> layers = detail::common_layers(inversion, edges.back(), rise, given);
  for (std::size_t i = 0; i < layers.size(); ++i) {
    ProfileRow layer{.top = to_centimetre(layers[i].top.value),
                     .bottom = to_centimetre(i + 1 < layers.size() ? layers[i + 1].top.value : edges.back()),
                     .top_interval = layers[i].top.interval};
    if (layer.top_interval) layer.top_interval->p95 = std::min(layer.top_interval->p95, edges.back());
    if (layer.bottom <= layer.top) continue;
    fill(profile.layers.emplace_back(layer), detail::draws_of_layer(inversion, layers[i].means));
    // The two waves never end at quite one depth, so a layer's last fifth may lie beyond one.
    constexpr double measured_share = 0.8;
    flag_unreached(profile.layers.back(), std::lerp(layer.top, layer.bottom, measured_share), reach);
  }
}

}  // namespace

const std::vector<std::string>& profile_quantities() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> all;
    for (const Quantity given : {Quantity::vph, Quantity::vsv, Quantity::vsh, Quantity::density})
      all.emplace_back(name_of(given));
    for (const StiffnessColumn& column : stiffness_columns()) all.emplace_back(name_of(column.quantity));
    all.emplace_back(name_of(Quantity::damping_ratio));
    return all;
  }();
  return names;
}

Profile build_profile(const StationData& data, const Inversion& inversion, const StiffnessOptions& options) {
  if (inversion.without_first_breaks && !data.refraction.velocity.empty()) {
    StationData rest = data;
    detail::forget_first_breaks(rest);
    return build_profile(rest, inversion, options);
  }
  Profile profile{.water_table = water_table_of(data),
                  .diagnostics = inversion.diagnostics,
                  .dry_depth = data.refraction.dry_depth,
                  .judgement = judge_station(data, inversion)};
  if (inversion.best.empty() || profile.judgement.withholds()) {
    profile.rows = refraction_rows(data.refraction);
    profile.diagnostics.assumptions.clear();
    if (data.earlier_findings.has("components_swapped")) {
      // What was picked as P is the shear wave.
      profile.rows.clear();
      profile.dry_depth = 0.0;
      if (!data.water_table) profile.water_table.reset();
    }
  } else {
    const bool sampled = !inversion.samples.empty();
    if (sampled) {
      add_sampled_rows(profile, data, inversion, options);
    } else {
      profile.rows = best_model_rows(data, inversion, options);
      if (!data.water_table && profile.water_table && has_rock_under(inversion, profile.water_table->value))
        profile.dry_depth = std::exchange(profile.water_table, std::nullopt)->value;
    }
    for (const ProfileRow& row : profile.rows) explain(row, sampled, options, profile.diagnostics);
    detail::add_site_estimate(inversion, profile);
    StationData checked = data;
    Diagnostics of_logs;
    detail::compare_logs(data, profile, of_logs);
    profile.diagnostics.append(of_logs);
    checked.earlier_findings.append(of_logs);
    profile.judgement = judge_station(checked, inversion);
  }
  if (profile.layers.empty()) profile.layers = condense_profile(profile.rows, most_table_layers);
  const Verdict verdict = profile.judgement.verdict;
  for (std::vector<ProfileRow>* rows : {&profile.rows, &profile.layers}) {
    for (ProfileRow& row : *rows) {
      if (verdict != Verdict::sound)
        row.add(verdict == Verdict::doubtful ? RowFlag::station_doubtful : RowFlag::station_unusable);
    }
  }
  return profile;
}

}  // namespace stratawave
