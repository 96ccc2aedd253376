#pragma once

#include <filesystem>

#include "stratawave/laboratory/bender/bender_test.hpp"

namespace stratawave {

/// Writes report.html and report.pdf for a bender-element test. `findings` are its assumptions and warnings, those of
/// its records included. The figures' own files are left to write_bender_results.
void write_bender_report(const std::filesystem::path& folder, const BenderRequest& request, const BenderTest& test,
                         const Diagnostics& findings);

}  // namespace stratawave
