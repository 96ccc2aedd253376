#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stratawave/results/stage.hpp"
#include "stratawave/survey/survey.hpp"

namespace stratawave {

struct RunOptions {
  std::filesystem::path output;
  /// Runs this stage, after those that it needs and that are out of date. If empty, all that are out of date.
  std::optional<Stage> stage;
  std::vector<std::string> lines;  ///< Names; all lines if empty.
  bool force = false;              ///< Takes every stage as out of date.
  /// Told of each step as it starts and ends, in a sentence; called on the caller's thread.
  std::function<void(const std::string&)> progress;
  std::optional<Stage> last;  ///< The stages after this one are not run.
};

struct LineOutcome {
  std::string name;
  std::filesystem::path folder;
  std::string error;       ///< Empty if the line was finished.
  bool bad_input = false;  ///< The error is one that the user can mend.
};

/// Processes the lines one at a time and then writes the files of the whole site. A line that fails keeps its earlier
/// results and does not stop the others. A stage is out of date when the bytes of its inputs changed, or its settings
/// as they stand in `survey`, whatever its file says.
///
/// The site's report is written by Stage::report, and by a run of all stages on all lines. Any other run removes a
/// report that no longer matches the results. Results that are out of date are left out of the site's files.
[[nodiscard]] std::vector<LineOutcome> run_survey(const Survey& survey, const RunOptions& options);

}  // namespace stratawave
