#include <stratawave/modes/modal_response.hpp>
#include <stratawave/modes/phase_velocity.hpp>

#include "client.hpp"

using namespace stratawave;

namespace {

CLIENT_TEST(modal_response_declarations) {
  FUNCTION(modal_amplitudes, std::vector<std::vector<double>>(const LayeredModel&, Wave, std::span<const double>,
                                                              std::span<const ModalCurve>));
}

CLIENT_TEST(phase_velocity_declarations) {
  ALIAS(ModalCurve, std::vector<std::optional<double>>);
  FIELDS(ModalOptions, FIELD(tolerance, double), FIELD(vectorised, bool));
  FUNCTION(phase_velocities,
           std::vector<std::optional<double>>(const LayeredModel&, Wave, int, std::span<const double>));
  FUNCTION(modal_curves, std::vector<ModalCurve>(const LayeredModel&, Wave, int, std::span<const double>,
                                                 const ModalOptions&, std::span<const ModalCurve>));
  FUNCTION(trapping_limit, double(const LayeredModel&, Wave));
}

CLIENT_TEST(a_poisson_solid_has_rayleighs_velocity) {
  const ElasticLayer layer = isotropic_layer(5, 200 * std::sqrt(3), 200, 2000);
  const LayeredModel model{layer, layer};
  const std::vector frequencies{10.0, 40.0};
  const double rayleigh = 200 * std::sqrt(2 - 2 / std::sqrt(3));
  CHECK_WITHIN(phase_velocities(model, Wave::rayleigh, 0, frequencies).at(1).value(), rayleigh, 1e-5);
  const std::vector<ModalCurve> curves = modal_curves(model, Wave::rayleigh, 2, frequencies);
  CHECK(curves.at(0).at(0) && !curves.at(1).at(0));
  const ModalOptions scalar{.tolerance = 1e-9, .vectorised = false};
  CHECK_WITHIN(modal_curves(model, Wave::rayleigh, 1, frequencies, scalar, curves).at(0).at(0).value(), rayleigh, 1e-8);
  CHECK_NEAR(trapping_limit(model, Wave::love), 200);

  // In a half-space the amplitude goes with the root of the frequency.
  const auto amplitudes = modal_amplitudes(model, Wave::rayleigh, frequencies, curves);
  CHECK_WITHIN(amplitudes.at(0).at(1), 2 * amplitudes.at(0).at(0), 1e-3);
  CHECK(amplitudes.at(0).at(0) > 0 && amplitudes.at(1).at(0) == 0);
}

}  // namespace
