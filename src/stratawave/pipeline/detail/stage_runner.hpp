#pragma once

#include "stratawave/pipeline/detail/stage.hpp"
#include "stratawave/pipeline/run.hpp"

namespace stratawave::detail {

/// Runs those stages of one line that the options ask for and that are out of date, and keeps its summary true.
void run_stages(LineJob& job, RunOptions options);

}  // namespace stratawave::detail
