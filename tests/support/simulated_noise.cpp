#include "support/simulated_noise.hpp"

#include <cmath>
#include <cstring>
#include <numbers>

#include "stratawave/numerics/random.hpp"
#include "stratawave/signal/fft.hpp"

namespace stratawave::testing {
namespace {

constexpr double turn = 2.0 * std::numbers::pi;
constexpr double stretch = 40.0;
constexpr int waves_at_once = 6;
constexpr double ellipticity = 0.8;

using SensorSpectra = std::array<Spectrum, 3>;

/// Adds a plane wave from a random side of the field's sector.
void add_wave(const NoiseField& field, bool is_love, const std::vector<std::array<double, 2>>& places, Random& random,
              std::vector<SensorSpectra>& spectra) {
  const double azimuth = field.azimuth + field.sector * random.uniform(-0.5, 0.5);
  const double east = std::cos(azimuth);
  const double north = std::sin(azimuth);
  const std::complex<double> radial(0.0, ellipticity);
  const std::array<std::complex<double>, 3> motion{is_love ? 0.0 : 1.0, is_love ? -north : radial * east,
                                                   is_love ? east : radial * north};
  for (std::size_t k = 40; k < spectra.front().front().size(); ++k) {
    const double frequency = static_cast<double>(k) / stretch;
    const double wavenumber = turn * frequency / (is_love ? field.love : field.rayleigh)(frequency);
    const std::complex<double> amplitude =
        field.wave_amplitude / std::sqrt(waves_at_once) * std::complex{random.normal(), random.normal()};
    for (std::size_t i = 0; i < places.size(); ++i) {
      const std::complex<double> here =
          amplitude * std::polar(1.0, -wavenumber * (places[i][0] * east + places[i][1] * north));
      for (std::size_t axis = 0; axis < 3; ++axis) spectra[i][axis][k] += here * motion[axis];
    }
  }
}

}  // namespace

NoiseArray simulate_noise(const NoiseField& field, const std::vector<std::array<double, 2>>& places) {
  Random random(field.seed);
  const auto gaussian = [&] { return std::complex{random.normal(), random.normal()}; };
  const auto length = static_cast<std::size_t>(std::lround(stretch / field.sample_interval));
  std::vector<std::array<std::vector<double>, 3>> samples(places.size());
  for (int part = 0; part < field.stretches; ++part) {
    const Spectrum silent(801);
    std::vector spectra(places.size(), SensorSpectra{silent, silent, silent});
    for (int wave = 0; wave < 2 * waves_at_once; ++wave) add_wave(field, wave % 2 == 1, places, random, spectra);
    for (std::size_t i = 0; i < 3 * places.size(); ++i) {
      Spectrum& spectrum = spectra[i / 3][i % 3];
      for (std::complex<double>& bin : spectrum) bin += field.own_noise * gaussian();
      std::ranges::copy(inverse_real_fft(spectrum, length), std::back_inserter(samples[i / 3][i % 3]));
    }
  }
  NoiseArray array;
  for (std::size_t i = 0; i < places.size(); ++i) {
    NoiseSensor& sensor =
        array.sensors.emplace_back(NoiseSensor{"S" + std::to_string(i + 1), places[i][0], places[i][1]});
    for (std::size_t axis = 0; axis < 3; ++axis)
      sensor.channels[axis] = noise_channel_of(samples[i][axis], field.sample_interval);
  }
  return array;
}

std::vector<std::array<double, 2>> ring_places() {
  std::vector<std::array<double, 2>> places{{0.0, 0.0}};
  for (const auto& [count, radius] : {std::pair(3, 9.0), {5, 25.0}}) {
    for (int i = 0; i < count; ++i)
      places.push_back({radius * std::cos(turn * i / count + radius), radius * std::sin(turn * i / count + radius)});
  }
  return places;
}

std::string sac_bytes(const NoiseSensor& sensor, char component) {
  const NoiseChannel& channel = sensor.channels[std::string_view("ZEN").find(component)];
  const std::vector<double> samples = channel.pieces.front().samples();
  std::vector<float> floats(70, -12345.0F);
  floats[0] = static_cast<float>(channel.sample_interval);
  floats[5] = static_cast<float>(channel.pieces.front().start);
  // The year, the day and the time; the version and the count; a time series with even steps.
  std::vector<std::int32_t> integers{2024, 100, 12, 0, 0, 0, 6};
  integers.resize(40, -12345);
  integers[9] = static_cast<std::int32_t>(samples.size());
  integers[15] = integers[35] = 1;
  std::string texts(192, ' ');
  texts.replace(0, sensor.name.size(), sensor.name).replace(160, 3, std::string("HH") + component);
  const auto bytes_of = [](const auto& values) {
    std::string bytes(4 * values.size(), '\0');
    std::memcpy(bytes.data(), values.data(), bytes.size());
    return bytes;
  };
  return bytes_of(floats) + bytes_of(integers) + texts + bytes_of(std::vector<float>(samples.begin(), samples.end()));
}

}  // namespace stratawave::testing
