#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "stratawave/core/gather.hpp"

namespace stratawave {

/// Writes gathers as `shots/*.sg2`, and a `survey.toml` of one line, "L1", that names them; gives that file's path. Its
/// [[line]] table comes last but for the shots, and takes `line_keys`, which are TOML. Unless `replace` is set, a file
/// that is there already is an InputError, and then nothing is written.
std::filesystem::path write_survey(std::span<const Gather> gathers, const std::filesystem::path& folder,
                                   const std::string& name, const std::string& line_keys, bool replace);

/// That error for a folder that holds a survey file, to be given before long work.
void refuse_survey_in(const std::filesystem::path& folder);

}  // namespace stratawave
