#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stratawave/soil/fits/calibration.hpp"

namespace stratawave {

/// Less than this, in Pa, is a load cell's offset: the top cap alone weighs more.
inline constexpr double least_oedometer_load = 500.0;

/// A one-dimensional compression test, in the order of its readings. Those without a load give only the first void
/// ratio.
struct OedometerRecord {
  std::string name;
  std::vector<double> stress;  ///< Vertical and effective, Pa.
  std::vector<double> void_ratio;
};

/// A line of e against log10 of the stress, and the readings to which it was fitted.
struct CompressionLine {
  double index = 0.0;                 ///< The fall of e for a tenfold stress.
  double stress = 0.0;                ///< Pa
  double void_ratio = 0.0;            ///< At that stress.
  std::vector<std::size_t> readings;  ///< Indices in the record.

  [[nodiscard]] double void_ratio_at(double other_stress) const;
};

struct FittedOedometerTest {
  CompressionLine virgin;
  std::vector<CompressionLine> swelling;
  std::optional<double> preconsolidation;  ///< sigma'vc, Pa.
  std::vector<NamedEstimate> estimates;    ///< Its own indices and preconsolidation stress.
  std::size_t record = 0;                  ///< Its place among the records.
};

/// The estimates are compression_index, lambda and void_ratio, with recompression_index, kappa and
/// vertical_preconsolidation_kpa where the tests fix them.
struct OedometerFit {
  std::vector<NamedEstimate> estimates;    ///< Of several tests, their means; the preconsolidation is then left out.
  std::vector<FittedOedometerTest> tests;  ///< Those that fix Cc; a warning names each of the others.
  double rms_void_ratio = 0.0;             ///< About the lines, of the readings that they were fitted to.
  Diagnostics diagnostics;
};

/// Cc is the slope of the steepest stretch of first loading that spans a factor of 3.5 in stress, carried on upwards
/// while it keeps 90% of that slope. Cr is the common slope of the unloading branches or, failing those, that of the
/// first readings. The preconsolidation stress is where a line of slope Cr from the first reading meets the virgin
/// line. lambda = Cc / ln 10 and kappa = Cr / ln 10. Throws std::invalid_argument if no test fixes Cc.
[[nodiscard]] OedometerFit fit_oedometer(std::span<const OedometerRecord> records);

}  // namespace stratawave
