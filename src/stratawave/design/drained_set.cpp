#include "stratawave/design/detail/drained_set.hpp"

#include <algorithm>
#include <cmath>

namespace stratawave::detail {
namespace {

/// The least 1 - nu_hh - 2 nu_vh nu_hv and 1 + nu_hh of a layer: ten times what rounding to four digits can take.
constexpr double definiteness_margin = 0.02;

Estimate scaled(Estimate estimate, double factor) {
  estimate.value *= factor;
  if (auto& interval = estimate.interval) interval = {factor * interval->p05, factor * interval->p95};
  return estimate;
}

}  // namespace

void take_drained_set(ProfileRow& row, DrainedMethod method) {
  using enum Quantity;
  const bool is_direct = row.drained_method == DrainedMethod::direct;
  // Where pore water carries the P waves, `direct` has Poisson ratios like the bound's.
  const bool is_kept = is_direct ? !row.has(RowFlag::partly_saturated) : row.drained_method == method;
  if (method != DrainedMethod::calibrated && is_kept) return;
  if (!row.has(calibrated_ev) || !row.has(calibrated_eh) || !row.has(ghh)) return;
  const double usual = row.at(calibrated_eh).value / (2.0 * row.at(ghh).value) - 1.0;
  // Drained ground is no stiffer than the P waves found it.
  const bool is_measured = is_direct && footing_of(row, vph) == Footing::measured && row.has(poisson_hh);
  const double poisson = is_measured ? std::min(usual, std::max(0.0, row.at(poisson_hh).value)) : usual;
  if (poisson < usual) row.add(RowFlag::poisson_from_vph);
  row[drained_ev] = scaled(row.at(calibrated_ev), (1.0 + poisson) / (1.0 + usual));
  row[drained_eh] = scaled(row.at(calibrated_eh), (1.0 + poisson) / (1.0 + usual));
  row[poisson_hh] = {poisson};
  row[poisson_vh] = {poisson * std::sqrt(row.at(drained_ev).value / row.at(drained_eh).value)};
  row.drained_method = DrainedMethod::calibrated;
}

bool make_definite(ProfileRow& layer) {
  const auto ev = layer.value(Quantity::drained_ev);
  const auto eh = layer.value(Quantity::drained_eh);
  const auto ghh = layer.value(Quantity::ghh);
  const auto poisson_vh = layer.value(Quantity::poisson_vh);
  if (!(ev > 0.0 && eh > 0.0 && ghh > 0.0 && layer.value(Quantity::gvh) > 0.0 && poisson_vh)) return false;
  const double held_eh =
      std::clamp(*eh, 2.0 * *ghh * definiteness_margin, 2.0 * *ghh * (2.0 - 2.0 * definiteness_margin));
  const double poisson_hh = held_eh / (2.0 * *ghh) - 1.0;
  const double limit = std::sqrt((1.0 - poisson_hh - definiteness_margin) * *ev / (2.0 * held_eh));
  const double held_vh = std::clamp(*poisson_vh, -limit, limit);
  if (held_eh != *eh || held_vh != *poisson_vh) layer.add(RowFlag::constants_adjusted);
  layer[Quantity::drained_eh].value = held_eh;
  layer[Quantity::poisson_vh].value = held_vh;
  layer[Quantity::poisson_hh].value = poisson_hh;
  layer[Quantity::oedometric_modulus] = {
      stiffness_of(ElasticConstants{*ev, held_eh, held_vh, layer.at(Quantity::gvh).value, *ghh}).c33};
  return true;
}

}  // namespace stratawave::detail
