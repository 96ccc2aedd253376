#pragma once

#include <string_view>

namespace stratawave {

/// The release, as "major.minor.patch".
[[nodiscard]] std::string_view version();

}  // namespace stratawave
