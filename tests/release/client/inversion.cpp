#include <algorithm>
#include <stratawave/inversion/inversion.hpp>
#include <stratawave/inversion/options.hpp>
#include <stratawave/inversion/profile.hpp>

#include "client.hpp"

using namespace stratawave;

namespace {

CLIENT_TEST(inversion_declarations) {
  FIELDS(ReducedTime, FIELD(offset, double), FIELD(time, double), FIELD(error, double));
  FIELDS(StationData, FIELD(picks, std::vector<DispersionPick>),
         FIELD(spreads, std::map<Wave, std::vector<std::vector<double>>>), FIELD(refraction, StationColumn),
         FIELD(first_breaks, std::vector<ReducedTime>), FIELD(water_table, std::optional<double>),
         FIELD(density, DepthColumn), FIELD(layer_depths, std::vector<double>));
  FIELDS(GroundLayer, FIELD(top, double), FIELD(vph, double), FIELD(vsv, double), FIELD(vsh, double),
         FIELD(density, double), FIELD(saturated, bool), FIELD(vpv, double), FIELD(c13, double));
  ALIAS(GroundModel, std::vector<GroundLayer>);
  FUNCTION(layer_at, const GroundLayer&(const GroundModel&, double));
  FUNCTION(elastic_layers, LayeredModel(const GroundModel&, Wave));
  FIELDS(FittedPick, FIELD(pick, DispersionPick), FIELD(mode, int), FIELD(velocity, std::optional<double>),
         FIELD(used, bool));
  FIELDS(WaveFit, FIELD(shallowest, double), FIELD(deepest, double), FIELD(relative_rms, double),
         FIELD(weighted_misfit, double));
  FIELDS(FittedCurve, FIELD(wave, Wave), FIELD(mode, int), FIELD(frequencies, std::vector<double>),
         FIELD(velocities, std::vector<double>));
  FIELDS(ChainConvergence, FIELD(split_r_hat, double), FIELD(effective_samples, double), FIELD(chains, std::size_t),
         FIELD(models, std::size_t));
  FIELDS(PosteriorSummary, FIELD(convergence, ChainConvergence), FIELD(mean_layers, double),
         FIELD(reference_frequency, double), FIELD(inverse_quality, double),
         FIELD(error_levels, std::map<Wave, double>), FIELD(first_break_rms, std::optional<double>),
         FIELD(unsampled_anisotropy, double));
  FIELDS(Inversion, FIELD(best, GroundModel), FIELD(samples, std::vector<GroundModel>),
         FIELD(fits, std::vector<FittedPick>), FIELD(waves, std::map<Wave, WaveFit>), FIELD(diagnostics, Diagnostics),
         FIELD(curves, std::vector<FittedCurve>), FIELD(posterior, std::optional<PosteriorSummary>));
  FUNCTION(invert_station, Inversion(const StationData&, const InversionOptions&));
}

CLIENT_TEST(options_declarations) {
  ENUMERATORS(InversionMethod::separate, InversionMethod::joint);
  FUNCTION(name_of, std::string_view(InversionMethod));
  FIELDS(InversionOptions, FIELD(method, InversionMethod), FIELD(seed, std::uint64_t), FIELD(allow_reversals, bool),
         FIELD(min_vs, std::optional<double>), FIELD(max_vs, std::optional<double>), FIELD(effort, double));
}

CLIENT_TEST(profile_declarations) {
  FIELDS(Interval, FIELD(p05, double), FIELD(p95, double));
  FIELDS(Estimate, FIELD(value, double), FIELD(interval, std::optional<Interval>));
  FIELDS(ProfileRow, FIELD(top, double), FIELD(bottom, double), FIELD(values, std::map<std::string, Estimate>),
         FIELD(drained_method, std::optional<DrainedMethod>), FIELD(flags, std::vector<std::string>));
  FIELDS(Profile, FIELD(rows, std::vector<ProfileRow>), FIELD(water_table, std::optional<Estimate>),
         FIELD(site, std::optional<SiteVelocity>), FIELD(vs30_interval, std::optional<Interval>),
         FIELD(diagnostics, Diagnostics), FIELD(dry_depth, double));
  FUNCTION(profile_quantities, const std::vector<std::string>&());
  FUNCTION(build_profile, Profile(const StationData&, const Inversion&, const StiffnessOptions&));
}

CLIENT_TEST(ground_models_give_their_layers) {
  const GroundModel model{{0, 400, 150, 160, 1800}, {4, 1600, 250, 280, 2000, true}};
  CHECK(layer_at(model, 4).vsv == 250);
  CHECK(elastic_layers(model, Wave::love).at(0).thickness == 4);
  CHECK_NEAR(elastic_layers(model, Wave::love).at(0).stiffness.c66, 1800.0 * 160 * 160);
  static_assert(name_of(InversionMethod::joint) == "joint" && name_of(InversionMethod::separate) == "separate");
}

CLIENT_TEST(a_flat_curve_gives_uniform_ground) {
  StationData data{.water_table = 100};
  for (int frequency = 10; frequency <= 50; frequency += 5)
    data.picks.push_back({.frequency = 1.0 * frequency, .velocity = 186, .error = 2});
  const Inversion inversion = invert_station(data, {.method = InversionMethod::separate});
  CHECK(inversion.fits.size() == data.picks.size() && inversion.waves.at(Wave::rayleigh).relative_rms < 0.02);
  const Profile profile = build_profile(data, inversion, {});
  CHECK_WITHIN(profile.rows.at(0).values.at("vsv_m_s").value, 200, 0.1);
  for (const char* name : {"vph_m_s", "vsv_m_s", "vsh_m_s", "density_kg_m3", "drained_ev_mpa"})
    CHECK(std::ranges::count(profile_quantities(), name) == 1);
}

CLIENT_TEST(no_picks_give_no_ground) { CHECK(invert_station({}).best.empty()); }

}  // namespace
