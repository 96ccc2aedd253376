// Times one dispersion image on one thread, in CPU time: imaging_speed [--json] [SECONDS]
//
// The image is of 48 traces of 2000 samples, at 200 frequencies and 500 velocities, and the time includes the Fourier
// transforms. With --json it prints the record and the image as well, for imaging_peers.py.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <numbers>
#include <string>

#include "stratawave/core/parallel.hpp"
#include "stratawave/dispersion/image.hpp"
#include "stratawave/numerics/random.hpp"
#include "stratawave/signal/fft.hpp"

namespace {

using namespace stratawave;

constexpr std::size_t sample_count = 2000;
constexpr double frequency_step = 0.5;

/// One mode that slows from 400 to 150 m/s, with a little noise.
Gather bench_gather() {
  Gather gather{.source = -6.0, .sample_interval = 1 / (frequency_step * sample_count)};
  Random random(1);
  for (int channel = 0; channel < 48; ++channel) {
    Trace trace{channel + 1, 1.5 * channel};
    Spectrum spectrum;
    for (double frequency = 0; spectrum.size() < sample_count / 2; frequency += frequency_step) {
      const double delay = 0.2 + gather.offset_of(trace) / (150 + 250 * std::exp(-frequency / 12));
      spectrum.push_back(std::polar(frequency * std::exp(-frequency / 30), -2 * std::numbers::pi * frequency * delay));
    }
    trace.samples = inverse_real_fft(spectrum, sample_count);
    for (double& sample : trace.samples) sample += 1e-3 * random.normal();
    gather.traces.push_back(std::move(trace));
  }
  return gather;
}

std::vector<double> evenly_spaced(double first, double step, std::size_t count) {
  std::vector<double> values;
  while (values.size() < count) values.push_back(first + step * static_cast<double>(values.size()));
  return values;
}

void run(double seconds, bool as_json) {
  const Gather gather = bench_gather();
  const std::vector<double> frequencies = evenly_spaced(3.0, frequency_step, 200);
  const std::vector<double> velocities = evenly_spaced(100.0, 1.0, 500);
  const auto image = [&](Steering steering) { return image_gather(gather, frequencies, velocities, {steering}); };
  const auto milliseconds = [&](Steering steering) {
    std::vector<double> passes;
    for (double spent = 0; spent < seconds; spent += passes.back()) {
      const std::clock_t start = std::clock();
      (void)image(steering);
      passes.push_back(static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    }
    return 1e3 * std::ranges::min(passes);
  };
  if (!as_json) {
    fmt::print("Milliseconds for a 48 x 200 x 500 image\nplane       {:6.2f}\ncylindrical {:6.2f}\n",
               milliseconds(Steering::plane), milliseconds(Steering::cylindrical));
    return;
  }
  std::vector<double> offsets;
  std::vector<std::vector<double>> traces;
  for (const Trace& trace : gather.traces) {
    offsets.push_back(gather.offset_of(trace));
    traces.push_back(trace.samples);
  }
  fmt::print(R"({{"sample_interval": {}, "offsets": {}, "traces": {}, "frequencies": {}, "velocities": {}, )"
             R"("power": {}, "milliseconds": {}}})",
             gather.sample_interval, offsets, traces, frequencies, velocities, image(Steering::plane).power,
             milliseconds(Steering::plane));
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<std::string> arguments(argv + 1, argv + argc);
  const bool as_json = std::erase(arguments, "--json") > 0;
  const double seconds = arguments.empty() ? 0.3 : std::strtod(arguments.front().c_str(), nullptr);
  if (arguments.size() > 1 || !(seconds > 0.0)) {
    fmt::print(stderr, "Usage: imaging_speed [--json] [SECONDS]\n");
    return 2;
  }
  with_threads(1, [&] { run(seconds, as_json); });
  return 0;
}
