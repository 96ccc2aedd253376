#include "stratawave/core/picks.hpp"

namespace stratawave {

std::string_view name_of(Origin origin) {
  if (origin == Origin::automatic) return "auto";
  return origin == Origin::manual ? "manual" : "imported";
}

std::string_view name_of(Wave wave) { return wave == Wave::rayleigh ? "rayleigh" : "love"; }

}  // namespace stratawave
