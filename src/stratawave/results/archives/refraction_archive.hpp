#pragma once

#include <map>
#include <vector>

#include "stratawave/formats/archive.hpp"
#include "stratawave/refraction/interpretation.hpp"

namespace stratawave {

/// The model from one component's first breaks, with the picks that it rests on.
struct SavedRefraction {
  std::vector<FirstBreak> picks;  ///< Read back with their places, times and errors only.
  Refraction model;               ///< Read back without diagnostics, and with the final predicted times only.
};

/// Vertical records give V_PH, and transverse ones V_SH.
using LineRefraction = std::map<Component, SavedRefraction>;

[[nodiscard]] ArchiveGroup archive_of(const LineRefraction& refraction);
[[nodiscard]] LineRefraction refraction_from(const ArchiveGroup& archive);

}  // namespace stratawave
