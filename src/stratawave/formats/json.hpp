#pragma once

#include <nlohmann/json.hpp>

#include <string>

#include "stratawave/core/diagnostics.hpp"

namespace stratawave {

using Json = nlohmann::ordered_json;

/// Sets the `assumptions` and `warnings` of an object.
void put_diagnostics(Json& object, const Diagnostics& diagnostics);
[[nodiscard]] Diagnostics diagnostics_in(const Json& object);

/// A number to so many significant digits, so that a file shows no more than is known; null if it is not finite.
[[nodiscard]] Json json_number(double value, int significant_digits = 4);

/// Indented, with a final line end. Bytes that are not UTF-8, as a file name may hold, are replaced.
[[nodiscard]] std::string format_json(const Json& value);

}  // namespace stratawave
