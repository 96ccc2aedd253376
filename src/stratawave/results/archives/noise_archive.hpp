#pragma once

#include <vector>

#include "stratawave/formats/archive.hpp"
#include "stratawave/formats/json.hpp"
#include "stratawave/passive/array.hpp"
#include "stratawave/passive/hv.hpp"

namespace stratawave {

/// What the ambient noise of a line gave. It is read back without its diagnostics.
struct LineNoise {
  std::vector<NoiseCurves> arrays;
  std::vector<HvCurve> ratios;
  std::vector<DispersionPick> picks;  ///< The joined curves of all arrays.

  /// The same as the passive picks of one station.
  [[nodiscard]] std::vector<DispersionPick> picks_at(double station) const;
};

/// The group "noise" of the dispersion stage's archive.
[[nodiscard]] ArchiveGroup archive_of(const LineNoise& noise);
[[nodiscard]] LineNoise noise_from(const ArchiveGroup& dispersion_archive);

[[nodiscard]] Json summary_of(const NoiseCurves& array);
[[nodiscard]] Json summary_of(const HvCurve& curve);

/// `sensor,frequency_hz,ratio,ratio_low,ratio_high`, with one standard deviation among the windows.
[[nodiscard]] std::string format_hv_table(std::span<const HvCurve> curves);

}  // namespace stratawave
