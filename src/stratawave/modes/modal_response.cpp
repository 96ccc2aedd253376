#include "stratawave/modes/modal_response.hpp"

#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/modes/detail/kernels.hpp"

namespace stratawave {

std::vector<std::vector<double>> modal_amplitudes(const LayeredModel& model, Wave wave,
                                                  std::span<const double> frequencies,
                                                  std::span<const ModalCurve> curves) {
  // The slope of the secular function is taken over this fraction of the velocity: well above rounding, well below the
  // gap between close modes, and downwards, away from the half-space's limit.
  constexpr double offset = 1e-8;
  const detail::Medium medium = detail::prepare_medium(model, wave);
  detail::check_frequencies(medium, frequencies);

  std::vector<detail::Trial> trials;
  trials.reserve(2 * curves.size() * frequencies.size());
  for (const ModalCurve& curve : curves) {
    require(curve.size() == frequencies.size(), "each curve must have one entry for each frequency");
    for (std::size_t index = 0; index < curve.size(); ++index) {
      if (!curve[index]) continue;
      const double velocity = *curve[index];
      require(velocity >= medium.floor && velocity <= medium.limit, "the curves are not those of this model and wave");
      trials.push_back({frequencies[index], velocity});
      trials.push_back({frequencies[index], velocity * (1.0 - offset)});
    }
  }
  detail::select_kernels(true).evaluate(medium, trials);

  std::vector<std::vector<double>> amplitudes(curves.size(), std::vector<double>(frequencies.size()));
  auto trial = trials.begin();
  for (std::size_t mode = 0; mode < curves.size(); ++mode) {
    for (std::size_t index = 0; index < frequencies.size(); ++index) {
      if (!curves[mode][index]) continue;
      const detail::Trial& root = *trial++;
      const detail::Trial& beside = *trial++;
      const double residue = root.numerator * offset / (medium.modulus * (beside.secular - root.secular));
      // Two buried modes that coincide to rounding give 0 / 0; neither reaches the surface.
      if (std::isfinite(residue))
        amplitudes[mode][index] = std::abs(residue) * std::sqrt(root.frequency / root.velocity);
    }
  }
  return amplitudes;
}

}  // namespace stratawave
