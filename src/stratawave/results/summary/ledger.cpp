#include "stratawave/results/summary/ledger.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "stratawave/core/version.hpp"
#include "stratawave/formats/checksum.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/results/archives/format_version.hpp"
#include "stratawave/results/summary/station_summary.hpp"
#include "stratawave/results/tables/dispersion_table.hpp"
#include "stratawave/results/tables/first_break_table.hpp"
#include "stratawave/survey/settings_used.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;
namespace files = result_files;

/// Its parts have no `release`, `settings_sha256` or `reads_sha256`.
constexpr const char* first_release = "0.1.0";

struct StageEntry {
  const char* name;
  std::vector<Stage> needs;
  std::vector<std::string> settings;  ///< The keys that it uses, or their sections; a line's start with "line.".
  std::vector<const char*> reads;     ///< The earlier results that it reads.
  const char* archive;
};

const StageEntry& entry_of(Stage stage) {
  using enum Stage;
  // clang-format off
  static const std::array<StageEntry, all_stages.size()> entries{{
      {"records", {},
       {"name", "crs", "line.name", "line.stations", "line.path_sha256", "line.receivers_m", "line.shots", "line.picks",
        "line.rayleigh_curve", "line.love_curve", "line.passive"},
       {files::channels}, files::records_archive},
      {"picking", {records}, {"picking"}, {files::records_archive}, nullptr},
      {"refraction", {records, pick}, {"refraction", "line.water_table_m"},
       {files::records_archive, files::channels, files::picks}, files::refraction_archive},
      {"dispersion", {records}, {"dispersion"}, {files::records_archive}, files::dispersion_archive},
      {"inversion", {records, pick, refraction, dispersion}, {"inversion", "stiffness", "line"},
       {files::records_archive, files::refraction_archive, files::dispersion_archive, files::dispersion},
       files::inversion_archive},
      {"design", {records, pick, refraction, dispersion, invert}, {"design", "line.soil", "line.water_table_m"},
       {files::profile, files::inversion_archive, files::layers}, nullptr},
      {"report", {records, pick}, {"project"}, {files::records_archive, files::picks}, files::shot_views_archive}}};
  // clang-format on
  return entries.at(static_cast<std::size_t>(stage));
}

SettingTexts share_of(Stage stage, SettingTexts settings) {
  std::erase_if(settings, [&](const auto& setting) {
    // No velocity depends on the description of the soil.
    if (stage != Stage::design && setting.first.starts_with("line.soil.")) return true;
    return std::ranges::none_of(entry_of(stage).settings, [&](const std::string& key) {
      return setting.first == key || setting.first.starts_with(key + ".");
    });
  });
  return settings;
}

std::string as_text(const SettingTexts& settings) {
  std::string text;
  for (const auto& [key, value] : settings) text += fmt::format("{} = {}\n", key, value);
  return text;
}

}  // namespace

std::string_view name_of(Stage stage) { return entry_of(stage).name; }

const std::vector<Stage>& needs_of(Stage stage) { return entry_of(stage).needs; }

void warn_out_of_date(Stage stage, Diagnostics& diagnostics) {
  diagnostics.warn("out_of_date", fmt::format("The {} results are out of date, and are left out of the report and the "
                                              "site's files; `run` renews them.",
                                              name_of(stage)));
}

StageLedger::StageLedger(LineFolder folder, std::optional<Request> request)
    : folder_(std::move(folder)), request_(std::move(request)) {
  if (!folder_.has(files::summary)) return;
  const fs::path file = folder_.file(files::summary);
  summary_ = Json::parse(decode_text(read_file(file), file.string()), nullptr, false);
  if (!summary_.is_object() || !summary_["format_version"].is_number_integer()) {
    throw InputError(file.string(), "", "the file is damaged or is not one of our summaries",
                     "Remove it and run the survey again; manual picks are kept");
  }
  refuse_newer_format(file, summary_["format_version"]);
}

Json StageLedger::part(Stage stage) const {
  const auto found = summary_.find(name_of(stage));
  return found != summary_.end() && found->is_object() ? *found : Json::object();
}

std::vector<std::string> StageLedger::files_of(Stage stage) const {
  std::vector<std::string> names;
  for (const Json& name : part(stage).value("files", Json::array())) {
    // Anyone can edit the summary, and what it lists gets removed.
    const fs::path path = name.is_string() ? name.get<std::string>() : "";
    if (path.has_filename() && path.is_relative() && std::find(path.begin(), path.end(), "..") == path.end())
      names.push_back(path);
  }
  return names;
}

std::string StageLedger::checksums_of_reads(Stage stage, std::map<std::string, std::string>& known) const {
  std::string account;
  for (const char* name : entry_of(stage).reads) {
    if (!folder_.has(name)) continue;
    if (!known.contains(name)) known[name] = sha256_of(read_file(folder_.file(name)));
    account += known[name];
  }
  return account;
}

// Stands for the bytes of the survey file's keys and of all that the stage reads. Its form must stay, since it is how
// the results of earlier releases are recognised.
std::string StageLedger::fingerprint_for(Stage stage, std::string_view release, const std::string& reads) const {
  const Survey& survey = request_->survey;
  const SurveyLine& line = request_->line;
  std::string account = fmt::format("{}\n{}", release, as_text(share_of(stage, settings_written(survey, line))));
  if (stage == Stage::records) account += survey.name + line.name + survey.crs.name + as_text(request_->inputs());
  if (stage == Stage::invert) account += std::to_string(survey.inversion.seed);
  if (stage == Stage::design) {
    for (const fs::path& file : line.soil_files) account += sha256_of(read_file(file));
  }
  return sha256_of(account + reads);
}

