#pragma once

#include <filesystem>

#include "stratawave/formats/record.hpp"

namespace stratawave {

/// Some whole records of a miniSEED file, which can be read without the rest.
struct RecordPart {
  std::filesystem::path file;
  std::size_t offset = 0;           ///< In bytes.
  std::vector<RecordTrace> traces;  ///< Without their samples.
  std::vector<std::size_t> counts;  ///< Of those.

  /// Zeros where they turn out to be damaged, or the file has changed.
  [[nodiscard]] std::vector<double> samples_of(std::size_t trace) const;
};

/// The parts of a long recording, which then need never be in memory as a whole. None for a file that must be read by
/// read_record: any other format, or one with a fault in its headers.
[[nodiscard]] std::vector<RecordPart> record_parts_of(const std::filesystem::path& file);

}  // namespace stratawave
