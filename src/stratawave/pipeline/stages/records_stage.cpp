#include <fmt/format.h>

#include "stratawave/core/wording.hpp"
#include "stratawave/formats/checksum.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/pipeline/detail/stage.hpp"
#include "stratawave/results/archives/records_archive.hpp"

namespace stratawave::detail {

const LineData& LineJob::data() {
  if (data_) return *data_;
  const std::vector<KilledChannel> killed = folder.killed_channels();
  data_ = load_line(survey, line);
  leave_out_killed(killed, *data_);
  return *data_;
}

const std::map<std::string, std::string>& LineJob::inputs() {
  if (inputs_) return *inputs_;
  std::vector<std::filesystem::path> files;
  for (const ShotSet& set : line.shots) files.insert(files.end(), set.files.begin(), set.files.end());
  for (const NoiseSet& set : line.noise) {
    files.insert(files.end(), set.files.begin(), set.files.end());
    if (set.sensors) files.push_back(*set.sensors);
  }
  for (const LogFile& log : line.logs) files.push_back(log.file);
  for (const auto& [wave, file] : line.curves) files.push_back(file);
  for (const auto& file : {line.picks, line.station_table}) {
    if (file) files.push_back(*file);
  }
  std::map<std::string, std::string> checksums;
  for (const auto& file : files)
    checksums[file.lexically_proximate(survey.file.parent_path())] = sha256_of(read_file(file));
  return inputs_.emplace(std::move(checksums));
}

StageOutput run_records_stage(LineJob& job, StageNotes notes) {
  const LineData& data = job.data();
  std::size_t blows = 0;
  for (const StackInfo& stack : data.stacks) blows += stack.files.size();
  notes.diagnostics = data.diagnostics;
  notes.outcome = fmt::format("{} stacked into {}", counted(blows, "blow"), counted(data.gathers.size(), "gather"));
  if (!data.arrays.empty()) notes.outcome += fmt::format("; noise from {}", counted(data.arrays.size(), "array"));
  return records_output(layout_of(job.survey, job.line, data), data, job.inputs());
}

}  // namespace stratawave::detail
