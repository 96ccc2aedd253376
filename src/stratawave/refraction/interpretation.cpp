#include "stratawave/refraction/interpretation.hpp"

namespace stratawave {

Refraction interpret_refraction(std::span<const FirstBreak> picks, const GroundSurface& surface,
                                const RefractionOptions& options) {
  Refraction result;
  result.layered = fit_layered_refraction(picks, surface, options.layered);
  result.diagnostics = result.layered.diagnostics;
  if (options.with_tomography && !result.layered.empty()) {
    result.section = invert_travel_times(picks, surface, result.layered, options.tomography);
    result.diagnostics.append(result.section.diagnostics);
  }
  result.predicted = result.section.empty() ? result.layered.predicted : result.section.predicted;
  result.rms = result.section.empty() ? result.layered.rms : result.section.rms;
  return result;
}

}  // namespace stratawave
