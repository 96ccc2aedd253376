#pragma once

#include "stratawave/formats/settings.hpp"
#include "stratawave/survey/survey.hpp"

namespace stratawave::detail {

/// Fills the options of each method from its section of the survey file.
void read_method_settings(const Settings& top, Survey& survey);

}  // namespace stratawave::detail
