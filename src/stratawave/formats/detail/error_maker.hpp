#pragma once

#include <functional>
#include <string>

#include "stratawave/core/error.hpp"

namespace stratawave::detail {

/// Adds the file and the place to a fault, for checks that serve several formats.
using ErrorMaker = std::function<InputError(const std::string& problem, const std::string& cure)>;

}  // namespace stratawave::detail
