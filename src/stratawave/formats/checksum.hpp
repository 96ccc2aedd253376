#pragma once

#include <string>
#include <string_view>

namespace stratawave {

/// SHA-256 in hexadecimal, as `sha256sum` prints it.
[[nodiscard]] std::string sha256_of(std::string_view bytes);

}  // namespace stratawave
