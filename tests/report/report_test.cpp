#include <gmock/gmock.h>

#include <cmath>
#include <filesystem>
#include <thread>

#include "stratawave/document/document.hpp"
#include "stratawave/formats/exchange/ags.hpp"
#include "stratawave/formats/exchange/kml.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/formats/tables/xlsx.hpp"
#include "stratawave/report/detail/presentation.hpp"
#include "stratawave/report/shot_views.hpp"
#include "support/files.hpp"
#include "support/simple_shots.hpp"

namespace stratawave::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

TEST(Document, NumbersItsPartsAndKeepsFiguresInTheirFolder) {
  const ScratchFolder scratch;
  const Figure figure{.panels = {{.layers = {PlotLine{{0, 1}, {0, 1}}}}}, .width = 120, .height = 80};
  const std::vector<std::string> files = write_report(scratch.path() / "out", "a < b", [&](const ReportSink& add) {
    add({ReportHeading{1, "One"}, ReportFigure{"../../x", figure, "First."}});
    add({ReportHeading{1, "Two"}, ReportFigure{"../../X", figure, "Second."}, ReportFigure{"", figure, "No files."},
         ReportParagraph{typeset("V_SV <i> `V_SV`")}});
  });
  EXPECT_THAT(files, ElementsAre("_.._.._x.png", "_.._.._x.svg", "_.._.._X_2.png", "_.._.._X_2.svg"));
  for (const std::string& name : files) EXPECT_TRUE(std::filesystem::exists(scratch.path() / "out/figures" / name));
  EXPECT_THAT(contents_of(scratch.path() / "out/report.html"),
              AllOf(HasSubstr("<title>a &lt; b</title>"), HasSubstr("2  Two</h2>"), HasSubstr("Figure 3. No files."),
                    HasSubstr("<p>V<sub>SV</sub> &lt;i&gt; ‘V_SV’</p>")));
}

TEST(Document, AFailureLeavesTheEarlierReport) {
  const ScratchFolder scratch;
  scratch.write("report.html", "earlier");
  EXPECT_THROW(write_report(scratch.path(), "t", [](const ReportSink&) { throw std::runtime_error("x"); }),
               std::runtime_error);
  EXPECT_EQ(contents_of(scratch.path() / "report.html"), "earlier");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch.path()), {}), 1);
}

TEST(LayerValues, HaveNoMoreDigitsThanTheirInterval) {
  EXPECT_EQ(detail::rounded({1661.4, Interval{1640.2, 1683.9}}, Quantity::vph).value, 1660);
  EXPECT_EQ(detail::rounded({1661.4, Interval{1400.0, 1950.0}}, Quantity::vph).value, 1700);
  EXPECT_EQ(detail::rounded({152.28, Interval{150.1, 154.6}}, Quantity::vsv).interval->p95, 155);
  EXPECT_EQ(detail::rounded({734.2}, Quantity::drained_ev).value, 730);
  EXPECT_EQ(detail::rounded({4.371}, Quantity::gvh).value, 4.4);
  EXPECT_EQ(detail::rounded({1.0454}, Quantity::shear_anisotropy).value, 1.05);
}

TEST(LayerValues, PassOnWhatWasAssumed) {
  const ProfileRow no_love{.drained_method = DrainedMethod::calibrated, .flags = {"vsh_assumed"}};
  EXPECT_EQ(footing_of(no_love, Quantity::vsv), Footing::measured);
  EXPECT_EQ(footing_of(no_love, Quantity::shear_anisotropy), Footing::assumed);
  EXPECT_EQ(footing_of(no_love, Quantity::drained_eh), Footing::partly_assumed);
  const ProfileRow no_p{.drained_method = DrainedMethod::bound, .flags = {"vph_assumed"}};
  EXPECT_EQ(footing_of(no_p, Quantity::drained_ev), Footing::partly_assumed);
  EXPECT_EQ(footing_of(no_p, Quantity::calibrated_ev), Footing::measured);
}

