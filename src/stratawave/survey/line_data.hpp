#pragma once

#include <string>
#include <vector>

#include "stratawave/core/picks.hpp"
#include "stratawave/inversion/velocity_log.hpp"
#include "stratawave/passive/noise.hpp"
#include "stratawave/survey/survey.hpp"

namespace stratawave {

/// What went into one gather.
struct StackInfo {
  std::vector<std::string> files;  ///< The base name of each blow's file, with its folder where names repeat.
  bool surface_waves = true;       ///< False if the gather is for first breaks only.
};

/// Everything that was measured on one line.
struct LineData {
  std::vector<Gather> gathers;    ///< Stacked, in physical units, without dead channels; by component, then source.
  std::vector<StackInfo> stacks;  ///< One for each gather.
  LinePath path;                  ///< That of the survey file, completed from the headers or the pick file.
  std::vector<FirstBreak> imported_picks;
  std::vector<DispersionPick> imported_curves;  ///< At the middle of the line, unless their file gives stations.
  Diagnostics diagnostics;                      ///< Those of the line's settings included.
  std::vector<NoiseArray> arrays;               ///< Their samples are read as they are used.
  std::vector<VelocityLog> logs;
};

/// Reads all files of a line, gives the traces their geometry, stacks the blows, and checks channels, sources and
/// timing against the traces. A fault that leaves no sound way on is an InputError; the rest are warnings.
[[nodiscard]] LineData load_line(const Survey& survey, const SurveyLine& line);

/// The distance of every live geophone and imported pick's receiver, each once and rising, m.
[[nodiscard]] std::vector<double> receivers_of(const LineData& data);

}  // namespace stratawave
