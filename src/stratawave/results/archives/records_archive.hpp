#pragma once

#include "stratawave/formats/archive.hpp"
#include "stratawave/results/layout.hpp"
#include "stratawave/survey/line_data.hpp"

namespace stratawave {

[[nodiscard]] LineLayout layout_of(const Survey& survey, const SurveyLine& line, const LineData& data);

[[nodiscard]] ArchiveGroup archive_of(const LineLayout& layout);
[[nodiscard]] LineLayout layout_from(const ArchiveGroup& archive);

}  // namespace stratawave
