#include "stratawave/survey/survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "stratawave/core/wording.hpp"
#include "stratawave/formats/checksum.hpp"
#include "stratawave/formats/exchange/law_file.hpp"
#include "stratawave/formats/exchange/soil_parameter_file.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/survey/detail/method_settings.hpp"
#include "stratawave/survey/detail/paths.hpp"
#include "stratawave/survey/detail/stations.hpp"
#include "stratawave/survey/keys.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> files_of(const Settings& settings, std::string_view key, const fs::path& folder) {
  std::vector<fs::path> files;
  for (const std::string& pattern : settings.texts(key)) {
    const std::vector<fs::path> found = detail::matching_files(folder, pattern);
    if (found.empty()) {
      throw settings.error(key, fmt::format("no file is found at {}", (folder / pattern).string()),
                           "Correct the path, which starts from the survey file's folder");
    }
    files.insert(files.end(), found.begin(), found.end());
  }
  return files;
}

std::optional<fs::path> file_of(const Settings& settings, std::string_view key, const fs::path& folder) {
  const std::vector<fs::path> files = files_of(settings, key, folder);
  if (files.size() > 1) throw settings.error(key, "this names several files", "Name one");
  return files.empty() ? std::nullopt : std::optional(files.front());
}

void read_own_law(const Settings& settings, Survey& survey) {
  const std::optional<fs::path> file = file_of(settings, "law_file", survey.file.parent_path());
  if (!file) return;
  if (settings.has("law") || settings.has("law_exponent"))
    throw settings.error("law_file", "another law is given as well", "Keep one of the two");
  survey.stiffness.law = read_law_file(*file);
  survey.settings["stiffness.law_file_sha256"] = fmt::format("\"{}\"", sha256_of(read_file(*file)));
}

ShotSet read_shot_set(const Settings& settings, const fs::path& folder) {
  settings.need("files");
  settings.need("component");
  const std::optional<std::string> unit = settings.text("header_unit");
  const std::map<std::string, double> metres_in{{"m", 1.0}, {"ft", 0.3048}, {"us-ft", 1200.0 / 3937.0}, {"cm", 0.01}};
  ShotSet set{
      .place = settings.place(),
      .files = files_of(settings, "files", folder),
      .component = settings.text("component") == "vertical" ? Component::vertical : Component::transverse,
      .polarity = settings.integer("polarity").value_or(1),
      .sources = settings.distances("source_m"),
      .receivers = settings.distances("receivers_m"),
      .sample_interval = settings.number("sample_interval_s"),
      .first_sample = settings.number("first_sample_s"),
      .channels = settings.counts("channels"),
      .dead_channels = settings.counts("dead_channels"),
      .reversed_channels = settings.counts("reversed_channels"),
      .records = settings.counts("records"),
      .header_unit = unit ? std::optional(metres_in.at(*unit)) : std::nullopt,
      .first_breaks = settings.flag("first_breaks").value_or(true),
      .surface_waves = settings.flag("surface_waves").value_or(true),
      .reading = {settings.flag("accept_cut_file").value_or(false), settings.text("sample_format").value_or("")}};
  if (set.polarity == 0) throw settings.error("polarity", "0 is no polarity", "Give 1 or -1");
  return set;
}

std::vector<double> read_layer_depths(const Settings& line) {
  constexpr std::size_t most_boundaries = 30;
  const std::optional<Distances> given = line.distances("layer_depths_m");
  if (!given) return {};
  const std::vector<double>& depths = given->listed;
  if (depths.empty() || std::ranges::adjacent_find(depths, std::greater_equal()) != depths.end()) {
    throw line.error("layer_depths_m", "this is no list of rising depths",
                     "List the depths of the boundaries from the surface down, such as [2.5, 6, 13]");
  }
  if (depths.size() > most_boundaries) {
    throw line.error("layer_depths_m", fmt::format("surface waves cannot tell {} layers apart", depths.size() + 1),
                     fmt::format("Keep at most {} boundaries, where the soil changes most", most_boundaries));
  }
  return depths;
}

DepthColumn read_density(const Settings& line) {
  DepthColumn density;
  for (const Settings& step : line.tables("density")) {
    step.need("top_m");
    step.need("kg_m3");
    const double top = *step.number("top_m");
    if (density.empty() ? top != 0.0 : top <= density.back().top) {
      throw step.error("top_m", "the depths do not rise from 0", "List the densities from the surface down");
    }
    density.push_back({top, *step.number("kg_m3")});
  }
  return density;
}

SoilDescription read_strength(const Settings& block, const std::vector<fs::path>& files) {
  SoilParameters parameters;
  for (const fs::path& file : files) parameters.update(read_soil_parameters(file));
  // An angle given here is the angle at every stress.
  if (block.has("friction_angle_deg")) parameters.numbers.erase("friction_drop_deg");
  for (const char* key : {"friction_angle_deg", "cohesion_kpa", "failure_ratio"}) {
    if (block.has(key)) parameters.numbers[key] = *block.number(key);
  }
  try {
    return description_of(parameters);
  } catch (const std::invalid_argument& fault) {
    throw block.error("parameters", fault.what(), "Correct or add it, in this block or in its parameter file");
  }
}

