#include <gmock/gmock.h>

#include <filesystem>

#include "cli/program.hpp"
#include "stratawave/formats/archive.hpp"
#include "support/files.hpp"

namespace stratawave::testing {
namespace {

namespace fs = std::filesystem;
using ::testing::HasSubstr;

/// A survey and its results as format version 1 wrote them. Never regenerate this folder: every later release must
/// open it as it is.
class Version1 : public ::testing::Test {
 protected:
  Version1() { fs::copy(source_path("tests/cli/data/version1"), folder.path(), fs::copy_options::recursive); }

  ScratchFolder folder;
  fs::path out = folder.path() / "results";
};

TEST_F(Version1, ResultsOpenWholeWithoutTheirSurvey) {
  const fs::path copy = folder.path() / "copy";
  const Outcome outcome = run_program({"merge", out, "-o", copy});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(contents_of(copy / "L1/profile.csv"), contents_of(out / "L1/profile.csv"));
  EXPECT_THAT(run_command({"ogrinfo", copy / "site.gpkg", "profiles"}).out,
              HasSubstr("POINT Z (536213.8 3952418.4 1180)"));
  EXPECT_THAT(contents_of(copy / "report.html"), HasSubstr("Vs30"));
  const auto sampled_velocities = [](const fs::path& results) {
    return read_archive(results / "results.h5")
        .group("lines")
        .group("L1")
        .group("inversion")
        .group("station_1")
        .group("samples")
        .values("vsv");
  };
  EXPECT_FALSE(sampled_velocities(out).empty());
  EXPECT_EQ(sampled_velocities(copy), sampled_velocities(out));
}

TEST_F(Version1, TheSurveyRunsAgainAndKeepsItsManualPicks) {
  const Outcome outcome = run_program({"run", folder.path() / "survey.toml", "-o", out, "--force"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(contents_of(out / "L1/picks.csv"), HasSubstr(",,-3,0,vertical,0.0076,0.001,manual\n"));
  EXPECT_THAT(contents_of(out / "L1/dispersion.csv"), HasSubstr("23,rayleigh,0,10,,,manual,\n"));
}

TEST_F(Version1, AnArchiveOfANewerFormatIsRefusedByName) {
  ArchiveGroup records = read_archive(out / "L1/stages/records.h5");
  records.numbers["format_version"] = 2;
  write_archive(out / "L1/stages/records.h5", records);
  expect_refusal(run_program({"merge", out, "-o", folder.path() / "copy"}), {"records.h5", "format 2"});
  write_archive(out / "results.h5", {.numbers = {{"format_version", 3}}});
  expect_refusal(run_program({"run", folder.path() / "survey.toml", "-o", out}), {"results.h5", "format 3"});
}

}  // namespace
}  // namespace stratawave::testing
