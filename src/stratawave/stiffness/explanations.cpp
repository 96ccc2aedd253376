#include <fmt/format.h>

#include <array>

#include "stratawave/stiffness/moduli.hpp"

namespace stratawave {
namespace {

struct Explanation {
  RowFlag flag;
  bool is_assumption;
  std::string_view sentence;
};

constexpr std::array explanations{
    Explanation{RowFlag::vsh_assumed, true,
                "Where V_SH was not measured it is taken equal to V_SV, so no anisotropy is shown."},
    Explanation{RowFlag::density_assumed, true,
                "Density was not given: 1800 kg/m3 is taken above the water table, and 2000 below it and in rock. That "
                "is uncertain by about 8%, and every modulus is in proportion to it."},
    Explanation{RowFlag::vph_unknown, true,
                "Without V_PH there are no undrained moduli, and the drained ones are `calibrated`."},
    Explanation{RowFlag::outside_calibration, false,
                "Some ground lies outside the tests behind the anisotropy laws (granular soil, Gvh 35 to 255 MPa, "
                "Ghh/Gvh 0.62 to 1.69); its drained moduli are an extrapolation."},
    Explanation{RowFlag::bound_inadmissible, false,
                "Where V_SH is below or within about 1% of V_SV, the published bound gives a Poisson ratio of 0.5 or "
                "more, which no drained solid has. It is not used there."},
    Explanation{RowFlag::known_poisson_inadmissible, false,
                "For some ground the given poisson_vh leads to no physical solid; `calibrated` stands in for it."},
    Explanation{RowFlag::rock, false,
                "Some velocities are those of rock or cemented ground. Its moduli come straight from the velocities: "
                "they are dynamic values, and a jointed rock mass may be far softer under load."},
    Explanation{RowFlag::negative_poisson, false,
                "Some V_PH is less than 1.41 times V_SH, which means a negative Poisson ratio. One of the two is "
                "probably wrong there; prefer the calibrated moduli."},
    Explanation{RowFlag::partly_saturated, false,
                "Some ground counted as dry or as rock has a Poisson ratio above 0.45, so pore water probably carries "
                "its P waves and `direct` overstates its drained moduli; prefer the calibrated ones."},
    Explanation{RowFlag::slow_for_saturated, false,
                "Some ground declared saturated has a V_PH well below that of water; it may hold gas, or the water "
                "table may be deeper."}};

}  // namespace

void explain_stiffness_flag(std::string_view flag, Diagnostics& diagnostics) {
  for (const Explanation& known : explanations) {
    if (name_of(known.flag) != flag) continue;
    (diagnostics.*(known.is_assumption ? &Diagnostics::assume : &Diagnostics::warn))(std::string(flag),
                                                                                     std::string(known.sentence));
  }
}

void explain_drained_method(DrainedMethod method, const StiffnessOptions& options, Diagnostics& diagnostics) {
  diagnostics.assume(
      "anisotropy_law",
      fmt::format("E'h/E'v is not measured: it is taken as {:g} (Ghh/Gvh)^{:g} (law `{}`).",
                  options.law.modulus_ratio.factor, options.law.modulus_ratio.exponent, options.law.name));
  if (method == DrainedMethod::bound) {
    diagnostics.assume("upper_bound",
                       "The published `bound` moduli are an upper bound, about a quarter high on laboratory sands. The "
                       "`calibrated` estimate stands beside them. The bound's Poisson ratios must not go into a model: "
                       "they make the oedometric modulus several times too high.");
  } else if (method == DrainedMethod::calibrated) {
    diagnostics.assume("calibrated_poisson",
                       fmt::format("The `calibrated` moduli are this program's own estimate, not the published method. "
                                   "They take a drained Poisson ratio nu'hh of {:g}.",
                                   options.poisson_hh));
  }
}

}  // namespace stratawave
