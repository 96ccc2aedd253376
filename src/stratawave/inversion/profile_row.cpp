#include <algorithm>

#include "stratawave/inversion/profile.hpp"

namespace stratawave {

bool ProfileRow::has(Quantity quantity) const { return values.contains(std::string(name_of(quantity))); }

bool ProfileRow::has(RowFlag flag) const { return std::ranges::count(flags, name_of(flag)) > 0; }

const Estimate& ProfileRow::at(Quantity quantity) const { return values.at(std::string(name_of(quantity))); }

std::optional<Estimate> ProfileRow::find(Quantity quantity) const {
  return has(quantity) ? std::optional(at(quantity)) : std::nullopt;
}

std::optional<double> ProfileRow::value(Quantity quantity) const {
  return has(quantity) ? std::optional(at(quantity).value) : std::nullopt;
}

Estimate& ProfileRow::operator[](Quantity quantity) { return values[std::string(name_of(quantity))]; }

void ProfileRow::add(RowFlag flag) {
  if (!has(flag)) flags.emplace_back(name_of(flag));
}

Footing footing_of(const ProfileRow& row, Quantity quantity) {
  using enum Quantity;
  const auto assumed_if = [](bool condition) { return condition ? Footing::assumed : Footing::measured; };
  const bool no_vsv = row.has(RowFlag::vsv_assumed);
  const bool no_vsh = row.has(RowFlag::vsh_assumed);
  const bool no_vph = row.has(RowFlag::vph_assumed) || row.has(RowFlag::vph_raised);
  if (quantity == vph) return assumed_if(no_vph);
  if (quantity == vsv || quantity == gvh) return assumed_if(no_vsv);
  if (quantity == vsh || quantity == ghh) return assumed_if(no_vsh);
  if (quantity == density) return assumed_if(row.has(RowFlag::density_assumed));
  if (quantity == shear_anisotropy) return assumed_if(no_vsv || no_vsh || row.has(RowFlag::anisotropy_unresolved));
  if (!name_of(quantity).ends_with("_mpa")) return Footing::measured;
  const bool undrained = quantity == undrained_ev || quantity == undrained_eh || quantity == secant_undrained_ev;
  const bool calibrated = quantity == calibrated_ev || quantity == calibrated_eh ||
                          (!undrained && row.drained_method == DrainedMethod::calibrated);
  return no_vsv || no_vsh || (no_vph && !calibrated) ? Footing::partly_assumed : Footing::measured;
}

}  // namespace stratawave
