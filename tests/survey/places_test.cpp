// One spread, laid out in many systems and units, has the same distances and the same points on the globe.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <numbers>

#include "stratawave/survey/line_data.hpp"
#include "support/files.hpp"
#include "support/record_writers.hpp"
#include "support/simple_shots.hpp"

namespace stratawave {
namespace {

constexpr double degree = std::numbers::pi / 180.0;

struct Site {
  const char* crs;
  GpsPoint origin;
  const char* unit;  ///< Of the grid, as SEG-2 names it.
};

void PrintTo(const Site& site, std::ostream* out) { *out << site.crs; }  // NOLINT(readability-identifier-naming)

/// By the two radii of curvature of WGS 84, which over 50 m are exact to a millimetre.
GpsPoint along_the_line(GpsPoint origin, double distance) {
  const double flattened = 1.0 - 0.00669438 * std::pow(std::sin(origin.latitude * degree), 2);
  const double across = 6378137.0 / std::sqrt(flattened);
  const double meridian = across * (1.0 - 0.00669438) / flattened;
  return {
      origin.latitude + distance * std::cos(35.0 * degree) / meridian / degree,
      origin.longitude + distance * std::sin(35.0 * degree) / (across * std::cos(origin.latitude * degree)) / degree};
}

class Places : public ::testing::TestWithParam<Site> {
 protected:
  [[nodiscard]] MapPoint on_map(double distance) const {
    return project_gps(std::array{along_the_line(GetParam().origin, distance)}, system).at(0);
  }

  void expect_the_same_spread(const testing::Seg2Options& headers, const std::string& line_keys) const {
    SCOPED_TRACE(line_keys + headers.units);
    folder.write("a.sg2", testing::seg2_bytes(testing::simple_gather(), headers));
    const Survey survey = read_survey(
        folder.write("survey.toml",
                     fmt::format("crs = '{}'\n[[line]]\n{}\n[[line.shots]]\ncomponent = 'vertical'\nfiles = 'a.sg2'\n",
                                 GetParam().crs, line_keys)));
    const LineData data = load_line(survey, survey.lines[0]);
    EXPECT_THAT(data.diagnostics.warnings, ::testing::IsEmpty());
    const Gather& gather = data.gathers.at(0);
    EXPECT_NEAR(gather.source, -4.0, 0.01);
    for (const std::size_t i : {0, 7, 23}) {
      const double distance = 2.0 * static_cast<double>(i);
      EXPECT_NEAR(gather.traces.at(i).receiver, distance, 0.01);
      const GpsPoint found = gps_of(data.path.place_at(gather.traces[i].receiver).value(), system).value();
      const GpsPoint truth = along_the_line(GetParam().origin, distance);
      EXPECT_NEAR(found.latitude, truth.latitude, 3e-7);
      EXPECT_NEAR(found.longitude, truth.longitude, 2e-6);
    }
  }

  CoordinateSystem system = find_coordinate_system(GetParam().crs);
  testing::ScratchFolder folder;
};

TEST_P(Places, StationsWithDistancesInTheHeaders) {
  const GpsPoint end = along_the_line(GetParam().origin, 46.0);
  const std::string by_gps =
      fmt::format("stations = [{{ latitude = {}, longitude = {} }}, {{ latitude = {}, longitude = {} }}]",
                  GetParam().origin.latitude, GetParam().origin.longitude, end.latitude, end.longitude);
  const std::string by_grid = fmt::format("stations = [{{ x = {}, y = {} }}, {{ x = {}, y = {} }}]", on_map(0).x,
                                          on_map(0).y, on_map(46).x, on_map(46).y);
  for (const std::string& stations : {by_gps, by_grid}) {
    expect_the_same_spread({}, stations);
    expect_the_same_spread({.units = "FEET", .metres_per_unit = 0.3048}, stations);
  }
}

TEST_P(Places, MapCoordinatesInTheHeaders) {
  const auto written = [&](double distance) {
    return fmt::format("{:.4f} {:.4f} 0", on_map(distance).x, on_map(distance).y);
  };
  for (const char* unit : {GetParam().unit, ""}) {
    testing::Seg2Options headers{.units = unit, .trace_strings = {{"SOURCE_LOCATION", written(-4.0)}}};
    for (std::size_t i = 0; i < 24; ++i)
      headers.strings_of_trace[i]["RECEIVER_LOCATION"] = written(2.0 * static_cast<double>(i));
    expect_the_same_spread(headers, "");
  }
}

INSTANTIATE_TEST_SUITE_P(Systems, Places,
                         ::testing::Values(Site{"EPSG:32639", {35.7, 51.4}, "METERS"},   // UTM
                                           Site{"EPSG:3857", {60.0, 10.0}, "METERS"},    // A scale of 2
                                           Site{"EPSG:2227", {37.5, -122.0}, "FEET"},    // US survey feet
                                           Site{"EPSG:2222", {33.0, -110.0}, "FEET"},    // International feet
                                           Site{"EPSG:27700", {52.0, -1.0}, "METERS"},   // Another datum
                                           Site{"EPSG:31467", {49.0, 9.0}, "METERS"},    // Northing first
                                           Site{"EPSG:2053", {-26.2, 28.05}, "METERS"},  // West and south
                                           Site{"EPSG:5514", {50.0, 14.4}, "METERS"},    // Negative, and oblique
                                           Site{"EPSG:3035", {66.0, 25.0}, "METERS"},    // A scale for each direction
                                           Site{"EPSG:3031", {-77.8, 166.7}, "METERS"}));

}  // namespace
}  // namespace stratawave
