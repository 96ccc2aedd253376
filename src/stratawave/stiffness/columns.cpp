#include "stratawave/stiffness/columns.hpp"

#include <array>
#include <cmath>

namespace stratawave {
namespace {

using Value = std::optional<double>;

Value mpa(Value pascals) { return pascals ? Value(*pascals / 1e6) : std::nullopt; }

constexpr std::array<StiffnessColumn, 13> columns{{
    {Quantity::gvh, [](const Moduli& m) { return mpa(m.calibrated.gvh); }},
    {Quantity::ghh, [](const Moduli& m) { return mpa(m.calibrated.ghh); }},
    {Quantity::undrained_ev, [](const Moduli& m) { return mpa(m.undrained_ev); }},
    {Quantity::undrained_eh, [](const Moduli& m) { return mpa(m.undrained_eh); }},
    {Quantity::drained_ev, [](const Moduli& m) { return mpa(m.drained().ev); }},
    {Quantity::drained_eh, [](const Moduli& m) { return mpa(m.drained().eh); }},
    {Quantity::poisson_vh, [](const Moduli& m) { return Value(m.drained().poisson_vh); }},
    {Quantity::poisson_hh, [](const Moduli& m) { return Value(m.drained().poisson_hh()); }},
    {Quantity::bound_ev, [](const Moduli& m) { return m.bound ? mpa(m.bound->ev) : std::nullopt; }},
    {Quantity::bound_eh, [](const Moduli& m) { return m.bound ? mpa(m.bound->eh) : std::nullopt; }},
    {Quantity::calibrated_ev, [](const Moduli& m) { return mpa(m.calibrated.ev); }},
    {Quantity::calibrated_eh, [](const Moduli& m) { return mpa(m.calibrated.eh); }},
    {Quantity::shear_anisotropy, [](const Moduli& m) { return Value(std::sqrt(m.calibrated.ghh / m.calibrated.gvh)); }},
}};

}  // namespace

std::span<const StiffnessColumn> stiffness_columns() { return columns; }

}  // namespace stratawave
