#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "stratawave/core/error.hpp"
#include "stratawave/results/summary/stage_output.hpp"

namespace stratawave::detail {

/// What the stages of one line share.
class LineJob {
 public:
  LineJob(const Survey& whole, const SurveyLine& part, std::filesystem::path results)
      : survey(whole), line(part), folder(std::move(results)) {}

  const Survey& survey;
  const SurveyLine& line;
  const LineFolder folder;

  /// The records, which are read only if a stage that needs them is out of date.
  [[nodiscard]] const LineData& data();
  /// The checksum of each input file, by its path from the survey file's folder.
  [[nodiscard]] const std::map<std::string, std::string>& inputs();

 private:
  std::optional<LineData> data_;
  std::optional<std::map<std::string, std::string>> inputs_;
};

/// What a stage has to say beside its results.
struct StageNotes {
  Diagnostics& diagnostics;
  std::string& outcome;  ///< A few words for the progress report.
};

[[nodiscard]] StageOutput run_records_stage(LineJob& job, StageNotes notes);
[[nodiscard]] StageOutput run_pick_stage(LineJob& job, StageNotes notes);
[[nodiscard]] StageOutput run_refraction_stage(LineJob& job, StageNotes notes);
[[nodiscard]] StageOutput run_dispersion_stage(LineJob& job, StageNotes notes);
[[nodiscard]] StageOutput run_invert_stage(LineJob& job, StageNotes notes);
[[nodiscard]] StageOutput run_design_stage(LineJob& job, StageNotes notes);
[[nodiscard]] StageOutput run_report_stage(LineJob& job, StageNotes notes);

/// Adds what was found of one wave's curve, naming the wave where a message does not.
void add_wave_findings(Wave wave, const Diagnostics& found, Diagnostics& all);

/// The findings of each station, by its distance along the line.
using StationFindings = std::vector<std::pair<double, Diagnostics>>;

/// What several stations share is said once, and says which they are.
[[nodiscard]] Diagnostics join_station_findings(const StationFindings& by_station);

}  // namespace stratawave::detail
