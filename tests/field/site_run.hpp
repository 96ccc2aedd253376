#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "stratawave/pipeline/run.hpp"
#include "stratawave/results/line_folder.hpp"
#include "stratawave/results/line_results.hpp"
#include "support/files.hpp"

namespace stratawave::testing {

/// A survey and a scratch folder for its results.
struct SiteRun {
  std::filesystem::path site;
  Survey survey;
  ScratchFolder output;

  explicit SiteRun(std::filesystem::path folder) : site(std::move(folder)), survey(read_survey(site / "survey.toml")) {}

  void run(Stage stage) const {
    ASSERT_EQ(run_survey(survey, {.output = output.path(), .stage = stage}).at(0).error, "");
  }
  [[nodiscard]] std::filesystem::path line() const { return output.path() / "L1"; }
  [[nodiscard]] LineLayout layout() const { return LineFolder(line()).layout(); }
  [[nodiscard]] LineResults results() const { return read_line_results(line()); }

  /// Prints a figure for docs/validation.md, and returns it.
  [[nodiscard]] double figure(std::string_view name, double value) const {
    fmt::print("{:<18}{:<58}{:.4g}\n", survey.name, name, value);
    return value;
  }
};

}  // namespace stratawave::testing