bool StageLedger::answers_request(Stage stage, const std::string& reads) const {
  const Json record = part(stage);
  const Json release = record.value("release", Json(first_release));
  if (!release.is_string() ||
      record.value("fingerprint", Json()) != fingerprint_for(stage, release.get<std::string>(), reads))
    return false;
  if (!std::ranges::all_of(files_of(stage), [&](auto& name) { return fs::exists(folder_.path() / name); }))
    return false;
  if (record.value("release", Json()) != version()) return request_->keep_earlier_releases;
  const SettingTexts used = share_of(stage, settings_used(request_->survey, request_->line));
  return record.value("settings_sha256", Json()) == sha256_of(as_text(used));
}

std::set<Stage> StageLedger::up_to_date() const {
  std::set<Stage> current;
  std::map<std::string, std::string> known;
  for (const Stage stage : all_stages) {
    const Json record = part(stage);
    if (record.empty() || !std::ranges::all_of(needs_of(stage), [&](Stage need) { return current.contains(need); }))
      continue;
    const std::string reads = checksums_of_reads(stage, known);
    const Json checksum = sha256_of(reads);
    if (request_ ? answers_request(stage, reads)
                 : record.value("up_to_date", Json()) == true && record.value("reads_sha256", checksum) == checksum)
      current.insert(stage);
  }
  return current;
}

void StageLedger::adopt_edits() {
  const auto adopt = [&](Stage stage, const char* table, const char* copy, const char* older_copy, auto adopt_in) {
    // A stage that was cut short may have written the table and not its copy.
    if (!part(stage).contains("fingerprint")) return;
    const WrittenTable written{folder_.file(folder_.has(copy) ? copy : older_copy), folder_.has(copy)};
    if (const auto text = adopt_in(folder_.file(table), written, pending_)) write_file(folder_.file(table), *text);
  };
  adopt(Stage::pick, files::picks, files::written_picks, files::picks_fit, adopt_first_break_edits);
  adopt(Stage::dispersion, files::dispersion, files::written_dispersion, files::dispersion_fit, adopt_dispersion_edits);
}

void StageLedger::redo(Stage stage, const std::function<StageOutput(Diagnostics&)>& work) {
  std::map<std::string, std::string> known;
  const std::string reads = checksums_of_reads(stage, known);
  const std::string fingerprint = fingerprint_for(stage, version(), reads);
  Diagnostics diagnostics;
  StageOutput output = work(diagnostics);
  diagnostics.append(std::exchange(pending_, {}));

  const std::vector<std::string> earlier = files_of(stage);
  if (!part(stage).empty()) {
    summary_[name_of(stage)].erase("fingerprint");
    save();
  }
  const SettingTexts settings = share_of(stage, settings_used(request_->survey, request_->line));
  std::vector<std::string> names;
  for (const auto& [name, bytes] : output.files) {
    write_file(folder_.path() / name, bytes);
    names.push_back(name);
  }
  if (const char* archive = entry_of(stage).archive) {
    output.archive.numbers["format_version"] = files::format_version;
    output.archive.texts["settings"] = as_text(settings);
    write_archive(folder_.path() / archive, output.archive);
    names.emplace_back(archive);
  }
  for (const std::string& name : earlier) {
    if (std::ranges::count(names, name) == 0) fs::remove(folder_.path() / name);
  }
  put_diagnostics(output.summary, diagnostics);
  output.summary.update(Json{{"settings", settings},
                             {"files", names},
                             {"release", version()},
                             {"settings_sha256", sha256_of(as_text(settings))},
                             {"reads_sha256", sha256_of(reads)},
                             {"fingerprint", fingerprint}});
  summary_[name_of(stage)] = std::move(output.summary);
  save();
}

void StageLedger::save() {
  const Survey& survey = request_->survey;
  const SurveyLine& line = request_->line;
  const std::set<Stage> current = up_to_date();
  Json whole{{"format_version", files::format_version},
             {"stratawave", version()},
             {"site", survey.name},
             {"line", line.name},
             {"line_number", &line - survey.lines.data() + 1},
             {"crs", survey.crs.is_local() ? Json() : Json(survey.crs.name)}};
  const Json stations = current.contains(Stage::invert) ? part(Stage::invert).value("stations", Json()) : Json();
  const Json middle = stations.empty() ? Json::object() : stations[stations.size() / 2];
  for (const char* key : {"station_m", "verdict", "reasons", "resolved_depth_m", "water_table_m", "vs30_m_s",
                          "vs30_extrapolated", "site_classes_possible"})
    whole[key] = middle.value(key, Json());
  if (part(Stage::refraction).contains("vph_rise_m")) align_water_table(middle, summary_[name_of(Stage::refraction)]);
  Diagnostics all;
  for (const Stage stage : all_stages) {
    if (part(stage).empty()) continue;
    summary_[name_of(stage)]["up_to_date"] = current.contains(stage);
    current.contains(stage) ? all.append(diagnostics_in(part(stage))) : warn_out_of_date(stage, all);
  }
  put_diagnostics(whole, all);
  for (const auto& [key, value] : summary_.items()) {
    if (!whole.contains(key)) whole[key] = value;
  }
  summary_ = std::move(whole);
  write_file(folder_.path() / files::summary, format_json(summary_));
}

}  // namespace stratawave
