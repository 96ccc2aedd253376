#include <numbers>
#include <stratawave/signal/filter.hpp>
#include <vector>

#include "client.hpp"

using namespace stratawave;

namespace {

CLIENT_TEST(filter_declarations) {
  FIELDS(PassBand, FIELD(low_cut, std::optional<double>), FIELD(high_cut, std::optional<double>));
  ENUMERATORS(FilterPhase::causal, FilterPhase::zero);
  FUNCTION(butterworth_filter, void(std::span<double>, double, const PassBand&, FilterPhase, int));
}

CLIENT_TEST(one_pass_halves_the_power_at_the_corner) {
  std::vector<double> causal(1000);
  for (std::size_t n = 0; n < causal.size(); ++n) causal[n] = std::cos(0.1 * std::numbers::pi * static_cast<double>(n));
  std::vector<double> zero = causal;
  butterworth_filter(causal, 1e-3, {.high_cut = 50}, FilterPhase::causal);
  butterworth_filter(zero, 1e-3, {.low_cut = 50}, FilterPhase::zero, 2);
  // A fourth-order filter turns the phase by half a cycle at its corner.
  CHECK_WITHIN(causal[500], -std::sqrt(0.5), 1e-3);
  CHECK_WITHIN(zero[500], 0.5, 1e-3);
}

}  // namespace
