// Times the whole refraction interpretation of a pick file on one thread, and prints one line of JSON.
//
//   tomography_benchmark PICKS [--stations STATIONS.csv] [--section OUT.csv] [--repeat N]
//
// --repeat lays N copies of the line end to end, to show how time and memory grow with its length.
// tomography_compare.py runs this beside pyGIMLi.

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <ctime>
#include <exception>
#include <map>
#include <string>

#include "stratawave/core/parallel.hpp"
#include "stratawave/formats/exchange/first_break_file.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/refraction/interpretation.hpp"

namespace stratawave {
namespace {

GroundSurface read_surface(const std::string& file) {
  const Table table = read_table(file, {.required = {"distance_m", "elevation_m"}});
  GroundSurface surface;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    surface.distances.push_back(table.number(row, "distance_m"));
    surface.elevations.push_back(table.number(row, "elevation_m"));
  }
  return surface;
}

// Every other copy is mirrored, so that the ground is continuous where two meet.
void repeat_line(std::vector<FirstBreak>& picks, GroundSurface& surface, int copies) {
  std::vector<double> positions = surface.distances;
  for (const FirstBreak& pick : picks) positions.insert(positions.end(), {pick.source, pick.receiver});
  const double first = std::ranges::min(positions);
  const double length = std::ranges::max(positions) - first;
  const std::vector<FirstBreak> original = picks;
  std::map<double, double> elevations;
  picks.clear();
  for (int copy = 0; copy < copies; ++copy) {
    const auto moved = [&](double distance) {
      return first + copy * length + (copy % 2 == 0 ? distance - first : first + length - distance);
    };
    for (FirstBreak pick : original) {
      pick.source = moved(pick.source);
      pick.receiver = moved(pick.receiver);
      picks.push_back(pick);
    }
    for (const double distance : surface.distances) elevations[moved(distance)] = surface.elevation_at(distance);
  }
  surface = {};
  for (const auto& [distance, elevation] : elevations) {
    surface.distances.push_back(distance);
    surface.elevations.push_back(elevation);
  }
}

void write_section(const std::string& file, const VelocitySection& section) {
  CsvWriter table({"distance_m", "depth_m", "elevation_m", "velocity_m_s", "coverage"});
  for (const SectionCell& cell : section.cells()) {
    table.number(cell.distance).number(cell.depth).number(cell.elevation).number(cell.velocity).number(cell.coverage);
    table.end_row();
  }
  write_file(file, table.str());
}

long peak_memory_kb() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss;
}

int run(const std::string& pick_file, const std::map<std::string, std::string>& options) {
  std::vector<FirstBreak> picks = read_first_breaks(pick_file).picks;
  GroundSurface surface = options.contains("--stations") ? read_surface(options.at("--stations")) : GroundSurface{};
  if (options.contains("--repeat")) repeat_line(picks, surface, std::stoi(options.at("--repeat")));

  const long memory_before = peak_memory_kb();
  const std::clock_t start = std::clock();
  Refraction result;
  with_threads(1, [&] { result = interpret_refraction(picks, surface); });
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  const long memory = peak_memory_kb() - memory_before;
  for (const Diagnostic& warning : result.diagnostics.warnings) fmt::print(stderr, "{}\n", warning.message);
  if (result.section.empty()) return 1;

  // The picks that pyGIMLi can take.
  std::vector<double> residuals;
  for (std::size_t i = 0; i < picks.size(); ++i) {
    if (picks[i].source != picks[i].receiver && picks[i].time > 0.0)
      residuals.push_back(picks[i].time - result.predicted[i]);
  }
  fmt::print(R"({{"picks": {}, "rms_s": {:.6f}, "rms_apart_from_zero_offsets_s": {:.6f}, "trigger_shifts": {}, )"
             R"("iterations": {}, "stop": "{}", "cpu_s": {:.3f}, "added_memory_kb": {}}})"
             "\n",
             picks.size(), result.rms, root_mean_square(residuals), result.layered.shot_shifts.size(),
             result.section.iterations, name_of(result.section.stop), seconds, memory);
  if (options.contains("--section")) write_section(options.at("--section"), result.section);
  return 0;
}

}  // namespace
}  // namespace stratawave

int main(int count, char** arguments) try {
  std::map<std::string, std::string> options;
  for (int i = 2; i + 1 < count; i += 2) options[arguments[i]] = arguments[i + 1];
  const std::size_t known = options.count("--stations") + options.count("--section") + options.count("--repeat");
  if (count % 2 != 0 || known != options.size()) {
    std::fputs("usage: tomography_benchmark PICKS [--stations STATIONS.csv] [--section OUT.csv] [--repeat N]\n",
               stderr);
    return 2;
  }
  return stratawave::run(arguments[1], options);
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 2;
}
