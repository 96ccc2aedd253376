#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "stratawave/plot/figure.hpp"
#include "stratawave/soil/fits/calibration.hpp"

namespace stratawave {

struct SoilTestFigures {
  std::string name;
  std::vector<NamedEstimate> figures;
};

/// All that a simulated test or a fit has to show.
struct SoilReport {
  std::string name;   ///< The stem of its JSON file and its figure.
  std::string model;  ///< "cam-clay", "hyperbolic" or "oedometer".
  std::vector<NamedEstimate> figures;
  std::vector<SoilTestFigures> tests;
  std::string table;                         ///< CSV, for standard output.
  std::vector<std::string> summary;          ///< Sentences for a person.
  std::map<std::string, std::string> files;  ///< Further results, by file name.
  Figure figure;
  Diagnostics diagnostics;
};

/// Each figure under its name, with `_standard_error`, `_p05` and `_p95` where it has them; then `tests`,
/// `assumptions` and `warnings`.
[[nodiscard]] std::string format_soil_json(const SoilReport& report);

/// Writes the JSON, the figure as PNG and SVG, and the further results.
void write_soil_report(const SoilReport& report, const std::filesystem::path& folder);

}  // namespace stratawave
