// Tells the start of another oedometer test from an unloading, in a table without labels.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/laboratory/soil/detail/laboratory_readings.hpp"
#include "stratawave/soil/fits/oedometer.hpp"

namespace stratawave::detail {
namespace {

// All are set by judgement, unless a reason is given.
/// A test starts within one doubling of the load that the one before it started at.
constexpr double starting_load_ratio = 2.1;
/// A test has been loaded once its stress has doubled twice.
constexpr double loaded_ratio = 4.0;
// These are shares of the test's compression so far.
/// No specimen gets thinner by more as its load is taken off.
constexpr double creep_share = 0.02;
/// Reloading closes a loop to within this: three times the widest loop of the test in docs/validation.md.
constexpr double open_loop_share = 0.2;
/// A rebound in one step to within this of the first thickness is a fresh specimen.
constexpr double fresh_share = 0.05;

/// A test, as far as it has been read.
struct Progress {
  double first_thickness = 0.0;
  double compression = 0.0;
  double first_load = 0.0;
  double greatest_load = 0.0;

  void add(double stress, double thickness) {
    compression = std::max(compression, first_thickness - thickness);
    greatest_load = std::max(greatest_load, stress);
    if (first_load == 0.0 && stress >= least_oedometer_load) first_load = stress;
  }
};

/// The last reading at the first load, from `from` on, that reaches the stress; the last of all if none does.
std::size_t reading_back_at(const Values& stresses, std::size_t from, double stress) {
  std::size_t at = from;
  while (at + 1 < stresses.size() && stresses[at] < (1.0 - same_load_share) * stress) ++at;
  const double load = stresses[at];
  while (at + 1 < stresses.size() && std::abs(stresses[at + 1] - load) <= same_load_share * load) ++at;
  return at;
}

/// Whether no unloading can lead from the reading before to this one.
bool is_other_specimen(const Values& stresses, const Values& thicknesses, std::size_t i, const Progress& test) {
  const double rise = (thicknesses[i] - thicknesses[i - 1]) / test.compression;
  if (stresses[i] > (1.0 - same_load_share) * stresses[i - 1]) return std::abs(rise) > open_loop_share;
  if (rise < -creep_share) return true;
  if (rise <= open_loop_share) return false;
  const double gap = thicknesses[reading_back_at(stresses, i, stresses[i - 1])] - thicknesses[i - 1];
  return gap > open_loop_share * test.compression ||
         thicknesses[i] > test.first_thickness - fresh_share * test.compression;
}

}  // namespace

std::vector<RowRange> oedometer_tests_within(const Values& stresses, const Values& thicknesses,
                                             Diagnostics& diagnostics) {
  Values still_to_come = stresses;  // The greatest stress from each reading on.
  for (std::size_t i = stresses.size() - 1; i > 0; --i)
    still_to_come[i - 1] = std::max(still_to_come[i - 1], still_to_come[i]);
  std::vector<RowRange> tests{{0, stresses.size()}};
  Progress test{thicknesses.front()};
  for (std::size_t i = 1; i < stresses.size(); ++i) {
    test.add(stresses[i - 1], thicknesses[i - 1]);
    if (test.compression <= 0.0 || test.first_load == 0.0 || stresses[i] > starting_load_ratio * test.first_load ||
        std::min(test.greatest_load, still_to_come[i]) < loaded_ratio * test.first_load)
      continue;
    if (is_other_specimen(stresses, thicknesses, i, test)) {
      tests.back().end = i;
      tests.push_back({i, stresses.size()});
      test = {thicknesses[i]};
    } else if (stresses[i - 1] >= loaded_ratio * std::max(stresses[i], test.first_load)) {
      diagnostics.assume("one_specimen",
                         fmt::format("The step from {:g} to {:g} kPa was taken as an unloading. If another test starts "
                                     "there, label the rows in a column \"Specimen\".",
                                     stresses[i - 1] / 1e3, stresses[i] / 1e3));
    }
  }
  if (tests.size() > 1) {
    diagnostics.assume(
        "several_tests",
        fmt::format("The readings start afresh at a low load, and were read as {} tests.", tests.size()));
  }
  return tests;
}

}  // namespace stratawave::detail
