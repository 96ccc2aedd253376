#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "stratawave/stiffness/fits/calibration.hpp"

namespace stratawave {

/// The tables of tests that a fit reads.
struct CalibrationInput {
  std::vector<std::filesystem::path> files;
  /// Each is "column=text": a row is left out if that cell is the text or starts with it as whole words.
  std::vector<std::string> exclusions;
};

struct HardinGroup {
  std::string name;
  HardinFit fit;
};

struct HardinCalibration {
  std::vector<HardinGroup> groups;
  Diagnostics diagnostics;
};

/// From the columns `stress_kpa`, `void_ratio`, `g0_mpa` and `fines_percent`, or from the `best` S rows of a table of
/// bender readings. One fit for each value of the `group` columns; bender readings go by specimen and wave.
[[nodiscard]] HardinCalibration calibrate_hardin(const CalibrationInput& input, const std::vector<std::string>& group,
                                                 const HardinOptions& options);

struct AnisotropyCalibration {
  std::vector<AnisotropyFit> fits;
  std::optional<PowerLawFit> law;  ///< Of E'h/E'v against Ghh/Gvh, if the stiffness core can use it.
  Diagnostics diagnostics;
};

/// From any of `ghh_mpa` with `gvh_mpa`, `drained_eh_mpa` with `drained_ev_mpa`, and `stress_ratio` or the two
/// stresses. `through_isotropy` chooses the law whose factor is 1.
[[nodiscard]] AnisotropyCalibration calibrate_anisotropy(const CalibrationInput& input, bool through_isotropy);

/// As CSV, or as JSON with the assumptions and warnings.
[[nodiscard]] std::string format_calibration(const HardinCalibration& calibration, bool json);
[[nodiscard]] std::string format_calibration(const AnisotropyCalibration& calibration, bool json);

}  // namespace stratawave
