#include "stratawave/laboratory/soil/detail/laboratory_readings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/wording.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {

Values shifted(Values values, double by) {
  for (double& value : values) value += by;
  return values;
}

Values negated(Values values) {
  for (double& value : values) value = 0.0 - value;
  return values;
}

std::size_t place_of_largest(const Values& values) {
  return std::ranges::max_element(values, {}, [](double value) { return std::abs(value); }) - values.begin();
}

double largest(const Values& values) { return values[place_of_largest(values)]; }

double spread_of(const Values& values) { return quantile(values, 0.95) - quantile(values, 0.05); }

std::vector<RowRange> stages_of(const LaboratoryColumns& columns) {
  constexpr std::size_t least_readings = 3;
  const std::size_t count = columns.begin()->second.size();
  std::vector<RowRange> stages{{0, count}};
  if (!columns.contains("stage")) return stages;
  const Values& numbers = columns.at("stage");
  for (std::size_t i = 1; i < count; ++i) {
    if (numbers[i] == numbers[i - 1]) continue;
    stages.back().end = i;
    stages.push_back({i, count});
  }
  return least_readings * stages.size() > count ? std::vector<RowRange>{{0, count}} : stages;
}

std::optional<double> value_for(const Values& given, std::size_t test, std::size_t count, const char* option) {
  if (given.empty()) return std::nullopt;
  if (given.size() != 1 && given.size() != count) {
    throw InputError("", option,
                     fmt::format("there are {} for {}", counted(given.size(), "value"), counted(count, "test")),
                     "Give one value for all tests, or one for each in their order");
  }
  if (std::ranges::min(given) <= 0.0) throw InputError("", option, "a value is not above 0", "Correct it");
  return given[given.size() == 1 ? 0 : test];
}

}  // namespace stratawave::detail
