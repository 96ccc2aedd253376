#include "release/stored_field.hpp"

#include <algorithm>
#include <array>

namespace stratawave::testing {
namespace {

namespace fs = std::filesystem;

/// What says which program wrote a file, and whether it would compute it again, is no result.
bool is_bookkeeping(const std::string& place) {
  return std::ranges::any_of(std::array{"format_version", "stratawave", ".fingerprint", ".up_to_date", "@summary"},
                             [&](const char* ending) { return place.ends_with(ending); });
}

/// Every stored file is there and holds what it did, and the report has been made from it.
void expect_whole(const fs::path& stored, const fs::path& today) {
  for (const fs::path& file : files_in(stored)) {
    SCOPED_TRACE(file);
    ASSERT_TRUE(fs::exists(today / file));
    Contents values = file_contents(stored / file);
    if (values.empty() && file != "site.kml") {
      EXPECT_TRUE(contents_of(stored / file) == contents_of(today / file));
    }
    const Contents now = file_contents(today / file);
    // Sheets that the report words or condenses keep their columns, but need not keep their rows.
    std::erase_if(values, [&](const auto& entry) {
      const std::string& place = entry.first;
      if (!Names{"project", "notes", "layers"}.contains(place.substr(0, place.find('[')))) return is_bookkeeping(place);
      EXPECT_TRUE(place.find("[0].") == std::string::npos || now.contains(place)) << place;
      return true;
    });
    expect_same_values(values, now);
  }
  EXPECT_NE(contents_of(today / "report.html").find("Stored by the first release"), std::string::npos);
  EXPECT_TRUE(contents_of(today / "report.pdf").starts_with("%PDF"));
}

TEST_F(ReleaseField, MergesWholeWithoutItsSurveyAndRecords) {
  fs::remove(survey);
  fs::remove_all(folder.path() / "shots");
  output_of({"merge", out, "-o", folder.path() / "merged"});
  expect_whole(stored, folder.path() / "merged");
}

TEST_F(ReleaseField, GivesAReportWithoutComputingAgain) {
  const fs::path profile = out / "L1/profile.csv";
  fs::last_write_time(profile, fs::last_write_time(profile) - std::chrono::hours(1));
  const fs::file_time_type written = fs::last_write_time(profile);
  output_of({"report", survey, "-o", out});
  ASSERT_TRUE(fs::last_write_time(profile) == written) << "the stored profile was computed again";
  expect_whole(stored, out);
  EXPECT_NE(contents_of(out / "report.html").find("whose fe_layers.csv holds"), std::string::npos);
  Names figures;
  for (const fs::path& file : files_in(out / "figures")) figures.insert(file.extension());
  EXPECT_TRUE(figures.contains(".svg") && figures.contains(".png"));
}

}  // namespace
}  // namespace stratawave::testing
