#include "stratawave/passive/detail/plane_waves.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace stratawave::detail {
namespace {

constexpr double phase_between_directions = 1.6;  // rad, across the array at the largest wavenumber.
constexpr double fewest_directions = 36.0;
constexpr double most_directions = 96.0;
constexpr double capon_loading = 0.01;  // Added to the diagonal, of its own size.

/// Minimises x'Gx - 2 b'x for x >= 0, by the active sets of Lawson and Hanson (1974).
std::vector<double> nonnegative_solution(const Matrix& gram, const std::vector<double>& right) {
  const double damping = 1e-7 * gram[0][0];
  std::vector<double> x(right.size());
  std::vector<std::size_t> active;
  const auto solve_active = [&] {
    Matrix part(active.size());
    std::vector<double> own;
    for (std::size_t i = 0; i < active.size(); ++i) {
      for (const std::size_t j : active) part[i].push_back(gram[active[i]][j]);
      own.push_back(right[active[i]]);
    }
    return Cholesky(part, damping).solve(own);
  };
  for (std::size_t round = 0; round < 2 * right.size(); ++round) {
    std::vector<double> pulls = right;
    for (const std::size_t j : active) pulls = add_scaled(std::move(pulls), -x[j], gram[j]);
    for (const std::size_t j : active) pulls[j] = 0.0;
    const auto strongest = std::ranges::max_element(pulls);
    if (*strongest <= 10.0 * damping) break;
    active.push_back(static_cast<std::size_t>(strongest - pulls.begin()));
    for (double reach = 0.0; reach < 1.0 && !active.empty();) {
      const std::vector<double> free = solve_active();
      reach = 1.0;
      for (std::size_t i = 0; i < active.size(); ++i) {
        if (free[i] < 0.0) reach = std::min(reach, x[active[i]] / (x[active[i]] - free[i]));
      }
      for (std::size_t i = 0; i < active.size(); ++i) {
        const double moved = std::lerp(x[active[i]], free[i], reach);
        x[active[i]] = moved > 1e-12 || free[i] > 0.0 ? moved : 0.0;
      }
      if (reach < 1.0) std::erase_if(active, [&](std::size_t j) { return x[j] == 0.0; });
    }
  }
  return x;
}

}  // namespace

PlaneWaves::PlaneWaves(std::span<const NoiseSensor> sensors, bool straight, double largest_wavenumber) {
  double radius = 0.0;
  for (const NoiseSensor& sensor : sensors)
    radius = std::max(radius, std::hypot(sensor.east - sensors[0].east, sensor.north - sensors[0].north));
  // The two sides of a line look alike, so half the horizon does for it.
  const double horizon = straight ? std::numbers::pi : 2.0 * std::numbers::pi;
  const auto count = static_cast<std::size_t>(
      std::clamp(horizon * radius * largest_wavenumber / phase_between_directions, fewest_directions, most_directions));
  for (std::size_t i = 0; i < count; ++i) {
    const double azimuth =
        axis_of(sensors).azimuth + horizon * (static_cast<double>(i) + 0.5) / static_cast<double>(count);
    azimuths_.push_back(azimuth);
    std::vector<double>& along = distances_.emplace_back();
    for (const NoiseSensor& sensor : sensors)
      along.push_back(sensor.east * std::cos(azimuth) + sensor.north * std::sin(azimuth));
  }
  if (!straight) return;
  // From either end: along the line, within 30 degrees of it, and from the whole half of the horizon.
  for (const std::size_t width : {std::size_t{1}, count / 6, count / 2}) {
    std::vector<double> powers(count);
    std::fill_n(powers.begin(), width, 1.0 / static_cast<double>(width));
    mixtures_.push_back(powers);
    mixtures_.emplace_back(powers.rbegin(), powers.rend());
  }
}

void PlaneWaves::add_ring(double wavenumber, std::optional<double> turn, std::vector<Steering>& waves) const {
  for (std::size_t i = 0; i < azimuths_.size(); ++i) {
    Steering& wave = waves.emplace_back();
    if (turn) wave.polarisation = {std::cos(azimuths_[i] + *turn), std::sin(azimuths_[i] + *turn)};
    for (const double distance : distances_[i]) {
      wave.cosines.push_back(std::cos(wavenumber * distance));
      wave.sines.push_back(-std::sin(wavenumber * distance));
    }
  }
}

