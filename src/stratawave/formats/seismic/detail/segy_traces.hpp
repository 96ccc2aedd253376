#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "stratawave/formats/seismic/detail/record_readers.hpp"
#include "stratawave/formats/seismic/detail/samples.hpp"

// The traces of SEG-Y, which Seismic Unix shares. Byte positions count from 1, as in the standard.
namespace stratawave::detail {

inline constexpr std::size_t trace_header_bytes = 240;

[[nodiscard]] inline std::int64_t signed_field(const ByteView& header, std::size_t position, std::size_t size) {
  return header.signed_at(position - 1, size);
}
[[nodiscard]] inline std::size_t unsigned_field(const ByteView& header, std::size_t position, std::size_t size) {
  return header.unsigned_at(position - 1, size);
}

/// Where the traces lie and what the file's own header says of them.
struct TraceLayout {
  ByteView body;  ///< From the first trace header to the end of the last trace.
  std::size_t body_offset = 0;
  SampleFormat format;
  std::size_t header_bytes = trace_header_bytes;
  std::size_t samples = 0;                ///< In every trace; 0 if each trace header gives its own.
  std::size_t stated_traces = 0;          ///< 0 if not stated.
  std::size_t interval_microseconds = 0;  ///< 0 if not stated.
  std::optional<double> exact_interval;   ///< s
  std::optional<double> metres_per_unit;
  bool revision1 = false;  ///< Or later: the time scalar and the source's orientation have a meaning.
  bool has_component_codes = false;
  bool reversed = false;  ///< Upward motion gives positive numbers, against the standard's convention.

  /// Revision 2's trace header extension 1, if one follows the header at this offset. Its values that are not zero
  /// replace those of that header.
  [[nodiscard]] std::optional<ByteView> extension_at(std::size_t offset) const;

  /// The samples of the trace at this offset in the body, where there must be a header.
  [[nodiscard]] std::size_t samples_at(std::size_t offset) const;
  [[nodiscard]] std::size_t trace_bytes(std::size_t count) const { return header_bytes + format.bytes_for(count); }
  /// For traces of one length: whether a second header follows and repeats the first one's count and interval.
  [[nodiscard]] bool second_header_agrees() const;
};

/// Adds the traces and what is doubtful about them to the record.
void read_segy_traces(const RecordInput& input, const TraceLayout& layout, Record& record);

}  // namespace stratawave::detail
