#pragma once

#include "stratawave/survey/survey.hpp"

namespace stratawave {

/// The keys of the survey file that bear on this line, its own starting with "line.".
[[nodiscard]] SettingTexts settings_written(const Survey& survey, const SurveyLine& line);

/// What a run of this line works with, whether it comes from the survey file, from a default, or from a program that
/// changed the structures afterwards. Keys are those of the survey file. A key that
/// only says where values came from, such as `stations` or `law_file`, stays as it was written.
[[nodiscard]] SettingTexts settings_used(const Survey& survey, const SurveyLine& line);

}  // namespace stratawave
