#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/gather.hpp"
#include "stratawave/core/picks.hpp"
#include "stratawave/dispersion/image.hpp"
#include "stratawave/dispersion/windows.hpp"

namespace stratawave {

/// Every limit that is left out is found from the records.
struct DispersionOptions {
  std::optional<double> min_frequency;  ///< Hz
  std::optional<double> max_frequency;  ///< Hz
  std::optional<double> min_velocity;   ///< Phase velocity, m/s.
  std::optional<double> max_velocity;   ///< m/s
  GatherMute mute;

  /// Throws std::invalid_argument if a range is empty or a value is not physical.
  void validate() const;
};

/// The receivers on one side of one source that went into an image.
struct ShotSpread {
  std::string gather;           ///< Gather::name
  double source = 0.0;          ///< Distance along the line, m.
  std::vector<double> offsets;  ///< Distances from the source, m: positive and rising.
};

struct DispersionResult {
  /// The mean of the spreads' beam powers, weighted by their numbers of traces, with cylindrical steering and with each
  /// trace scaled to unit mean amplitude around each frequency. Both axes are logarithmic. Empty if no shot suits the
  /// window or the records hold no frequency within the limits.
  DispersionImage image;
  /// By mode, then by rising frequency, at evenly spaced log frequencies. Empty if there is no trustworthy ridge.
  /// Errors of neighbouring picks are strongly correlated.
  std::vector<DispersionPick> picks;
  double shortest_wavelength = 0.0;  ///< Among the picks, m; 0 without picks.
  double longest_wavelength = 0.0;   ///< Among the picks, m; 0 without picks.
  std::vector<ShotSpread> spreads;
  Diagnostics diagnostics;
};

/// Images the receivers of a window for every shot that suits it, combines the images and follows their ridges.
///
/// The gathers must all be of one component, stacked, and free of dead channels. They may differ in sample interval and
/// length. Mode numbers are a best guess, and a warning says when they are doubtful; a mode may have a gap in
/// frequency. Records with no surface wave give no picks and a warning.
[[nodiscard]] DispersionResult measure_dispersion(std::span<const Gather> gathers, const SpreadWindow& window,
                                                  const DispersionOptions& options = {});

}  // namespace stratawave
