#include <stratawave/arrivals/first_breaks.hpp>

#include "client.hpp"

using namespace stratawave;

namespace {

CLIENT_TEST(first_breaks_declarations) {
  FIELDS(FirstBreakOptions, FIELD(band, PassBand), FIELD(minimum_offset, std::optional<double>),
         FIELD(maximum_offset, std::optional<double>), FIELD(slowest_velocity, std::optional<double>),
         FIELD(fastest_velocity, std::optional<double>), FIELD(latest_time, std::optional<double>));
  FIELDS(FirstBreakResult, FIELD(picks, std::vector<FirstBreak>), FIELD(diagnostics, Diagnostics));
  FUNCTION(pick_first_breaks, FirstBreakResult(std::span<const Gather>, const FirstBreakOptions&));
}

CLIENT_TEST(first_breaks_follow_a_direct_wave) {
  std::vector gathers{client::direct_wave<Gather>()};
  // On a vertical record, so slow a pulse would be taken for a surface wave.
  gathers[0].component = Component::transverse;
  const FirstBreakResult result = pick_first_breaks(gathers);
  CHECK(result.picks.size() > 20);
  for (const FirstBreak& pick : result.picks) CHECK(std::abs(pick.time - (pick.receiver + 4) / 200) < 0.004);
  CHECK(pick_first_breaks(gathers, {.maximum_offset = 21}).picks.size() == 9);
}

}  // namespace
