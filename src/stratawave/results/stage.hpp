#pragma once

#include <string_view>

namespace stratawave {

/// The stages of a run, in order. Each reads the result files of earlier ones and writes its own.
enum class Stage { records, pick, refraction, dispersion, invert, design, report };

/// Its key in summary.json, such as "picking".
[[nodiscard]] std::string_view name_of(Stage stage);

}  // namespace stratawave
