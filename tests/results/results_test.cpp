#include <gmock/gmock.h>

#include <cmath>

#include "stratawave/formats/checksum.hpp"
#include "stratawave/results/archives/refraction_archive.hpp"
#include "stratawave/results/sections.hpp"
#include "stratawave/results/tables/dispersion_table.hpp"
#include "stratawave/results/tables/first_break_table.hpp"
#include "support/files.hpp"

namespace stratawave {
namespace {

using ::testing::HasSubstr;

LineLayout three_geophones(double source) {
  return {.shots = {{.name = "a.dat", .source = source, .traces = {{1, 0}, {2, 2}, {3, 4}}}}};
}

std::vector<FirstBreak> fresh_picks(double source) {
  std::vector<FirstBreak> picks;
  for (int channel = 1; channel <= 3; ++channel) {
    picks.push_back({"a.dat", channel, source, 2.0 * (channel - 1), Component::vertical, 0.01 * channel, 0.001});
  }
  return picks;
}

TEST(ManualFirstBreaks, OverrideRejectAndOutliveARerunWithOtherGeometry) {
  const testing::ScratchFolder folder;
  const auto file = folder.write("picks.csv",
                                 "file;channel;source_m;receiver_m;component;time_s;error_s;origin;note\n"
                                 "a.dat;1;-1;0;vertical;0,5;0,001;auto;\n"
                                 "a.dat;2;-1;2;vertical;0,01234567;;Manual;moved, twice\n"
                                 "a.dat;3;;;;;;manual;\n"
                                 "gone.dat;7;9;12;vertical;0,008;;;\n");
  const std::string once = format_first_break_table(fresh_picks(-3), three_geophones(-3), file);
  EXPECT_EQ(once,
            "file,channel,source_m,receiver_m,component,time_s,error_s,origin,note\n"
            "a.dat,1,-3,0,vertical,0.01,0.001,auto,\n"
            "a.dat,2,-1,2,vertical,0.01234567,,manual,\"moved, twice\"\n"
            "a.dat,3,,,,,,manual,\n"
            "gone.dat,7,9,12,vertical,0.008,,manual,\n");
  folder.write("picks.csv", once);
  EXPECT_EQ(format_first_break_table(fresh_picks(-3), three_geophones(-3), file), once);
  const std::vector<FirstBreak> used = read_first_break_table(file, three_geophones(-3));
  ASSERT_EQ(used.size(), 3U);
  EXPECT_EQ(used[1].time, 0.01234567);
  EXPECT_EQ(used[1].source, -3);
}

TEST(ManualFirstBreaks, AnAddedRowWinsAndMillisecondsAreRefused) {
  const testing::ScratchFolder folder;
  const std::string table = format_first_break_table(fresh_picks(-1), three_geophones(-1), folder.path() / "none.csv");
  const auto file = folder.write("picks.csv", table + "a.dat,1,-1,0,vertical,0.004,,manual\n");
  const std::vector<FirstBreak> used = read_first_break_table(file, three_geophones(-1));
  ASSERT_EQ(used.size(), 3U);
  EXPECT_EQ(used.back().time, 0.004);
  folder.write("picks.csv", table + "a.dat,9,,,vertical,,,manual\n");
  EXPECT_EQ(read_first_break_table(file, three_geophones(-1)).size(), 3U) << "the rejection of an absent trace";
  folder.write("picks.csv", table + "a.dat,1,-1,0,vertical,4,,manual\n");
  EXPECT_THAT(testing::input_error_of([&] { (void)read_first_break_table(file, three_geophones(-1)); }),
              HasSubstr("line 5"));
}

TEST(ManualDispersion, FollowsItsPickToANewFrequencyStationAndMode) {
  const testing::ScratchFolder folder;
  const auto file = folder.write("dispersion.csv",
                                 "station_m,wave,mode,frequency_hz,velocity_m_s,error_m_s,origin\n"
                                 "23,rayleigh,0,10,,,manual\n23,rayleigh,1,20,181,,manual\n");
  const std::vector<SpreadWindow> windows{{24, 0, 48}};
  std::vector<DispersionPick> fresh;
  for (const double frequency : {10.1, 10.35, 20.2}) fresh.push_back({24, Wave::rayleigh, 0, frequency, 180, 2});
  fresh.push_back({24, Wave::love, 0, 10, 190, 2});
  folder.write("dispersion.csv", format_dispersion_table(fresh, windows, file));
  const std::vector<DispersionPick> used = read_dispersion_table(file, windows);
  ASSERT_EQ(used.size(), 3U);
  EXPECT_EQ(used[0].frequency, 10.35);
  EXPECT_EQ(std::tuple(used[1].station, used[1].mode, used[1].origin), std::tuple(24.0, 1, Origin::manual));
  EXPECT_EQ(used[2].wave, Wave::love);
  EXPECT_THAT(testing::contents_of(file), HasSubstr("23,rayleigh,0,10,,,manual"));
}

TEST(RefractionArchive, GivesTheSameColumnAfterSaving) {
  SavedRefraction saved;
  for (const double source : {-2.0, 11.0, 23.0, 35.0, 48.0}) {
    for (int i = 0; i < 24; ++i) {
      const double offset = std::abs(2 * i - source);
      const double depth = 4 + std::sin(i / 4.0) + std::sin(source / 8);
      saved.picks.push_back(
          {"", 0, source, 2.0 * i, Component::vertical, std::min(offset / 400, offset / 1700 + depth * 0.00486), 5e-4});
    }
  }
  saved.model = interpret_refraction(saved.picks, {});
  const testing::ScratchFolder folder;
  write_archive(folder.path() / "a.h5", archive_of(LineRefraction{{Component::vertical, saved}}));
  const SavedRefraction again = refraction_from(read_archive(folder.path() / "a.h5")).at(Component::vertical);
  EXPECT_EQ(again.model.predicted, saved.model.predicted);
  for (const double from : {0.0, 25.0}) {
    const StationColumn before = column_between(saved.model, from, from + 20);
    const StationColumn after = column_between(again.model, from, from + 20);
    EXPECT_EQ(after.resolved_depth, before.resolved_depth);
    EXPECT_EQ(after.water_table.value().depth, before.water_table.value().depth);
    EXPECT_EQ(after.water_table->error, before.water_table->error);
    for (const double depth : {0.5, 3.0, 6.0, 12.0}) {
      EXPECT_EQ(value_at(after.velocity, depth), value_at(before.velocity, depth));
      EXPECT_EQ(value_at(after.uncertainty, depth), value_at(before.uncertainty, depth));
    }
  }
  EXPECT_THAT(testing::input_error_of([&] { (void)read_archive(folder.write("b.h5", "text")); }), HasSubstr("b.h5"));
}

StationRows uniform_station(double place, double velocity, double depth) {
  return {place,
          {{0, depth, {{"vsv_m_s", {velocity}}, {"vsh_m_s", {velocity, Interval{1, 999}}}}, {}, {"vsv_assumed"}}}};
}

TEST(Sections, InterpolateBetweenStationsAndBlankWhatWasNotMeasured) {
  const std::vector<StationRows> stations{uniform_station(10, 100, 8),
                                          uniform_station(20, 200, 4),
                                          uniform_station(30, 200, 4),
                                          {40, {}},
                                          uniform_station(50, 300, 4)};
  const std::vector<SectionField> fields = fields_between(stations);
  ASSERT_EQ(fields.size(), 1U);
  const SectionField& vsh = fields[0];
  EXPECT_EQ(vsh.name, "vsh");
  EXPECT_EQ(vsh.value_at(12.5, 1), 125);
  EXPECT_EQ(vsh.value_at(12.5, 6), 100);
  EXPECT_FALSE(vsh.value_at(17.5, 6));
  EXPECT_FALSE(vsh.value_at(40, 1));

  // On ground that rises to the right, the top left of the picture is air and the deep left is measured.
  const Raster raster = raster_of(vsh, {.path = {.surface = {{5, 55}, {100, 110}}}});
  const auto at = [&](double distance, double elevation) {
    return raster.values.at(static_cast<std::size_t>((raster.top - elevation) / raster.cell_height) * raster.columns +
                            static_cast<std::size_t>((distance - raster.left) / raster.cell_width));
  };
  EXPECT_TRUE(std::isnan(at(7, 105)));
  EXPECT_EQ(at(7, 95), 100);
  EXPECT_EQ(at(52, 108), 300);
}

TEST(ProfileTable, ComesBackAndLeavesUnknownsEmpty) {
  const testing::ScratchFolder folder;
  const std::string text = format_profile_table(std::vector{uniform_station(10, 123.45, 8)}, {.crs = {"EPSG:32639"}});
  EXPECT_THAT(text, HasSubstr("\n10,,,0,8,,,123.45,123.45,"));
  const ProfileRow row = read_profile_table(folder.write("profile.csv", text)).at(0).rows.at(0);
  EXPECT_EQ(row.values.at("vsh_m_s").interval->p95, 999);
  EXPECT_FALSE(row.values.contains("vph_m_s"));
  EXPECT_EQ(row.flags, std::vector<std::string>{"vsv_assumed"});
}

TEST(Checksum, IsThatOfTheStandard) {
  EXPECT_EQ(sha256_of("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

}  // namespace
}  // namespace stratawave
