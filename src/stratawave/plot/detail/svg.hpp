#pragma once

#include <string>
#include <string_view>

namespace stratawave::detail {

/// Cairo's SVG made small and repeatable: short numbers and styles, ids that come from the content instead of a count
/// kept by the process, and a title for screen readers.
[[nodiscard]] std::string tidy_svg(std::string_view svg, std::string_view title);

}  // namespace stratawave::detail
