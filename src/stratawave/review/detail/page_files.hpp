#pragma once

#include <string_view>

namespace stratawave::detail {

/// A file of src/review/page, as it was when the program was built. Empty if there is none of this name.
[[nodiscard]] std::string_view page_file(std::string_view name);

}  // namespace stratawave::detail
