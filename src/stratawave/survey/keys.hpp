#pragma once

#include <span>
#include <string>

#include "stratawave/formats/settings.hpp"

namespace stratawave {

using SurveyKey = SettingKey;

[[nodiscard]] std::span<const SurveyKey> survey_keys();

/// The reference page of the keys, as Markdown.
[[nodiscard]] std::string survey_key_reference();

}  // namespace stratawave
