#pragma once

#include <array>
#include <functional>
#include <set>
#include <string>
#include <vector>

#include "stratawave/formats/setting_values.hpp"
#include "stratawave/results/stage.hpp"
#include "stratawave/results/summary/stage_output.hpp"

namespace stratawave {

inline constexpr std::array all_stages{Stage::records, Stage::pick,   Stage::refraction, Stage::dispersion,
                                       Stage::invert,  Stage::design, Stage::report};

/// The stages whose results this one rests on.
[[nodiscard]] const std::vector<Stage>& needs_of(Stage stage);

/// A line's summary.json: what each stage has written, from what, and whether that still holds.
class StageLedger {
 public:
  /// What a run is about to work from. Without it, a stage's settings count as they did at the end of the last run.
  struct Request {
    const Survey& survey;
    const SurveyLine& line;
    /// Gives the checksum of each input file.
    std::function<const std::map<std::string, std::string>&()> inputs;
    /// Lets the results of an earlier release stand, as long as the files that they were made from are unchanged.
    bool keep_earlier_releases = false;
  };

  /// A damaged file, or one of a newer format, is an InputError. With no file, no stage has run.
  explicit StageLedger(LineFolder folder, std::optional<Request> request = {});

  [[nodiscard]] const Json& summary() const { return summary_; }
  /// An empty object if the stage has not run.
  [[nodiscard]] Json part(Stage stage) const;
  /// The files that the stage wrote, by path from the line's folder.
  [[nodiscard]] std::vector<std::string> files_of(Stage stage) const;
  /// Changes whenever the stage has run on other files.
  [[nodiscard]] std::string fingerprint_of(Stage stage) const { return part(stage).value("fingerprint", ""); }

  /// The one test of what is out of date. A stage is up to date if its settings and the files that it read are as they
  /// were, and the same holds for the stages that it needs.
  [[nodiscard]] std::set<Stage> up_to_date() const;

  // These need the request, and the lock on the folder.

  /// Marks as manual the picks that a person has changed without doing so. The next stage that is redone says so.
  void adopt_edits();
  /// Runs a stage and replaces its results. If that is cut short, the stage counts as out of date.
  void redo(Stage stage, const std::function<StageOutput(Diagnostics&)>& work);
  /// Writes the summary, with a mark on each stage that is out of date.
  void save();

 private:
  /// `known` keeps the checksums of files that several stages read.
  [[nodiscard]] std::string checksums_of_reads(Stage stage, std::map<std::string, std::string>& known) const;
  [[nodiscard]] std::string fingerprint_for(Stage stage, std::string_view release, const std::string& reads) const;
  [[nodiscard]] bool answers_request(Stage stage, const std::string& reads) const;

  LineFolder folder_;
  std::optional<Request> request_;
  Json summary_ = Json::object();
  Diagnostics pending_;
};

/// The warning for a stage that is out of date.
void warn_out_of_date(Stage stage, Diagnostics& diagnostics);

}  // namespace stratawave
