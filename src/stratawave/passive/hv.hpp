#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/layered_model.hpp"
#include "stratawave/passive/noise.hpp"

namespace stratawave {

struct HvOptions {
  double window_length = 60.0;  ///< s. A recording that holds under ten such windows gets shorter ones.
  double smoothing = 40.0;      ///< b of Konno and Ohmachi (1998); less smooths more.
  bool keep_transients = false;
  std::optional<double> min_frequency;  ///< Hz, of the search for the peak.
  std::optional<double> max_frequency;  ///< 20 Hz if absent.
};

/// One of the criteria of SESAME (2004).
struct HvCriterion {
  std::string name;  ///< "reliable_1" to "reliable_3", and "clear_1" to "clear_6".
  bool met = false;
};

struct HvPeak {
  double frequency = 0.0;  ///< Of the mean curve's highest peak, Hz.
  double ratio = 0.0;
  double frequency_deviation = 0.0;  ///< The standard deviation of the windows' own peaks, Hz.
  double frequency_error = 0.0;      ///< The standard error of `frequency`, Hz.
  double ratio_factor = 1.0;         ///< One standard deviation of the windows' ratios there, as a factor.
  std::vector<HvCriterion> criteria;

  /// All three criteria for the curve are met.
  [[nodiscard]] bool is_reliable() const;
  /// At least five of the six criteria for the peak are met.
  [[nodiscard]] bool is_clear() const;
};

/// The ratio of the horizontal to the vertical spectrum at one sensor.
struct HvCurve {
  std::string sensor;
  double window_length = 0.0;       ///< s
  std::size_t windows = 0;          ///< Those that were used. With none, there is no curve and a warning says why.
  std::size_t transients = 0;       ///< Windows that were left out for one.
  std::vector<double> frequencies;  ///< Hz
  std::vector<double> ratios;       ///< The geometric mean over the windows.
  std::vector<double> factors;      ///< One standard deviation among them, as a factor.
  std::optional<HvPeak> peak;
  Diagnostics diagnostics;
};

/// The quadratic mean of the horizontals over the vertical, both smoothed, in windows with a Tukey taper of 0.1. Throws
/// std::invalid_argument for impossible options or a sensor without three components.
[[nodiscard]] HvCurve measure_hv(const NoiseSensor& sensor, const HvOptions& options = {});

/// The lowest frequency (Hz) at which the layers clearly amplify a shear wave that comes straight up, if there is one.
[[nodiscard]] std::optional<double> resonance_of(const LayeredModel& model);

}  // namespace stratawave
