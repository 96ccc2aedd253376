#include "stratawave/results/line_results.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/results/summary/ledger.hpp"
#include "stratawave/results/summary/station_summary.hpp"

namespace stratawave {
namespace {

void add_texts(const Json& part, const char* key, std::map<std::string, std::string>& texts) {
  const Json entries = part.value(key, Json::object());
  for (const auto& [name, text] : entries.items()) {
    if (text.is_string()) texts[name] = text;
  }
}

void add_rows(const std::vector<StationRows>& table, std::vector<ProfileRow> StationResults::* rows,
              LineResults& line) {
  for (const StationRows& profile : table) {
    for (StationResults& station : line.stations) {
      if (is_same_station(profile.station, station.station)) station.*rows = profile.rows;
    }
  }
}

void read_stations(const LineFolder& folder, const Json& inversion, LineResults& line) {
  line.inversion_method = inversion.value("method", "");
  line.stations = stations_from(inversion);
  add_rows(read_profile_table(folder.file(result_files::profile)), &StationResults::rows, line);
  add_rows(folder.layers(), &StationResults::layers, line);
  if (line.stages.contains(Stage::design)) {
    add_rows(folder.rows(result_files::design), &StationResults::design_rows, line);
    add_rows(folder.rows(result_files::fe_layers), &StationResults::design_layers, line);
  }
  for (StationResults& station : line.stations) {
    double assumed = 0.0;
    for (const ProfileRow& row : station.rows) assumed += row.has(RowFlag::vsv_assumed) ? row.bottom - row.top : 0.0;
    for (const Quantity velocity : {Quantity::vph, Quantity::vsv, Quantity::vsh}) {
      double& depth = station.measured_depths[velocity];
      for (const ProfileRow& row : station.rows) {
        if (!row.has(velocity) || footing_of(row, velocity) != Footing::measured) break;
        depth = row.bottom;
      }
    }
    // The first release wrote such layers by default, and did not say so.
    if (std::ranges::count(station.design_layers, DrainedMethod::bound, &ProfileRow::drained_method) > 0 &&
        !line.diagnostics.has("bound_in_design")) {
      line.diagnostics.warn("bound_in_design",
                            "These results are from an earlier release, whose fe_layers.csv holds the `bound`. Its "
                            "Poisson ratios must not go into a model: they make settlement several times too small. "
                            "`run` writes safe constants.");
    }
    station.vs30_from_vsh = assumed > 0.5 * station.resolved_depth;
  }
}

void read_stages(const LineFolder& folder, LineResults& line) {
  const StageLedger ledger(folder);
  line.number = ledger.summary().value("line_number", 0);
  line.stages = ledger.up_to_date();
  for (const Stage stage : all_stages) {
    const Json part = ledger.part(stage);
    if (line.stages.contains(stage)) {
      line.diagnostics.append(diagnostics_in(part), stage == Stage::design ? "Design values" : "");
      add_texts(part, "settings", line.settings);
      add_texts(part, "input_sha256", line.checksums);
      if (part.contains("seed")) line.settings.try_emplace("inversion.seed", part["seed"].dump());
    } else if (!part.empty()) {
      line.out_of_date.insert(stage);
      warn_out_of_date(stage, line.diagnostics);
    }
  }
  add_texts(ledger.part(Stage::report), "project", line.project);
  for (const Json& gather : ledger.part(Stage::records).value("gathers", Json::array())) {
    line.blows += gather.value("files", Json::array()).size();
  }
  if (line.stages.contains(Stage::invert)) read_stations(folder, ledger.part(Stage::invert), line);
}

}  // namespace

const ProfileRow* StationResults::row_at(double depth) const {
  const auto found =
      std::ranges::find_if(rows, [&](const ProfileRow& row) { return depth >= row.top && depth < row.bottom; });
  return found == rows.end() ? nullptr : &*found;
}

LineResults read_line_results(const std::filesystem::path& folder) {
  const LineFolder files(folder);
  LineResults line{.folder = folder, .layout = files.layout()};
  try {
    read_stages(files, line);
  } catch (const Json::exception&) {
    throw InputError(files.file(result_files::summary).string(), "", "a value in it has the wrong type",
                     "Remove the file and run the survey again; manual picks are kept");
  }
  return line;
}

std::vector<LineResults> read_results(const std::filesystem::path& folder) {
  std::vector<LineResults> lines;
  for (const std::filesystem::path& line : line_folders_in(folder)) lines.push_back(read_line_results(line));
  std::ranges::stable_sort(lines, {}, &LineResults::number);
  return lines;
}

bool is_same_station(double station, double other) { return std::abs(station - other) < 0.002; }

}  // namespace stratawave