void read_hardin_law(const Settings& block, SoilDescription& soil) {
  if (!block.has("hardin_a_mpa") && !block.has("hardin_exponent") && !block.has("hardin_constant")) return;
  for (const char* key : {"hardin_a_mpa", "hardin_exponent", "void_ratio"}) block.need(key);
  soil.hardin = {.coefficient = *block.number("hardin_a_mpa") * 1e6,
                 .exponent = *block.number("hardin_exponent"),
                 .grain_constant = block.number("hardin_constant").value_or(rounded_grain_constant)};
}

/// One [[line.soil]] block, over what its parameter files say. `above` are the line's earlier blocks.
SoilDescription read_soil(const Settings& block, const std::vector<fs::path>& files,
                          const std::vector<SoilDescription>& above) {
  block.need("top_m");
  block.need_rising("top_m", "bottom_m");
  SoilDescription soil = read_strength(block, files);
  soil.top = *block.number("top_m");
  soil.bottom = block.number("bottom_m");
  if (!above.empty() && (soil.top <= above.back().top || soil.top < above.back().bottom.value_or(0.0))) {
    throw block.error("top_m", "this soil overlaps the one before it", "List the soils from the surface down");
  }
  for (const SoilKind kind : {SoilKind::sand, SoilKind::gravel, SoilKind::silty_gravel, SoilKind::clay}) {
    if (block.text("kind") == name_of(kind)) soil.kind = kind;
  }
  soil.void_ratio = block.number("void_ratio");
  soil.relative_density_percent = block.number("relative_density_percent");
  soil.plasticity_index = block.number("plasticity_index");
  soil.fines_percent = block.number("fines_percent");
  soil.sand_to_gravel = block.number("sand_to_gravel");
  soil.overconsolidation_ratio = block.number("ocr");
  soil.earth_pressure_ratio = block.number("k0");
  if (const auto strength = block.number("undrained_strength_kpa")) soil.undrained_strength = *strength * 1e3;
  read_hardin_law(block, soil);
  const bool by_hardin = soil.hardin || soil.kind == SoilKind::silty_gravel;
  if (by_hardin && soil.void_ratio >= soil.hardin.value_or(HardinLaw()).grain_constant) {
    throw block.error("void_ratio", "this is too loose for Hardin's relation", "Check it, or choose another `kind`");
  }
  return soil;
}

DesignOptions read_design(const Settings& settings, DrainedMethod of_profile) {
  if (settings.has("strain") && settings.has("stress_level")) {
    throw settings.error("stress_level", "a strain is given as well", "Keep one of the two");
  }
  // The bound is the profile's default, and so no choice of the user's.
  const DrainedMethod method =
      find_drained_method(settings.text("method").value_or(""))
          .value_or(of_profile == DrainedMethod::bound ? DrainedMethod::calibrated : of_profile);
  if (method != of_profile && (method == DrainedMethod::bound || method == DrainedMethod::known_poisson)) {
    throw settings.error("method", "the profile does not have these moduli", "Set the same `method` under [stiffness]");
  }
  return {settings.number("strain").value_or(DesignOptions().strain), settings.number("stress_level"), method};
}

std::vector<detail::Station> inline_stations(const Settings& line) {
  std::vector<detail::Station> stations;
  for (const Settings& row : line.tables("stations")) {
    stations.push_back({row.number("distance_m"), row.number("x"), row.number("y"), row.number("latitude"),
                        row.number("longitude"), row.number("elevation_m"),
                        [row](const auto& problem, const auto& cure) { return row.error("", problem, cure); }});
  }
  return stations;
}

void read_line_keys(const Settings& settings, const fs::path& folder, CoordinateSystem& crs, SurveyLine& line) {
  if (settings.is_text("stations")) line.station_table = file_of(settings, "stations", folder);
  line.path =
      detail::path_through(line.station_table ? detail::read_station_table(*line.station_table, line.diagnostics)
                                              : inline_stations(settings),
                           crs, line.diagnostics);
  line.water_table = settings.number("water_table_m");
  line.density = read_density(settings);
  line.layer_depths = read_layer_depths(settings);
  line.accept_unusable = settings.flag("accept_unusable").value_or(false);
  line.picks = file_of(settings, "picks", folder);
  for (const Wave wave : {Wave::rayleigh, Wave::love}) {
    if (const auto file = file_of(settings, fmt::format("{}_curve", name_of(wave)), folder)) line.curves[wave] = *file;
  }
  const std::optional<Distances> receivers = settings.distances("receivers_m");
  for (const Settings& block : settings.tables("shots")) {
    line.shots.push_back(read_shot_set(block, folder));
    if (!line.shots.back().receivers) line.shots.back().receivers = receivers;
  }
  for (const Settings& block : settings.tables("passive")) {
    block.need("files");
    line.noise.push_back({files_of(block, "files", folder), file_of(block, "sensors", folder),
                          block.has("receivers_m") ? block.distances("receivers_m") : receivers,
                          block.number("sample_interval_s")});
  }
  for (const Settings& block : settings.tables("log")) {
    block.need("file");
    line.logs.push_back({file_of(block, "file", folder).value_or(""), block.number("distance_m"), block.text("hole"),
                         block.text("use") == "fit"});
  }
  if (line.shots.empty() && line.noise.empty() && !line.picks && line.curves.empty()) {
    throw settings.error("", "the line has no data",
                         "Add a [[line.shots]] or [[line.passive]] block, `picks` or a curve");
  }
  for (const Settings& block : settings.tables("soil")) {
    const std::vector<fs::path> files = files_of(block, "parameters", folder);
    line.soils.push_back(read_soil(block, files, line.soils));
    line.soil_files.insert(line.soil_files.end(), files.begin(), files.end());
  }
  line.settings = settings.as_written();
}

