#pragma once

#include <filesystem>
#include <string>

#include "stratawave/core/diagnostics.hpp"

namespace stratawave {

struct SurveyDraft {
  std::string text;         ///< A commented survey file, with paths from the folder.
  Diagnostics diagnostics;  ///< What was guessed, and what the user must still fill in.
};

/// Looks at the records in a folder and those under it, and at any table of stations there. What the headers lack is
/// left as a commented key, never guessed, except the component: that comes from the headers, else from the files'
/// names, and is otherwise taken as vertical. If the traces show that a source moved and its header did not, the places
/// that they suggest are proposed. A draft that a run would refuse comes with that error as a warning. A folder with no
/// records is an InputError.
[[nodiscard]] SurveyDraft draft_survey(const std::filesystem::path& folder);

}  // namespace stratawave
