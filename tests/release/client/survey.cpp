#include <stratawave/survey/line_data.hpp>
#include <stratawave/survey/line_path.hpp>
#include <stratawave/survey/projection.hpp>
#include <stratawave/survey/survey.hpp>

#include "client.hpp"

using namespace stratawave;

namespace {

CLIENT_TEST(line_data_declarations) {
  FIELDS(StackInfo, FIELD(files, std::vector<std::string>), FIELD(surface_waves, bool));
  FIELDS(LineData, FIELD(gathers, std::vector<Gather>), FIELD(stacks, std::vector<StackInfo>), FIELD(path, LinePath),
         FIELD(imported_picks, std::vector<FirstBreak>), FIELD(imported_curves, std::vector<DispersionPick>),
         FIELD(diagnostics, Diagnostics));
  FUNCTION(load_line, LineData(const Survey&, const SurveyLine&));
  FUNCTION(receivers_of, std::vector<double>(const LineData&));
}

CLIENT_TEST(line_path_declarations) {
  FIELDS(MapPoint, FIELD(x, double), FIELD(y, double));
  FIELDS(PathPoint, FIELD(distance, double), FIELD(place, MapPoint));
  FIELDS(LinePosition, FIELD(distance, double), FIELD(off_line, double));
  FIELDS(LinePath, FIELD(points, std::vector<PathPoint>), FIELD(surface, GroundSurface));
  METHOD(LinePath, place_at, std::optional<MapPoint>(double) const);
  METHOD(LinePath, elevation_at, std::optional<double>(double) const);
  METHOD(LinePath, locate, LinePosition(MapPoint) const);
  FUNCTION(straight_path_through, LinePath(std::span<const MapPoint>, double));
}

CLIENT_TEST(projection_declarations) {
  FIELDS(CoordinateSystem, FIELD(name, std::string), FIELD(wkt, std::string), FIELD(metres_per_unit, double));
  METHOD(CoordinateSystem, is_local, bool() const);
  FIELDS(GpsPoint, FIELD(latitude, double), FIELD(longitude, double));
  FUNCTION(find_coordinate_system, CoordinateSystem(const std::string&));
  FUNCTION(utm_zone_of, std::string(GpsPoint));
  FUNCTION(project_gps, std::vector<MapPoint>(std::span<const GpsPoint>, const CoordinateSystem&));
  FUNCTION(is_within_area, bool(MapPoint, const CoordinateSystem&));
}

CLIENT_TEST(survey_declarations) {
  FIELDS(ShotSet, FIELD(place, std::string), FIELD(files, std::vector<std::filesystem::path>),
         FIELD(component, Component), FIELD(polarity, int), FIELD(sources, std::optional<Distances>),
         FIELD(receivers, std::optional<Distances>), FIELD(sample_interval, std::optional<double>),
         FIELD(first_sample, std::optional<double>), FIELD(channels, std::vector<int>),
         FIELD(dead_channels, std::vector<int>), FIELD(reversed_channels, std::vector<int>),
         FIELD(records, std::vector<int>), FIELD(header_unit, std::optional<double>), FIELD(first_breaks, bool),
         FIELD(surface_waves, bool), FIELD(reading, RecordOptions));
  FIELDS(SurveyLine, FIELD(name, std::string), FIELD(folder, std::string), FIELD(path, LinePath),
         FIELD(water_table, std::optional<double>), FIELD(density, DepthColumn),
         FIELD(layer_depths, std::vector<double>), FIELD(picks, std::optional<std::filesystem::path>),
         FIELD(curves, std::map<Wave, std::filesystem::path>), FIELD(shots, std::vector<ShotSet>),
         FIELD(soils, std::vector<SoilDescription>), FIELD(soil_files, std::vector<std::filesystem::path>),
         FIELD(station_table, std::optional<std::filesystem::path>), FIELD(settings, SettingTexts),
         FIELD(diagnostics, Diagnostics), FIELD(fault, std::optional<InputError>));
  FIELDS(Survey, FIELD(file, std::filesystem::path), FIELD(name, std::string), FIELD(crs, CoordinateSystem),
         FIELD(lines, std::vector<SurveyLine>), FIELD(picking, FirstBreakOptions), FIELD(refraction, RefractionOptions),
         FIELD(dispersion, DispersionOptions), FIELD(windows, WindowOptions), FIELD(inversion, InversionOptions),
         FIELD(stiffness, StiffnessOptions), FIELD(design, DesignOptions),
         FIELD(project, std::map<std::string, std::string>), FIELD(settings, SettingTexts));
  FUNCTION(read_survey, Survey(const std::filesystem::path&));
  FUNCTION(find_lines, std::vector<const SurveyLine*>(const Survey&, const std::vector<std::string>&));
}

CLIENT_TEST(a_survey_gives_its_lines_and_their_gathers) {
  const Survey survey = read_survey(client::data("field/survey.toml"));
  CHECK(survey.name == "release" && survey.crs.name == "EPSG:32639" && find_lines(survey, {}).size() == 1);
  CHECK_THROWS(InputError, find_lines(survey, {"absent"}));
  const LineData data = load_line(survey, *find_lines(survey, {"L1"}).at(0));
  CHECK(data.gathers.at(0).name == "p1.sg2" && data.stacks.at(0).files.size() == 1 && data.gathers.size() == 6);
  CHECK(receivers_of(data).at(1) == 1.5);
}

CLIENT_TEST(a_path_places_distances_on_the_map) {
  const LinePath path = straight_path_through(std::vector<MapPoint>{{100, 200}, {130, 240}}, 1);
  CHECK_NEAR(path.place_at(25).value().x, 115);
  CHECK_NEAR(path.locate({130, 240}).distance, 50);
  CHECK(!path.elevation_at(0) && LinePath{.surface = {{0}, {12}}}.elevation_at(5) == 12);
}

CLIENT_TEST(the_central_meridian_has_the_false_easting) {
  const GpsPoint point{.latitude = 35, .longitude = 51};
  CHECK(utm_zone_of(point) == "EPSG:32639");
  const CoordinateSystem system = find_coordinate_system("EPSG:32639");
  CHECK(!system.is_local() && CoordinateSystem().is_local());
  const MapPoint place = project_gps(std::vector{point}, system).at(0);
  CHECK_NEAR(place.x, 500e3);
  CHECK(is_within_area(place, system));
}

}  // namespace
