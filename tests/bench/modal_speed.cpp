// Times the modal solver on one thread, in CPU time: modal_speed [--json] [SECONDS]
//
// The soils have six isotropic layers that stiffen with depth, because other solvers can do those too. With --json it
// prints the soils and their fundamental curves as well, for modal_peers.py.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <functional>
#include <string>

#include "stratawave/modes/modal_response.hpp"
#include "stratawave/modes/phase_velocity.hpp"
#include "stratawave/numerics/random.hpp"

namespace {

using namespace stratawave;

constexpr std::size_t soil_count = 200;
constexpr int frequency_count = 60;

/// `change` scales each layer's V_S by about that fraction, as a sampler's proposal would.
LayeredModel bench_soil(std::size_t seed, double change) {
  Random random(seed);
  LayeredModel model;
  double vs = random.uniform(100.0, 200.0);
  for (int layer = 0; layer < 6; ++layer) {
    const double thickness = random.uniform(1.0, 3.0 + layer);
    const double vp = vs * random.uniform(1.7, 3.0);
    model.push_back(isotropic_layer(thickness, vp, vs * (1.0 + change * random.normal()), 1750.0 + 60.0 * layer));
    vs *= random.uniform(1.1, 1.45);
  }
  return model;
}

/// Microseconds for one soil, in the fastest of repeated passes over all of them.
double time_per_soil(double seconds, const std::function<void(std::size_t)>& solve) {
  const auto now = [] { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; };
  double best = HUGE_VAL;
  const double end = now() + seconds;
  do {
    const double start = now();
    for (std::size_t soil = 0; soil < soil_count; ++soil) solve(soil);
    best = std::min(best, now() - start);
  } while (now() < end);
  return 1e6 * best / soil_count;
}

struct Workload {
  std::vector<double> frequencies;
  std::vector<LayeredModel> soils;
  double seconds = 0.3;
};

void print_table(const Workload& work) {
  fmt::print("Microseconds for {} frequencies and six layers\n{:<34}{:>10}{:>10}\n", frequency_count, "", "Rayleigh",
             "Love");
  const auto row = [&](const char* name, int modes, ModalOptions options, bool guessed, bool amplitudes) {
    fmt::print("{:<34}", name);
    for (const Wave wave : {Wave::rayleigh, Wave::love}) {
      std::vector<std::vector<ModalCurve>> guesses(soil_count);
      for (std::size_t soil = 0; guessed && soil < soil_count; ++soil) {
        guesses[soil] = modal_curves(bench_soil(soil, 0.01), wave, modes, work.frequencies);
      }
      fmt::print("{:>10.1f}", time_per_soil(work.seconds, [&](std::size_t soil) {
                   const auto curves =
                       modal_curves(work.soils[soil], wave, modes, work.frequencies, options, guesses[soil]);
                   if (amplitudes) (void)modal_amplitudes(work.soils[soil], wave, work.frequencies, curves);
                 }));
    }
    fmt::print("\n");
  };
  row("fundamental", 1, {}, false, false);
  row("  scalar reference", 1, {.vectorised = false}, false, false);
  row("  with guesses", 1, {}, true, false);
  row("  with guesses, tolerance 1e-3", 1, {.tolerance = 1e-3}, true, false);
  row("three modes", 3, {}, false, false);
  row("  with guesses, tolerance 1e-3", 3, {.tolerance = 1e-3}, true, false);
  row("  the same, with amplitudes", 3, {.tolerance = 1e-3}, true, true);
  row("six modes", 6, {}, false, false);
}

void print_json(const Workload& work) {
  std::vector<std::vector<std::vector<double>>> soils;
  for (const LayeredModel& model : work.soils) {
    soils.emplace_back();
    for (const auto& [thickness, density, stiffness] : model) {
      soils.back().push_back(
          {thickness, std::sqrt(stiffness.c11 / density), std::sqrt(stiffness.c44 / density), density});
    }
  }
  fmt::print(R"({{"frequencies": {}, "soils": {})", work.frequencies, soils);
  for (const Wave wave : {Wave::rayleigh, Wave::love}) {
    const auto solve = [&](std::size_t soil) { return phase_velocities(work.soils[soil], wave, 0, work.frequencies); };
    std::vector<std::vector<double>> curves(soil_count);
    for (std::size_t soil = 0; soil < soil_count; ++soil) {
      for (const auto& velocity : solve(soil)) curves[soil].push_back(velocity.value());
    }
    fmt::print(R"(, "{}": {{"microseconds": {}, "curves": {}}})", name_of(wave), time_per_soil(work.seconds, solve),
               curves);
  }
  fmt::print("}}\n");
}

}  // namespace

int main(int argc, char** argv) {
  Workload work;
  bool as_json = false;
  for (const std::string argument : std::span(argv, argc).subspan(1)) {
    if (argument == "--json") {
      as_json = true;
    } else if (work.seconds = std::strtod(argument.c_str(), nullptr); !(work.seconds > 0.0)) {
      fmt::print(stderr, "Usage: modal_speed [--json] [SECONDS]\n");
      return 2;
    }
  }
  for (int i = 0; i < frequency_count; ++i)
    work.frequencies.push_back(5.0 * std::pow(16.0, i / (frequency_count - 1.0)));
  for (std::size_t soil = 0; soil < soil_count; ++soil) work.soils.push_back(bench_soil(soil, 0.0));
  as_json ? print_json(work) : print_table(work);
  return 0;
}
