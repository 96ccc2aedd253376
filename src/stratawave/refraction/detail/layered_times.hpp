#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "stratawave/refraction/detail/observations.hpp"
#include "stratawave/refraction/layered.hpp"

namespace stratawave::detail {

/// Velocity at a fraction (0 to 1) of a layer's thickness.
[[nodiscard]] double velocity_within(const RefractionLayer& layer, double fraction);

/// Thickness at a distance along the line; for the last layer, down to the deepest ray.
[[nodiscard]] double thickness_at(const LayeredRefraction& model, std::size_t layer, double distance);

/// First-arrival times of a layered model, as the least over a fan of rays, each of which runs level at one depth.
class LayeredTimes {
 public:
  struct Ray {
    std::size_t layer = 0;  ///< In which it runs level.
    double fraction = 0.0;  ///< Of that layer's thickness, at which it does.
    double slowness = 0.0;
    std::vector<double> delays;  ///< For each metre of the thickness of each layer that it enters, one way.
  };

  /// Keeps a reference to the model.
  explicit LayeredTimes(const LayeredRefraction& model);

  /// The first arrival's time and ray.
  [[nodiscard]] std::pair<double, std::size_t> first(const Observation& pick) const;
  [[nodiscard]] double along(std::size_t ray, const Observation& pick) const;
  [[nodiscard]] const Ray& ray(std::size_t index) const { return rays_[index]; }

 private:
  const LayeredRefraction& model_;
  std::vector<Ray> rays_;
};

}  // namespace stratawave::detail