SurveyLine read_line(const Settings& settings, std::size_t number, const fs::path& folder, CoordinateSystem& crs) {
  SurveyLine line{.name = settings.text("name").value_or(fmt::format("L{}", number))};
  if (trimmed(line.name).empty() || line.name.size() > 200) {
    throw settings.error("name", "the name is empty or too long for a folder", "Give a short name");
  }
  line.folder = safe_file_name(line.name);
  // A first dot would hide the folder, or lead out of the results.
  if (line.folder.front() == '.') line.folder.front() = '_';
  try {
    read_line_keys(settings, folder, crs, line);
  } catch (const InputError& fault) {
    line.fault = fault;
  }
  return line;
}

std::map<std::string, std::string> read_project(const Settings& project) {
  constexpr std::size_t longest = 2000;
  std::map<std::string, std::string> details;
  for (const auto& [key, written] : project.as_written()) {
    const std::string text = project.text(key).value_or("");
    if (text.size() > longest) throw project.error(key, "the text is too long for the first page", "Shorten it");
    if (!trimmed(text).empty()) details[key] = text;
  }
  return details;
}

CoordinateSystem read_crs(const Settings& top) {
  const std::optional<std::string> name = top.text("crs");
  try {
    return name ? find_coordinate_system(*name) : CoordinateSystem{};
  } catch (const std::invalid_argument& fault) {
    throw top.error("crs", fault.what(),
                    "Give a projected system such as \"EPSG:32639\"; for GPS stations, give their latitude and "
                    "longitude and leave `crs` out");
  }
}

}  // namespace

Survey read_survey(const fs::path& file) {
  return detail::parse_survey(decode_text(read_file(file, input_limits::text_bytes), file.string()), file);
}

Survey detail::parse_survey(std::string_view text, const fs::path& file) {
  const Settings top = Settings::parse(detail::with_forward_slashes(text), file.string(), survey_keys());
  Survey survey{.file = file,
                .name = top.text("name").value_or(fs::absolute(file).lexically_normal().parent_path().filename()),
                .crs = read_crs(top),
                .settings = top.as_written("line")};
  detail::read_method_settings(top, survey);
  survey.design = read_design(top.table("design"), survey.stiffness.method);
  read_own_law(top.table("stiffness"), survey);
  survey.project = read_project(top.table("project"));

  // These are the results that stand beside the lines' folders.
  std::set<std::string> taken{"site.gpkg", "results.h5",  "site.ags",   "site.kml",
                              "site.xlsx", "report.html", "report.pdf", "figures"};
  for (const Settings& settings : top.tables("line")) {
    const bool had_local_coordinates = survey.crs.is_local() && std::ranges::any_of(survey.lines, [](auto& line) {
                                         return !line.path.points.empty();
                                       });
    survey.lines.push_back(read_line(settings, survey.lines.size() + 1, file.parent_path(), survey.crs));
    if (had_local_coordinates && !survey.crs.is_local()) {
      throw settings.error("stations", "these are GPS stations, but an earlier line has x and y on an unnamed grid",
                           "Name that grid with `crs` at the top of the file");
    }
    if (!taken.insert(lower_case(survey.lines.back().folder)).second) {
      throw settings.error("name", "another line or a result file has this name", "Give each line a name of its own");
    }
  }
  if (survey.lines.empty()) {
    throw top.error("", "the survey has no line", "Add a [[line]] block, or let `stratawave init` write a survey file");
  }
  if (std::all_of(survey.lines.begin(), survey.lines.end(), [](auto& line) { return line.fault.has_value(); })) {
    throw InputError(*survey.lines.front().fault);
  }
  return survey;
}

std::vector<const SurveyLine*> find_lines(const Survey& survey, const std::vector<std::string>& names) {
  std::vector<std::string> known;
  std::vector<const SurveyLine*> lines;
  for (const SurveyLine& line : survey.lines) {
    known.push_back(line.name);
    if (names.empty() || std::count(names.begin(), names.end(), line.name) > 0) lines.push_back(&line);
  }
  for (const std::string& name : names) {
    if (std::count(known.begin(), known.end(), name) > 0) continue;
    throw InputError(survey.file.string(), "", "no line is named " + in_quotes(name),
                     "Choose among " + list_in_words(known, 20));
  }
  return lines;
}

}  // namespace stratawave
