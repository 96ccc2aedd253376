#pragma once

#include <gtest/gtest.h>

#include "cli/program.hpp"
#include "release/promises.hpp"

namespace stratawave::testing {

/// A copy of the survey, records and edited results that release 0.1.0 stored.
class ReleaseField : public ::testing::Test {
 protected:
  void SetUp() override {
    const Outcome unpacked = run_command({"tar", "-xJf", folder.path() / "results.tar.xz", "-C", folder.path()});
    ASSERT_EQ(unpacked.status, 0) << unpacked.err;
    std::filesystem::copy(out, stored, std::filesystem::copy_options::recursive);
  }

  void expect_edits_kept() const {
    for (const char* table : {"L1/picks.csv", "L1/dispersion.csv", "L1/channels.csv"})
      expect_manual_rows_kept(stored / table, out / table);
  }

  void amend_survey(const std::string& from, const std::string& to) const {
    std::string text = contents_of(survey);
    folder.write("survey.toml", text.replace(text.find(from), from.size(), to));
  }

  /// A run of one line among several writes no report, which would take most of its time.
  void add_second_line() const { amend_survey("[dispersion]", "[[line]]\nlove_curve = 'love.csv'\n[dispersion]"); }

  StoredCopy folder{"field"};
  std::filesystem::path survey = folder.path() / "survey.toml";
  std::filesystem::path out = folder.path() / "results";
  std::filesystem::path stored = folder.path() / "stored";  ///< The results once more, which nothing changes.
};

}  // namespace stratawave::testing
