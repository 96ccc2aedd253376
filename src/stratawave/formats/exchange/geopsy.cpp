#include "stratawave/formats/exchange/geopsy.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "stratawave/formats/tables/csv_writer.hpp"

namespace stratawave {
namespace {

std::string format_curve(std::vector<DispersionPick> curve) {
  std::ranges::sort(curve, {}, &DispersionPick::frequency);
  std::string text;
  for (const DispersionPick& pick : curve) {
    text += fmt::format("{} {}", format_number(pick.frequency, 8), format_number(1.0 / pick.velocity, 8));
    // The factor has a pole where the error equals the velocity.
    const double variation = std::min(pick.error / pick.velocity, 0.99);
    const double spread = (1.0 + variation + 1.0 / (1.0 - variation)) / 2.0;
    text += fmt::format(" {}\n", format_number(spread, 8));
  }
  return text;
}

}  // namespace

std::string format_geopsy_model(const LayeredModel& model, Wave wave) {
  std::string text = fmt::format("# Thickness (m), V_PH, {} (m/s), density (kg/m3)\n# Layered model 0: value=0\n{}\n",
                                 wave == Wave::love ? "V_SH" : "V_SV", model.size());
  for (const ElasticLayer& layer : model) {
    const double shear = wave == Wave::love ? layer.stiffness.c66 : layer.stiffness.c44;
    text += fmt::format("{} {} {} {}\n", format_number(&layer == &model.back() ? 0.0 : layer.thickness),
                        format_number(std::sqrt(layer.stiffness.c11 / layer.density)),
                        format_number(std::sqrt(shear / layer.density)), format_number(layer.density));
  }
  return text;
}

std::string format_geopsy_curves(std::span<const DispersionPick> picks) {
  std::map<Wave, std::map<int, std::vector<DispersionPick>>> curves;
  for (const DispersionPick& pick : picks) curves[pick.wave][pick.mode].push_back(pick);
  std::string text = "# Frequency (Hz), slowness (s/m), uncertainty factor (Geopsy 3)\n";
  for (const auto& [wave, modes] : curves) {
    text += fmt::format("# {} {} dispersion mode(s)\n", modes.size(), title_of(wave));
    for (const auto& [mode, curve] : modes) text += fmt::format("# Mode {}\n{}", mode, format_curve(curve));
  }
  return text;
}

}  // namespace stratawave