WaveShare PlaneWaves::fit(const Coherency& coherency, double wavenumber, std::optional<double> rayleigh) const {
  const std::size_t components = coherency.components;
  const std::size_t sensors = coherency.size / components;
  std::vector<Steering> waves;
  add_ring(wavenumber, components == 2 ? std::optional(0.5 * std::numbers::pi) : std::nullopt, waves);
  if (rayleigh) add_ring(*rayleigh, 0.0, waves);
  // Each sensor has noise of its own, so only the pairs of different sensors count.
  double squares = 1e-300;
  std::vector<double> right(waves.size());
  for (std::size_t row = 0; row < coherency.size; ++row) {
    const std::size_t one = row / components;
    for (std::size_t column = (one + 1) * components; column < coherency.size; ++column) {
      const std::size_t other = column / components;
      const std::complex<double> value = 2.0 * coherency.at(row, column);
      squares += 0.5 * std::norm(value);
      const std::array axes{row % components, column % components};
      for (std::size_t j = 0; j < waves.size(); ++j) {
        const auto& [cosines, sines, polarisation] = waves[j];
        right[j] += polarisation[axes[0]] * polarisation[axes[1]] *
                    (value.real() * (cosines[one] * cosines[other] + sines[one] * sines[other]) +
                     value.imag() * (sines[one] * cosines[other] - cosines[one] * sines[other]));
      }
    }
  }
  Matrix gram(waves.size(), std::vector<double>(waves.size()));
  for (std::size_t a = 0; a < waves.size(); ++a) {
    for (std::size_t b = a; b < waves.size(); ++b) {
      double real = 0.0;
      double imaginary = 0.0;
      for (std::size_t i = 0; i < sensors; ++i) {
        real += waves[a].cosines[i] * waves[b].cosines[i] + waves[a].sines[i] * waves[b].sines[i];
        imaginary += waves[a].cosines[i] * waves[b].sines[i] - waves[a].sines[i] * waves[b].cosines[i];
      }
      const double alike =
          waves[a].polarisation[0] * waves[b].polarisation[0] + waves[a].polarisation[1] * waves[b].polarisation[1];
      gram[a][b] = gram[b][a] = alike * alike * (real * real + imaginary * imaginary - static_cast<double>(sensors));
    }
  }
  if (!mixtures_.empty()) {
    Matrix mixed;
    for (const std::vector<double>& mixture : mixtures_)
      mixed.push_back(transposed_times(mixtures_, transposed_times(gram, mixture)));
    gram = std::move(mixed);
    right = transposed_times(mixtures_, right);
  }
  const std::vector<double> powers = nonnegative_solution(gram, right);
  const auto own_end = rayleigh ? powers.begin() + std::ssize(azimuths_) : powers.end();
  return {(2.0 * dot(powers, right) - dot(powers, transposed_times(gram, powers))) / squares,
          std::accumulate(powers.begin(), own_end, 0.0) / std::accumulate(powers.begin(), powers.end(), 1e-300),
          static_cast<std::size_t>(std::ranges::count_if(powers, [](double power) { return power > 0.0; }))};
}

double PlaneWaves::capon_peak(const Coherency& coherency, std::span<const double> wavenumbers) const {
  // A Hermitian matrix acts on the real and the imaginary parts as a symmetric one of twice its size.
  const std::size_t size = coherency.size;
  Matrix real(2 * size, std::vector<double>(2 * size));
  for (std::size_t row = 0; row < size; ++row) {
    for (std::size_t column = 0; column < size; ++column) {
      real[row][column] = real[row + size][column + size] = coherency.at(row, column).real();
      real[column][row + size] = real[row + size][column] = coherency.at(row, column).imag();
    }
  }
  // Pairs with gaps of their own can leave the matrix a little short of positive.
  Cholesky factor(real, capon_loading);
  for (double loading = capon_loading; !factor.is_positive_definite() && loading < 100.0;)
    factor = Cholesky(real, loading *= 4.0);
  std::pair<double, double> best{HUGE_VAL, wavenumbers.front()};
  for (const double wavenumber : wavenumbers) {
    std::vector<Steering> waves;
    add_ring(wavenumber, coherency.components == 2 ? std::optional(0.5 * std::numbers::pi) : std::nullopt, waves);
    for (const auto& [cosines, sines, polarisation] : waves) {
      std::vector<double> steering(2 * size);
      for (std::size_t i = 0; i < size; ++i) {
        steering[i] = polarisation[i % coherency.components] * cosines[i / coherency.components];
        steering[i + size] = polarisation[i % coherency.components] * sines[i / coherency.components];
      }
      steering = factor.solve_lower(std::move(steering));
      best = std::min(best, {dot(steering, steering), wavenumber});
    }
  }
  return best.second;
}

}  // namespace stratawave::detail
