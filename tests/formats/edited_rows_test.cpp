#include "stratawave/formats/tables/edited_rows.hpp"

#include <gmock/gmock.h>

#include "stratawave/core/wording.hpp"
#include "support/files.hpp"

namespace stratawave::testing {
namespace {

TEST(EditedRows, ARoundNumberIsAnEditInATableThatASpreadsheetHasRounded) {
  const ScratchFolder folder;
  const EditRules rules{{"channel", "time_s", "origin"}, {{"channel", "time_s"}, {"origin"}}, {"channel"}, {"time_s"}};
  const std::string heading = "channel,time_s,origin\n";
  const auto written =
      folder.write("copy.csv", heading + "1,0.012345,auto\n2,0.016712,auto\n3,0.022981,auto\n4,0.026999,auto\n");
  const Table table =
      parse_table(heading + "1,0.0123,auto\n2,0.0167,auto\n3,0.02,auto\n4,0.027,auto\n", "picks.csv", rules.schema);
  const std::vector<EditedRow> edited = find_edited_rows(table, {written}, rules);
  ASSERT_EQ(edited.size(), 1U);
  EXPECT_EQ(edited[0].row, 2U);
}

TEST(EditedRows, TheJoinedWarningNamesEveryFile) {
  Diagnostics diagnostics;
  for (const char* file : {"picks.csv", "dispersion.csv"})
    warn_of_edited_rows(parse_table("channel\n1\n", file, {{"channel"}}), {{0, {"channel"}}}, diagnostics);
  EXPECT_THAT(join_alike(diagnostics.warnings).at(0).message,
              ::testing::AllOf(::testing::HasSubstr("picks.csv"), ::testing::HasSubstr("dispersion.csv")));
}

}  // namespace
}  // namespace stratawave::testing
