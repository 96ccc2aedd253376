#include "stratawave/wavefield/compliance.hpp"

#include <cmath>
#include <numbers>

#include "stratawave/core/error.hpp"
#include "stratawave/wavefield/detail/kernel.hpp"

namespace stratawave {

void surface_compliance(const DampedModel& model, const ModelSlopes& slopes, std::complex<double> omega,
                        std::span<const double> wavenumbers, const ComplianceOptions& options,
                        SurfaceCompliance& result) {
  require(!model.empty(), "the model has no layers");
  require(omega.real() >= 0.0, "a compliance needs a frequency that is not negative");
  require(slopes.unknowns == 0 || slopes.by_layer.size() == model.size(), "each layer needs its list of slopes");
  const std::complex<double> log_frequency =
      std::log(std::complex(0.0, 1.0) * omega / (2.0 * std::numbers::pi * damping_reference_frequency));
  const double unit = model.front().elastic.stiffness.c44;
  std::vector<detail::KernelLayer> layers;
  layers.reserve(model.size());
  for (const auto& [elastic, inverse_quality] : model) {
    const auto& [c11, c33, c13, c44, c66] = elastic.stiffness;
    const std::complex<double> loss = std::exp(2.0 / std::numbers::pi * std::atan(inverse_quality) * log_frequency);
    const std::complex<double> modulus = c44 / unit * loss;
    if (!layers.empty()) layers.back().from_below = modulus / layers.back().modulus;
    layers.push_back(
        {.thickness = elastic.thickness,
         .c11 = c11 / c44,
         .c33 = c33 / c44,
         .c13 = c13 / c44,
         .c66 = c66 / c44,
         .per_c33 = c44 / c33,
         .mean_by_k = (c33 * c11 + c44 * c44 - (c13 + c44) * (c13 + c44)) / (4.0 * c33 * c44),
         .mean_by_inertia = (c33 + c44) / (4.0 * c33),
         .inertia = elastic.density * omega * omega / (c44 * loss),
         .modulus = modulus,
         .loss = loss / unit,
         .loss_slope = modulus * log_frequency * (2.0 / std::numbers::pi / (1.0 + inverse_quality * inverse_quality))});
  }
  const std::size_t rows = 2 + 2 * slopes.unknowns;
  result.vertical.parts.reset(options.vertical ? rows : 0, wavenumbers.size());
  result.radial.parts.reset(!options.horizontal ? 0 : options.radial_slopes ? rows : 2, wavenumbers.size());
  result.transverse.parts.reset(options.horizontal ? rows : 0, wavenumbers.size());
  detail::run_compliance_kernel({layers, slopes, unit, omega * omega / unit, wavenumbers, options}, result);
}

}  // namespace stratawave
