// Prints the nanoseconds that the surface compliance takes for each layer and wavenumber, on one thread: the least
// of several rounds, since other work only adds to a time.
// release_compare.py also compiles this against the first release, with FIRST_RELEASE defined.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <iostream>
#include <numbers>

#ifdef FIRST_RELEASE
#include "stratawave/inversion/detail/wavefield.hpp"
#else
#include "stratawave/wavefield/compliance.hpp"
#endif

int main() {
  using namespace stratawave;
  constexpr double frequency = 20.0;
  constexpr double inverse_quality = 0.04;
  constexpr int repeats = 100;
  constexpr int rounds = 30;
  const LayeredModel model{isotropic_layer(1.5, 280, 140, 1750), isotropic_layer(1.5, 330, 170, 1800),
                           isotropic_layer(3, 1550, 190, 2000),  isotropic_layer(4, 1600, 250, 2000),
                           isotropic_layer(6, 1650, 300, 2050),  isotropic_layer(0, 1750, 380, 2100)};
  std::vector<double> wavenumbers(256);
  for (std::size_t i = 0; i < wavenumbers.size(); ++i) wavenumbers[i] = 0.008 * static_cast<double>(i + 1);
#ifdef FIRST_RELEASE
  const auto work = [&] {
    for (const double k : wavenumbers) (void)detail::surface_compliance(model, inverse_quality, frequency, k);
  };
#else
  DampedModel damped;
  for (const ElasticLayer& layer : model) damped.push_back({layer, inverse_quality});
  SurfaceCompliance result;
  const auto work = [&] { surface_compliance(damped, {}, 2 * std::numbers::pi * frequency, wavenumbers, {}, result); };
#endif
  double least = HUGE_VAL;
  for (int round = 0; round < rounds; ++round) {
    const auto start = std::chrono::steady_clock::now();
    for (int i = 0; i < repeats; ++i) work();
    least = std::min(least, std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count());
  }
  std::cout << least / static_cast<double>(repeats * model.size() * wavenumbers.size()) << '\n';
}
