#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cmath>

#include "stratawave/core/version.hpp"
#include "stratawave/document/document.hpp"
#include "stratawave/formats/exchange/ags.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/report/detail/exports.hpp"
#include "stratawave/results/digest.hpp"

namespace stratawave::detail {
namespace {

using Row = std::map<std::string, FieldValue>;

struct LayerValue {
  Quantity column;
  const char* heading;
  const char* description;
};

// clang-format off
constexpr auto moduli = std::to_array<LayerValue>({
    {Quantity::gvh, "SSMD_GVH", "Small-strain shear modulus in a vertical plane"},
    {Quantity::ghh, "SSMD_GHH", "Small-strain shear modulus in the horizontal plane"},
    {Quantity::drained_ev, "SSMD_EV", "Small-strain drained vertical Young's modulus, by SSMD_METH"},
    {Quantity::drained_eh, "SSMD_EH", "Small-strain drained horizontal Young's modulus, by SSMD_METH"},
    {Quantity::calibrated_ev, "SSMD_CV", "Calibrated estimate of the drained vertical Young's modulus"},
    {Quantity::calibrated_eh, "SSMD_CH", "Calibrated estimate of the drained horizontal Young's modulus"}});
// clang-format on

/// A heading has at most four characters after its group: SSMD_EV gives SSMD_EVL and SSMD_EVU.
std::string end_of(const char* heading, bool upper) { return std::string(heading) + (upper ? "U" : "L"); }

AgsGroup moduli_group() {
  AgsGroup group{"SSMD",
                 {{"LOCA_ID", "ID", "", "Location identifier", true},
                  {"ISTG_TESN", "X", "", "Setup reference", true},
                  {"SSMD_TOP", "2DP", "m", "Depth to top of layer", true},
                  {"SSMD_BASE", "2DP", "m", "Depth to base of layer", true},
                  {"SSMD_BDEN", "2DP", "Mg/m3", "Bulk density used; assumed if SSMD_REM says density_assumed"},
                  {"SSMD_METH", "X", "", "Method of the drained moduli; bound is an upper bound"}},
                 {},
                 "Small-Strain Moduli from Seismic Velocities",
                 "ISTG"};
  for (const auto& [column, heading, description] : moduli) {
    group.headings.push_back({heading, "1DP", "MPa", description});
    for (const bool upper : {false, true}) {
      group.headings.push_back({end_of(heading, upper), "1DP", "MPa",
                                fmt::format("{} end of the 90% interval of {}", upper ? "Upper" : "Lower", heading)});
    }
  }
  group.headings.push_back({"SSMD_REM", "X", "", "What was assumed or is doubtful in the layer"});
  return group;
}

/// AGS4 has headings for eastings and northings only.
bool fits_national_headings(const CoordinateSystem& crs) {
  return crs.x_direction == "east" && crs.y_direction == "north";
}

std::string as_degrees_minutes_seconds(double degrees) {
  const auto parts = std::llround(std::abs(degrees) * 3600e4);
  return fmt::format("{}{}:{:02}:{:02}.{:04}", degrees < 0.0 ? "-" : "", parts / 36'000'000, parts / 600'000 % 60,
                     parts / 10'000 % 60, parts % 10'000);
}

AgsGroup location_group(const CoordinateSystem& crs) {
  if (!fits_national_headings(crs)) {
    return {"LOCA",
            {{"LOCA_ID", "ID"},
             {"LOCA_TYPE", "PA"},
             {"LOCA_GL", "2DP", "m"},
             {"LOCA_REM"},
             {"LOCA_FDEP", "2DP", "m"},
             {"LOCA_LTRV", "2DP", "m"},
             {"LOCA_LAT", "DMS"},
             {"LOCA_LON", "DMS"},
             {"LOCA_ELAT", "DMS"},
             {"LOCA_ELON", "DMS"},
             {"LOCA_LLZ"},
             {"LOCA_ALID"},
             {"LOCA_CNGE"}}};
  }
  const std::string unit = crs.metres_per_unit == 1.0 ? "m" : std::abs(crs.metres_per_unit - 0.3048) < 1e-4 ? "ft" : "";
  if (crs.is_local()) {
    return {"LOCA",
            {{"LOCA_ID", "ID"},
             {"LOCA_TYPE", "PA"},
             {"LOCA_REM"},
             {"LOCA_FDEP", "2DP", "m"},
             {"LOCA_LOCX", "2DP", "m"},
             {"LOCA_LOCY", "2DP", "m"},
             {"LOCA_LOCZ", "2DP", "m"},
             {"LOCA_XTRL", "2DP", "m"},
             {"LOCA_YTRL", "2DP", "m"},
             {"LOCA_ZTRL", "2DP", "m"},
             {"LOCA_ALID"},
             {"LOCA_CNGE"}}};
  }
  return {"LOCA",
          {{"LOCA_ID", "ID"},
           {"LOCA_TYPE", "PA"},
           {"LOCA_NATE", "2DP", unit},
           {"LOCA_NATN", "2DP", unit},
           {"LOCA_GL", "2DP", "m"},
           {"LOCA_REM"},
           {"LOCA_FDEP", "2DP", "m"},
           {"LOCA_ETRV", "2DP", unit},
           {"LOCA_NTRV", "2DP", unit},
           {"LOCA_LTRV", "2DP", "m"},
           {"LOCA_ALID"},
           {"LOCA_CNGE"},
           {"LOCA_NSRI", "0DP"}}};
}

/// Fills the headings of both the national and the local grid; the group takes those that it has.
void put_place(const LineLayout& layout, double distance, bool is_end, Row& row) {
  if (const auto place = layout.path.place_at(distance)) {
    row[is_end ? "LOCA_ETRV" : "LOCA_NATE"] = row[is_end ? "LOCA_XTRL" : "LOCA_LOCX"] = place->x;
    row[is_end ? "LOCA_NTRV" : "LOCA_NATN"] = row[is_end ? "LOCA_YTRL" : "LOCA_LOCY"] = place->y;
    if (const auto gps = fits_national_headings(layout.crs) ? std::nullopt : gps_of(*place, layout.crs)) {
      row[is_end ? "LOCA_ELAT" : "LOCA_LAT"] = as_degrees_minutes_seconds(gps->latitude);
      row[is_end ? "LOCA_ELON" : "LOCA_LON"] = as_degrees_minutes_seconds(gps->longitude);
      row["LOCA_LLZ"] = "WGS84";
    }
  }
  if (const auto elevation = layout.path.elevation_at(distance)) {
    row[is_end ? "LOCA_LTRV" : "LOCA_GL"] = row[is_end ? "LOCA_ZTRL" : "LOCA_LOCZ"] = *elevation;
  }
}

Row location_row(const LineLayout& layout, const std::string& id, const char* type) {
  Row row{{"LOCA_ID", id}, {"LOCA_TYPE", type}, {"LOCA_ALID", layout.line}};
  const std::string& crs = layout.crs.name;
  if (!fits_national_headings(layout.crs)) {
    row["LOCA_REM"] =
        fmt::format("{} has {}ings and {}ings, which AGS4 has no headings for, so latitude and longitude are given",
                    crs, layout.crs.x_direction, layout.crs.y_direction);
  } else if (const auto code = lower_case(crs).starts_with("epsg:") ? parse_number(crs.substr(5)) : std::nullopt) {
    row["LOCA_NSRI"] = *code;
  } else if (!crs.empty()) {
    row["LOCA_REM"] = "Coordinates in " + crs;
  }
  return row;
}

void put_estimate(const Estimate& estimate, const std::string& heading, const std::string& lower,
                  const std::string& upper, Row& row) {
  row[heading] = estimate.value;
  if (!estimate.interval) return;
  row[lower] = estimate.interval->p05;
  row[upper] = estimate.interval->p95;
}

Row test_row(const LineResults& line, const StationResults& station, Row row) {
  row.insert(
      {{"ISTG_TYPE", "SURFACE"},
       {"ISTG_VERD", verdict_name(station)},
       {"ISTG_REM", verdict_in_words(station) + (station.vs30 && station.vs30_from_vsh ? " Vs30 rests on V_SH." : "") +
                        (station.water_table_may_be_rock ? " The water table may be the top of rock instead." : "")},
       {"ISTG_METH", "Refraction and surface waves, " + line.inversion_method + " inversion"}});
  if (station.water_table) {
    row["ISTG_WDEP"] = station.water_table->value;
    row["ISTG_WGIV"] = station.water_table_given ? "Y" : "N";
  }
  if (station.vs30) {
    put_estimate(*station.vs30, "ISTG_VS30", "ISTG_V30L", "ISTG_V30U", row);
    row["ISTG_V30X"] = station.vs30_extrapolated ? "Y" : "N";
    row["ISTG_EC8"] = station.classes.eurocode8;
    row["ISTG_EC8P"] = fmt::format("{}", fmt::join(station.possible_classes.at("eurocode8"), " "));
  }
  return row;
}

void add_layer(const StationResults& station, const ProfileRow& layer, const Row& keys, AgsGroup& velocities,
               AgsGroup& stiffness) {
  constexpr auto waves =
      std::to_array<LayerValue>({{Quantity::vph, "VPH", "P waves travelling horizontally, from refraction"},
                                 {Quantity::vsv, "VSV", "SV waves, from Rayleigh-wave dispersion"},
                                 {Quantity::vsh, "VSH", "SH waves, from Love-wave dispersion"}});
  for (const auto& [column, name, method] : waves) {
    // A database would lose the mark of an assumed velocity, so only measured ones go in.
    if (!layer.has(column)) continue;
    const double base = footing_of(layer, column) == Footing::measured
                            ? layer.bottom
                            : std::min(layer.bottom, station.measured_depths.at(column));
    if (base <= layer.middle()) continue;
    Row& row = velocities.rows.emplace_back(keys);
    row.insert({{"ISTA_TOP", layer.top},
                {"ISTA_BASE", base},
                {"ISTA_ANYN", name},
                {"ISTA_WVTY", name[1] == 'P' ? "P" : "S"},
                {"ISTA_WVLM", method}});
    put_estimate(rounded(layer.at(column), column), "ISTA_WVL", "ISTA_WVLL", "ISTA_WVLU", row);
  }
  if (!layer.drained_method) return;
  Row& row = stiffness.rows.emplace_back(keys);
  row.insert({{"SSMD_TOP", layer.top},
              {"SSMD_BASE", layer.bottom},
              {"SSMD_METH", std::string(name_of(*layer.drained_method))},
              {"SSMD_REM", fmt::format("{}", fmt::join(layer.flags, " "))}});
  if (layer.has(Quantity::density)) row["SSMD_BDEN"] = 1e-3 * layer.at(Quantity::density).value;
  for (const auto& [column, heading, description] : moduli) {
    if (!layer.has(column)) continue;
    put_estimate(rounded(layer.at(column), column), heading, end_of(heading, false), end_of(heading, true), row);
  }
}

std::vector<AgsGroup> opening_groups(const LineResults& line) {
  const auto detail_or = [&](const char* key, const std::string& otherwise) {
    return line.project.contains(key) && !trimmed(line.project.at(key)).empty() ? line.project.at(key) : otherwise;
  };
  const std::string site = trimmed(line.layout.site).empty() ? "site" : line.layout.site;
  return {{"PROJ",
           {{"PROJ_ID", "ID"}, {"PROJ_NAME"}, {"PROJ_LOC"}, {"PROJ_CLNT"}, {"PROJ_CONT"}, {"PROJ_MEMO"}},
           {{{"PROJ_ID", detail_or("number", site)},
             {"PROJ_NAME", detail_or("title", site)},
             {"PROJ_LOC", detail_or("location", "")},
             {"PROJ_CLNT", detail_or("client", "")},
             {"PROJ_CONT", detail_or("contractor", "")},
             {"PROJ_MEMO", detail_or("remarks", "")}}}},
          {"TRAN",
           {{"TRAN_ISNO"},
            {"TRAN_DATE", "DT", "yyyy-mm-dd"},
            {"TRAN_PROD"},
            {"TRAN_STAT"},
            {"TRAN_DESC"},
            {"TRAN_AGS"},
            {"TRAN_RECV"},
            {"TRAN_DLIM"},
            {"TRAN_RCON"},
            {"TRAN_REM"}},
           {{{"TRAN_ISNO", "1"},
             {"TRAN_DATE", report_date()},
             {"TRAN_PROD", detail_or("contractor", detail_or("author", "Not stated"))},
             {"TRAN_STAT", detail_or("status", "Draft")},
             {"TRAN_DESC", fmt::format("Seismic velocities and moduli from stratawave {}", version())},
             {"TRAN_AGS", "4.2"},
             {"TRAN_RECV", detail_or("client", "Not stated")},
             {"TRAN_DLIM", "|"},
             {"TRAN_RCON", "+"},
             {"TRAN_REM",
              "Read with the assumptions and warnings of the report. Characters outside ASCII are written as a "
              "backslash, u and their Unicode number."}}}}};
}

}  // namespace

std::string site_ags(std::span<const LineResults> lines) {
  AgsGroup locations = location_group(lines.front().layout.crs);
  AgsGroup tests{"ISTG",
                 {{"LOCA_ID", "ID"},
                  {"ISTG_TESN"},
                  {"ISTG_TYPE", "PA"},
                  {"ISTG_REM"},
                  {"ISTG_METH"},
                  {"ISTG_VERD", "X", "", "Verdict: sound, doubtful or unusable; ISTG_REM gives the reasons"},
                  {"ISTG_VS30", "0DP", "m/s", "Travel-time average of shear-wave velocity over 30 m"},
                  {"ISTG_V30L", "0DP", "m/s", "Lower end of the 90% interval of ISTG_VS30"},
                  {"ISTG_V30U", "0DP", "m/s", "Upper end of the 90% interval of ISTG_VS30"},
                  {"ISTG_V30X", "YN", "", "ISTG_VS30 is extrapolated below LOCA_FDEP"},
                  {"ISTG_EC8", "X", "", "Eurocode 8 ground type, by velocity alone"},
                  {"ISTG_EC8P", "X", "", "Every Eurocode 8 ground type that the interval of ISTG_VS30 touches"},
                  {"ISTG_WDEP", "1DP", "m", "Depth of the water table"},
                  {"ISTG_WGIV", "YN", "", "ISTG_WDEP was given, not inferred from P-wave velocity"}}};
  AgsGroup velocities{"ISTA",
                      {{"LOCA_ID", "ID"},
                       {"ISTG_TESN"},
                       {"ISTA_TOP", "2DP", "m"},
                       {"ISTA_BASE", "2DP", "m"},
                       {"ISTA_ANYN"},
                       {"ISTA_WVTY", "PA"},
                       {"ISTA_WVL", "1DP", "m/s"},
                       {"ISTA_WVLM"},
                       {"ISTA_WVLL", "1DP", "m/s", "Lower end of the 90% interval of ISTA_WVL"},
                       {"ISTA_WVLU", "1DP", "m/s", "Upper end of the 90% interval of ISTA_WVL"}}};
  AgsGroup stiffness = moduli_group();
  for (const LineResults& line : lines) {
    Row& traverse = locations.rows.emplace_back(location_row(line.layout, line.layout.line, "TRAV"));
    if (const std::vector<double> course = course_of(line.layout); !course.empty()) {
      put_place(line.layout, course.front(), false, traverse);
      put_place(line.layout, course.back(), true, traverse);
    }
    for (const StationResults& station : line.stations) {
      const std::string chainage = format_decimals(station.station, 3);
      const std::string id = line.layout.line + "/" + chainage;
      Row& place = locations.rows.emplace_back(location_row(line.layout, id, "SEIS"));
      place.insert({{"LOCA_FDEP", station.resolved_depth}, {"LOCA_CNGE", chainage}});
      const auto* remark = std::get_if<std::string>(&place["LOCA_REM"]);
      place["LOCA_REM"] = verdict_in_words(station) + (remark != nullptr ? " " + *remark : "");
      put_place(line.layout, station.station, false, place);
      const Row keys{{"LOCA_ID", id}, {"ISTG_TESN", "1"}};
      tests.rows.push_back(test_row(line, station, keys));
      for (const ProfileRow& layer : station.layers) add_layer(station, layer, keys, velocities, stiffness);
    }
  }
  std::vector<AgsGroup> groups = opening_groups(lines.front());
  for (AgsGroup* group : {&locations, &tests, &velocities, &stiffness}) groups.push_back(std::move(*group));
  return format_ags(groups, {{"LOCA_TYPE", "TRAV", "Linear logging traverse or scanline survey"},
                             {"LOCA_TYPE", "SEIS", "Profile under a station of a surface seismic line"},
                             {"ISTG_TYPE", "SURFACE", "Refraction and surface-wave survey from the ground surface"},
                             {"ISTA_WVTY", "P", "Compression wave"},
                             {"ISTA_WVTY", "S", "Shear wave"}});
}

}  // namespace stratawave::detail
