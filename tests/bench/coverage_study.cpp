// How often the joint inversion's 90% intervals hold the truth, over random soils with noisy curves.
//
//     coverage_study [models = 50] [effort = 1] [seed = 1]
//
// Neither the soils nor the noise are drawn from the inversion's own prior or error model.

#include <fmt/format.h>

#include <map>
#include <string>
#include <utility>

#include "../inversion/joint_soils.hpp"
#include "stratawave/core/parallel.hpp"
#include "stratawave/inversion/profile.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

/// Two to six layers, one in eight softer than that above; dry throughout in a third of the soils.
GroundModel random_ground(Random& random) {
  const std::size_t count = 2 + random.index(5);
  const std::size_t first_wet = random.uniform() < 0.33 ? count : 1 + random.index(std::min<std::size_t>(2, count - 1));
  const double site_anisotropy = random.uniform(0.92, 1.12);
  const double site_poisson = random.uniform(0.18, 0.35);
  const double site_density = random.uniform(0.93, 1.07);
  std::vector<soils::Soil> layers;
  double top = 0.0;
  double vsv = random.uniform(110.0, 240.0);
  for (std::size_t i = 0; i < count; ++i) {
    const bool wet = i >= first_wet;
    layers.push_back({top, vsv, site_anisotropy * random.uniform(0.93, 1.07),
                      (wet ? 2000.0 : 1800.0) * site_density * random.uniform(0.94, 1.06),
                      wet ? random.uniform(1450.0, 1750.0) : 0.0, site_poisson + random.uniform(-0.07, 0.07),
                      std::exp(0.12 * random.normal())});
    top += (random.uniform(1.0, 3.0) + random.uniform(0.0, 0.7) * top) * std::sqrt(5.0 / static_cast<double>(count));
    const bool reverses = i + 2 < count && random.uniform() < 0.125;
    vsv *= reverses ? random.uniform(0.8, 0.95) : random.uniform(1.08, 1.5);
  }
  return soils::ground_of(layers);
}

/// Stated errors grow from 1% to 4% with wavelength, and are wrong by up to a factor of 1.5. Nine tenths of the
/// variance is correlated, over a length in ln(frequency) that differs from soil to soil.
void add_noise(StationData& data, Random& random) {
  const double level = std::pow(1.5, random.uniform(-1.0, 1.0));
  const double correlation = std::exp(-std::log(1.08) / random.uniform(0.2, 0.8));
  double noise = random.normal();
  Wave wave = Wave::rayleigh;
  for (DispersionPick& pick : data.picks) {
    const double kept = pick.wave == std::exchange(wave, pick.wave) ? correlation : 0.0;
    noise = kept * noise + std::sqrt(1.0 - kept * kept) * random.normal();
    pick.error = pick.velocity * std::hypot(0.01, 0.04 * pick.wavelength() / 50.0);
    pick.velocity += level * pick.error * (std::sqrt(0.9) * noise + std::sqrt(0.1) * random.normal());
  }
  const double delay = 5e-4 * random.normal();
  const double stretch = 1.0 + 0.015 * random.normal();
  for (ReducedTime& pick : data.first_breaks) pick.time = stretch * pick.time + delay + pick.error * random.normal();
}

/// For each quantity, the share of the profile's depth over which the interval holds the truth.
std::map<std::string, double> coverage_of(const GroundModel& truth, const Profile& profile) {
  std::map<std::string, double> shares;
  for (const ProfileRow& row : profile.rows) {
    const GroundLayer& layer = layer_at(truth, 0.5 * (row.top + row.bottom));
    const std::map<std::string, double> values{{"vsv_m_s", layer.vsv},
                                               {"vsh_m_s", layer.vsh},
                                               {"vph_m_s", layer.vph},
                                               {"shear_anisotropy", layer.vsh / layer.vsv},
                                               {"gvh_mpa", 1e-6 * layer.density * layer.vsv * layer.vsv}};
    for (const auto& [name, value] : values) {
      const Interval interval = *row.values.at(name).interval;
      const bool holds = interval.p05 <= value && value <= interval.p95;
      shares[name] += holds ? (row.bottom - row.top) / profile.rows.back().bottom : 0.0;
    }
  }
  const Interval vs30 = *profile.vs30_interval;
  DepthColumn vsv;
  for (const GroundLayer& layer : truth) vsv.push_back({layer.top, layer.vsv});
  shares["vs30_m_s"] = std::clamp(harmonic_mean(vsv, 0, 30), vs30.p05, vs30.p95) == harmonic_mean(vsv, 0, 30) ? 1 : 0;
  return shares;
}

void run_study(std::size_t count, double effort, std::uint64_t seed) {
  std::vector<std::map<std::string, double>> results(count);
  std::vector<double> samples(count);
  parallel_for(count, [&](std::size_t i) {
    Random random(seed, i);
    const GroundModel truth = random_ground(random);
    StationData data = soils::data_of(truth);
    add_noise(data, random);
    const Inversion inversion = invert_station(data, {.seed = seed + i, .effort = effort});
    results[i] = coverage_of(truth, build_profile(data, inversion, {}));
    samples[i] = inversion.posterior->convergence.effective_samples;
    fmt::print(stderr, "soil {}: {} layers, V_SV held over {:.0f}%, {:.0f} effective samples\n", i + 1, truth.size(),
               100.0 * results[i]["vsv_m_s"], samples[i]);
  });
  fmt::print("{} soils at effort {:g}; median of {:.0f} effective samples\n", count, effort, median(samples));
  for (const auto& [name, first] : results.front()) {
    std::vector<double> shares;
    shares.reserve(count);
    for (const auto& result : results) shares.push_back(result.at(name));
    const double share = mean(shares);
    for (double& each : shares) each -= share;
    fmt::print("{:<17}{:5.1f}% inside, standard error {:.1f}\n", name, 100.0 * share,
               100.0 * root_mean_square(shares) / std::sqrt(static_cast<double>(count)));
  }
}

}  // namespace
}  // namespace stratawave

int main(int count, char** arguments) try {
  stratawave::run_study(count > 1 ? std::max(1UL, std::stoul(arguments[1])) : 50,
                        count > 2 ? std::stod(arguments[2]) : 1.0, count > 3 ? std::stoul(arguments[3]) : 1);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\nusage: coverage_study [models] [effort] [seed]\n", error.what());
  return 2;
}
