// Times the H/V curve of a three-component recording on one thread, in CPU time: hv_speed RECORD
//
// It prints the least seconds of several passes, from the file and then from samples in memory, for hv_peers.py.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ctime>

#include "stratawave/core/parallel.hpp"
#include "stratawave/passive/hv.hpp"
#include "stratawave/survey/noise_files.hpp"

namespace {

using namespace stratawave;

double least_seconds(const std::function<NoiseSensor()>& sensor) {
  constexpr int passes = 21;
  double least = HUGE_VAL;
  for (int pass = 0; pass < passes; ++pass) {
    const std::clock_t start = std::clock();
    (void)measure_hv(sensor(), {.keep_transients = true});
    least = std::min(least, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  }
  return least;
}

void run(const std::filesystem::path& file) {
  const auto from_file = [&] {
    Diagnostics diagnostics;
    return read_noise_files(std::span(&file, 1), {}, diagnostics).at(0).sensor;
  };
  NoiseSensor in_memory = from_file();
  for (NoiseChannel& channel : in_memory.channels) {
    for (NoisePiece& piece : channel.pieces) piece = noise_channel_of(piece.samples(), 1.0, piece.start).pieces.at(0);
  }
  fmt::print("{} {}\n", least_seconds(from_file), least_seconds([&] { return in_memory; }));
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) {
    fmt::print(stderr, "Usage: hv_speed RECORD\n");
    return 2;
  }
  with_threads(1, [&] { run(argv[1]); });
  return 0;
}
