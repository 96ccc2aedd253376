#pragma once

#include <span>
#include <string>

#include "stratawave/core/layered_model.hpp"
#include "stratawave/core/picks.hpp"

namespace stratawave {

/// The model as Geopsy text: the number of layers, then thickness (m), V_P, V_S (m/s) and density (kg/m3) of each.
/// Geopsy's layers are isotropic: V_P is V_PH, and V_S is V_SV for Rayleigh waves and V_SH for Love waves.
[[nodiscard]] std::string format_geopsy_model(const LayeredModel& model, Wave wave = Wave::rayleigh);

/// The picks of one station as Geopsy text: for each wave and mode a comment that names them, then rows of frequency
/// (Hz), slowness (s/m) and Geopsy 3's uncertainty factor, which is 1 for a pick with no error. Dinver takes one
/// curve a file.
[[nodiscard]] std::string format_geopsy_curves(std::span<const DispersionPick> picks);

}  // namespace stratawave
