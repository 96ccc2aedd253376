#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/record.hpp"
#include "stratawave/survey/survey.hpp"

namespace stratawave::detail {

/// The chosen traces of one blow, before they have distances. RecordTrace::channel is the place in the shot, from 1.
struct RawShot {
  const ShotSet* set = nullptr;
  std::filesystem::path file;
  std::string label;  ///< "shot 3" in a file of several, else empty.
  std::size_t number_in_set = 0;
  std::vector<RecordTrace> traces;
  std::vector<std::filesystem::path> other_files;  ///< Where each channel has a file of its own.

  [[nodiscard]] InputError error(const std::string& problem, const std::string& cure) const {
    return {file.string(), label, problem, cure};
  }
};

/// Whether every trace states its receiver, and not all at one place.
[[nodiscard]] bool has_header_receivers(const std::vector<RecordTrace>& traces);
/// Whether they all state one place that is no distance along a line, as when a recorder writes its own GPS fix.
[[nodiscard]] bool holds_recorder_fix(const std::vector<RecordTrace>& traces);
/// Whether the traces state offsets that differ.
[[nodiscard]] bool has_header_offsets(const std::vector<RecordTrace>& traces);

/// Adds the shots of a file. Traces that were recorded together with those of an earlier file join its shot.
void add_shots_of(Record record, const std::filesystem::path& file, const ShotSet& set, std::vector<RawShot>& shots);

/// Reads the files of a line and keeps the records and channels that its blocks ask for.
[[nodiscard]] std::vector<RawShot> read_raw_shots(const Survey& survey, const SurveyLine& line,
                                                  Diagnostics& diagnostics);

/// Distances along the line, m.
struct ShotGeometry {
  double source = 0.0;
  std::vector<double> receivers;  ///< One for each trace of the shot.
};

/// The place of every source and receiver, from the survey file or else from the headers. Map coordinates in the
/// headers are reduced to distances along `path`; they also fill in whatever course or elevations the path lacks.
/// A position that is absent or plainly unset is an InputError that names the key which supplies it.
[[nodiscard]] std::vector<ShotGeometry> resolve_geometry(const std::vector<RawShot>& shots, const CoordinateSystem& crs,
                                                         LinePath& path, Diagnostics& diagnostics);

}  // namespace stratawave::detail