TEST(ShotViews, AreFewAndKeepTheTimeOfTheWave) {
  std::vector<Gather> gathers;
  std::vector<FirstBreak> picks;
  for (int shot = 0; shot < 9; ++shot) {
    const Gather& gather = gathers.emplace_back(simple_gather({.name = std::to_string(shot), .source = -4.0 - shot}));
    picks.push_back({gather.name, 24, gather.source, 46.0, Component::vertical, (46.0 - gather.source) / 200.0});
  }
  const ShotViews views = shot_views_from(archive_of(shot_views_of(gathers, picks)));
  ASSERT_EQ(views.first_breaks.size(), 6);
  EXPECT_EQ(views.first_breaks.back().name, "8");
  const auto peak_time = [](const Gather& gather) {
    const std::vector<double>& samples = gather.traces.back().samples;
    return gather.time_of(static_cast<double>(std::ranges::max_element(samples) - samples.begin()));
  };
  for (const Gather& view : {views.first_breaks.front(), views.whole.front()}) {
    EXPECT_LT(view.sample_count(), 400);
    EXPECT_NEAR(peak_time(view), peak_time(gathers.front()), view.sample_interval);
  }
}

TEST(Ags, IsPrintableAscii) {
  EXPECT_EQ(ags_text("خط 1"), R"(\u062E\u0637 1)");
  EXPECT_EQ(ags_text("=a\\b\n-😀"), R"(\u003Da\u005Cb\u000A-\U0001F600)");
  EXPECT_EQ(ags_text("+"), "+");  // TRAN_RCON
  const std::string text = format_ags(
      {{"LOCA", {{"LOCA_ID", "ID"}, {"LOCA_GL", "2DP", "m"}}, {{{"LOCA_ID", "a\"b"}, {"LOCA_GL", -0.001}}}}, {"ISTG"}},
      {});
  EXPECT_THAT(text, AllOf(HasSubstr("\"DATA\",\"a\"\"b\",\"0.00\"\r\n"), HasSubstr("\"DATA\",\"m\",\"metre\""),
                          Not(HasSubstr("ISTG"))));
}

TEST(Xlsx, KeepsTextAndNumbersApart) {
  const std::string bytes = format_xlsx({{"s", {{"name", FieldKind::text}, {"top_m"}}, {{"=1+1", 2.5}, {"خط", 3.0}}}});
  const Table table = parse_table(bytes, "site.xlsx", {{"name", "top_m"}});
  EXPECT_EQ(table.text(0, "name"), "=1+1");
  EXPECT_EQ(table.text(1, "name"), "خط");
  EXPECT_EQ(table.number(0, "top_m"), 2.5);
}

TEST(Xlsx, HoldsNoTraceOfWhenItWasMade) {
  const std::vector<WorkbookSheet> sheets{{"s", {{"name", FieldKind::text}, {"top_m"}}, {{"<r>&</r>", std::nan("")}}}};
  const std::string bytes = format_xlsx(sheets);
  std::this_thread::sleep_for(std::chrono::milliseconds(2100));  // ZIP counts time in steps of two seconds.
  EXPECT_EQ(format_xlsx(sheets), bytes);
  const Table table = parse_table(bytes, "site.xlsx", {{"name"}, {"top_m"}});
  EXPECT_EQ(table.text(0, "name"), "<r>&</r>");
  EXPECT_FALSE(table.optional_number(0, "top_m"));
}

TEST(Xlsx, RefusesASheetThatNoWorkbookCanHold) {
  EXPECT_THROW((void)format_xlsx({{"a/b", {{"top_m"}}, {{1.0}}}}), std::runtime_error);
}

TEST(Kml, IsInLongitudeAndLatitude) {
  // The false origin of UTM zone 39 lies on the equator at 51 degrees east.
  EXPECT_THAT(format_kml("t", {{"<b>", {"<i>"}, {{500000.0, 0.0, 7.0}}}}, find_coordinate_system("EPSG:32639").wkt),
              AllOf(HasSubstr("<coordinates>51.0000000,0.0000000</coordinates>"), HasSubstr("<name>&lt;b&gt;</name>"),
                    HasSubstr("&amp;lt;i&amp;gt;")));
}

}  // namespace
}  // namespace stratawave::testing
