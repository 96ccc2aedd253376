#include "stratawave/inversion/layer_table.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace stratawave {
namespace {

using Run = std::span<const ProfileRow>;

double thickness_of(Run run) { return run.back().bottom - run.front().top; }

ProfileRow joined(Run run) {
  const auto velocity = [](const ProfileRow* row) { return row->value(Quantity::vsv).value_or(row->top); };
  std::vector<const ProfileRow*> parts;
  for (const ProfileRow& row : run) parts.push_back(&row);
  std::stable_sort(parts.begin(), parts.end(), [&](auto* a, auto* b) { return velocity(a) < velocity(b); });
  double passed = 0.0;
  ProfileRow result = **std::find_if(parts.begin(), parts.end() - 1, [&](const ProfileRow* row) {
    passed += row->bottom - row->top;
    return passed >= 0.5 * thickness_of(run);
  });
  result.top = run.front().top;
  result.bottom = run.back().bottom;
  for (const ProfileRow& row : run) {
    for (const std::string& flag : row.flags) {
      if (std::ranges::count(result.flags, flag) == 0) result.flags.push_back(flag);
    }
  }
  return result;
}

/// The largest difference in the logarithm of a velocity. V_PH counts less, since the moduli hardly feel it, and rows
/// of different kinds count as 15% further apart.
double unlikeness(const ProfileRow& upper, const ProfileRow& lower) {
  double largest = 0.0;
  for (const auto& [name, weight] :
       {std::pair(Quantity::vph, 0.3), std::pair(Quantity::vsv, 1.0), std::pair(Quantity::vsh, 1.0)}) {
    if (!upper.has(name) || !lower.has(name)) continue;
    largest = std::max(largest, weight * std::abs(std::log(upper.at(name).value / lower.at(name).value)));
  }
  bool same_kind = upper.drained_method == lower.drained_method;
  for (const RowFlag flag : {RowFlag::vph_assumed, RowFlag::vsv_assumed, RowFlag::vsh_assumed}) {
    same_kind = same_kind && upper.has(flag) == lower.has(flag);
  }
  return largest + (same_kind ? 0.0 : 0.15);
}

}  // namespace

std::vector<ProfileRow> condense_profile(const std::vector<ProfileRow>& rows, std::size_t most_rows) {
  constexpr double alike = 0.04;
  std::vector<Run> runs;
  runs.reserve(rows.size());
  for (const ProfileRow& row : rows) runs.emplace_back(&row, 1);
  std::vector<ProfileRow> result = rows;
  while (runs.size() > 1) {
    std::size_t best = 0;
    double least = HUGE_VAL;
    for (std::size_t i = 0; i + 1 < runs.size(); ++i) {
      const double difference = unlikeness(result[i], result[i + 1]);
      if (difference >= alike && runs.size() <= most_rows) continue;
      // Ward's criterion, by which the thin rows at a boundary go first.
      const double cost = difference * difference / (1.0 / thickness_of(runs[i]) + 1.0 / thickness_of(runs[i + 1]));
      if (cost < least) std::tie(best, least) = std::pair(i, cost);
    }
    if (std::isinf(least)) break;
    runs[best] = {runs[best].data(), runs[best].size() + runs[best + 1].size()};
    result[best] = joined(runs[best]);
    runs.erase(runs.begin() + static_cast<long>(best) + 1);
    result.erase(result.begin() + static_cast<long>(best) + 1);
  }
  return result;
}

}  // namespace stratawave
