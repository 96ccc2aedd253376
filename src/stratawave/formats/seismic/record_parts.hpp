#pragma once

#include <filesystem>
#include <functional>

#include "stratawave/formats/record.hpp"

namespace stratawave {

/// Some whole records of a miniSEED file, which can be read without the rest.
struct RecordPart {
  std::filesystem::path file;
  std::size_t offset = 0;  ///< In bytes.

  /// Any fault is an InputError.
  [[nodiscard]] Record read() const;
};

/// Passes on each part of a long recording in turn, so that it is never in memory as a whole. Returns false, perhaps
/// after some parts, for a file that must be read by read_record: any other format, or one with a fault.
bool read_record_in_parts(const std::filesystem::path& file,
                          const std::function<void(const Record&, const RecordPart&)>& take);

}  // namespace stratawave
