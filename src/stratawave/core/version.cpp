#include "stratawave/core/version.hpp"

namespace stratawave {

std::string_view version() { return STRATAWAVE_VERSION; }

}  // namespace stratawave
