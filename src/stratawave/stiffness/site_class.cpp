#include "stratawave/stiffness/site_class.hpp"

#include <algorithm>
#include <initializer_list>

#include "stratawave/core/error.hpp"

namespace stratawave {
namespace {

constexpr double foot = 0.3048;

/// The first class whose lower limit the velocity passes; a velocity on a limit gets the softer class.
std::string classify(double velocity, std::initializer_list<std::pair<double, const char*>> limits) {
  return std::find_if(limits.begin(), limits.end(), [&](const auto& limit) { return velocity > limit.first; })->second;
}

/// Vs30, held to the upper limit of soil's classes if the top 30 m hold more than `most_cover` (m) of weaker ground
/// than rock. A crust or a pavement over it makes no difference.
double capped_by_cover(double vs30, const DepthColumn& vsv, double rock_velocity, double most_cover, double cap) {
  double cover = 0.0;
  for (std::size_t i = 0; i < vsv.size(); ++i) {
    const double bottom = std::min(30.0, i + 1 < vsv.size() ? vsv[i + 1].top : 30.0);
    if (vsv[i].value <= rock_velocity) cover += std::max(0.0, bottom - vsv[i].top);
  }
  return cover > most_cover ? std::min(vs30, cap) : vs30;
}

std::string eurocode_class(const DepthColumn& vsv, double vs30) {
  const auto last_soil =
      std::find_if(vsv.rbegin(), vsv.rend(), [](const DepthStep& s) { return s.top < 30.0 && s.value <= 800.0; });
  if (last_soil != vsv.rbegin() && last_soil != vsv.rend()) {
    const double cover = std::prev(last_soil)->top;
    if (cover >= 5.0 && cover <= 20.0 && harmonic_mean(vsv, 0.0, cover) <= 360.0) return "E";
  }
  return classify(capped_by_cover(vs30, vsv, 800.0, 5.0, 800.0), {{800, "A"}, {360, "B"}, {180, "C"}, {0, "D"}});
}

}  // namespace

SiteVelocity site_velocity(const DepthColumn& vsv, double resolved_depth) {
  require(resolved_depth > 0.0 && !vsv.empty(), "a site class needs a profile with some depth");
  require(std::all_of(vsv.begin(), vsv.end(), [](const DepthStep& step) { return step.value > 0.0; }),
          "shear velocities must be positive");
  DepthColumn resolved = vsv;
  std::erase_if(resolved, [&](const DepthStep& step) { return step.top >= resolved_depth; });
  // A sliver at the very bottom is the least sure part of a profile, and must not stand for all that lies below.
  resolved.push_back({resolved_depth, harmonic_mean(resolved, 0.9 * resolved_depth, resolved_depth)});
  const double vs30 = harmonic_mean(resolved, 0.0, 30.0);
  const double feet_per_second = harmonic_mean(resolved, 0.0, 100.0 * foot) / foot;
  return {
      vs30,
      harmonic_mean(resolved, 0.0, std::min(resolved_depth, 30.0)),
      resolved_depth < 30.0,
      {eurocode_class(resolved, vs30),
       classify(capped_by_cover(vs30, resolved, 760.0, 10.0 * foot, 760.0),
                {{1500, "A"}, {760, "B"}, {360, "C"}, {180, "D"}, {0, "E"}}),
       classify(capped_by_cover(feet_per_second, resolved, 760.0, 10.0 * foot, 3000.0),
                {{5000, "A"}, {3000, "B"}, {2100, "BC"}, {1450, "C"}, {1000, "CD"}, {700, "D"}, {500, "DE"}, {0, "E"}}),
       classify(capped_by_cover(vs30, resolved, 750.0, 5.0, 750.0),
                {{750, "I"}, {375, "II"}, {175, "III"}, {0, "IV"}})}};
}

}  // namespace stratawave
