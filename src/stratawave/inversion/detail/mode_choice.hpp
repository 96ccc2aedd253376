#pragma once

#include <vector>

#include "stratawave/modes/phase_velocity.hpp"

namespace stratawave::detail {

/// The picks of one wave.
struct ObservedCurve {
  Wave wave = Wave::rayleigh;
  std::vector<DispersionPick> picks;
  double spread_length = 0.0;  ///< m; it sets how close two modes can lie and still make two ridges.
};

struct ExplainedPick {
  int mode = 0;
  double velocity = 0.0;  ///< Of elastic ground, m/s; the half-space's limit if the mode does not exist.
  bool exists = true;
};

/// What one model makes of a curve.
struct ExplainedCurve {
  std::vector<ExplainedPick> picks;
  double penalty = 0.0;                 ///< -ln of the chance that the picker would have followed these modes.
  std::vector<ModalCurve> fundamental;  ///< At the picks labelled 0. It starts the search for the next model's.
  std::size_t modes_found = 1;          ///< A measure of the work done.
};

/// Gives each pick a mode. A manual pick keeps its own. A pick labelled 0 is the fundamental wherever that is bright at
/// the surface. Any other takes the mode that best joins nearness to brightness, and modes that the spread cannot
/// separate count as one ridge at their mean slowness, weighted by power. `similar` may be empty.
[[nodiscard]] ExplainedCurve explain_curve(const ObservedCurve& curve, const LayeredModel& model,
                                           const ExplainedCurve& similar);

}  // namespace stratawave::detail
