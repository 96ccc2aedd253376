#include <algorithm>

#include "release/stored_field.hpp"

namespace stratawave::testing {
namespace {

namespace fs = std::filesystem;

/// Replaces the number or place of a station, shot, layer or mode, which depend on the picks.
std::string without_counts(std::string name) {
  for (const std::string before : {"station_", "layer_", "spread_", "shots/", "_mode", "rayleigh_", "love_"}) {
    for (std::size_t at = 0; (at = name.find(before, at)) != std::string::npos;) {
      at += before.size();
      const std::size_t end =
          std::min(name.find_first_not_of(before == "_mode" ? "0123456789" : "0123456789.", at), name.size());
      if (end > at) name.replace(at, end - at, "<n>");
    }
  }
  return name;
}

void add_result_names(std::map<std::string, Names>& lists, const fs::path& results) {
  for (const fs::path& file : files_in(results)) {
    if (file.parent_path() == "L1/stages") continue;
    const std::string extension = file.extension();
    lists["field_files.txt"].insert(without_counts(file));
    Names names;
    add_names(names, file.filename(), file_contents(results / file));
    const char* list = extension == ".csv"    ? "field_columns.txt"
                       : extension == ".json" ? "summary_keys.txt"
                       : extension == ".h5"   ? "hdf5_paths.txt"
                                              : "geopackage_fields.txt";
    for (const std::string& name : names) {
      if (!name.ends_with(".fingerprint")) lists[list].insert(without_counts(name));
    }
  }
}

/// The rows of a table that have these cells.
std::vector<CsvRow> rows_with(const fs::path& file, const CsvRow& cells) {
  std::vector<CsvRow> rows = csv_rows(contents_of(file));
  std::erase_if(rows, [&](const CsvRow& row) { return !std::ranges::includes(row, cells); });
  return rows;
}

void expect_edits_obeyed(const fs::path& line) {
  const auto breaks = [&](const char* file, const char* channel) {
    return rows_with(line / "picks_fit.csv", {{"file", file}, {"channel", channel}});
  };
  EXPECT_NEAR(std::stod(breaks("p1.sg2", "5").at(0).at("time_s")), 0.0261234, 1e-6);
  EXPECT_TRUE(breaks("p1.sg2", "9").empty()) << "a rejected first break is used";
  EXPECT_TRUE(breaks("p2.sg2", "12").empty()) << "a killed trace is used";
  EXPECT_TRUE(rows_with(line / "picks_fit.csv", {{"receiver_m", "30"}, {"component", "transverse"}}).empty())
      << "a killed geophone is used";
  const std::vector<CsvRow> points =
      rows_with(line / "dispersion_fit.csv", {{"origin", "manual"}, {"wave", "rayleigh"}});
  ASSERT_EQ(points.size(), 1) << "one point was moved and one rejected";
  EXPECT_NEAR(std::stod(points[0].at("velocity_m_s")), 160.125, 0.01);
}

TEST_F(ReleaseField, RunsAgainWithItsEditsAndWritesAllThatItDid) {
  std::map<std::string, Names> lists;
  add_second_line();
  // Only this method gives samples and their convergence.
  amend_survey("[inversion]", "[inversion]\nmethod = 'joint'");
  // No name in the lists may come from a stored file.
  for (const fs::path& file : files_in(out)) {
    if (!Names{"picks.csv", "dispersion.csv", "channels.csv"}.contains(file.filename())) fs::remove(out / file);
  }
  output_of({"run", survey, "-o", out, "--line", "L1"});
  expect_edits_kept();
  expect_edits_obeyed(out / "L1");
  add_result_names(lists, out);

  // Sections need two stations, and Love images need the transverse records.
  amend_survey("'joint'", "'separate'");
  amend_survey("[dispersion]",
               "[refraction]\nmethod = 'layered'\n[dispersion]\nwindow_length_m = 27\nwindow_step_m = 7.5");
  amend_survey("love_curve = \"love.csv\"", "");
  for (int block = 0; block < 2; ++block) amend_survey("surface_waves = false", "");
  output_of({"run", survey, "-o", out, "--line", "L1", "--force"});
  expect_edits_kept();
  add_result_names(lists, out);

  for (const char* list :
       {"field_files.txt", "field_columns.txt", "summary_keys.txt", "hdf5_paths.txt", "geopackage_fields.txt"})
    expect_still_offered(list, lists[list]);
}

}  // namespace
}  // namespace stratawave::testing
