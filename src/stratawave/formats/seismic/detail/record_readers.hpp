#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "stratawave/formats/record.hpp"

namespace stratawave::detail {

struct RecordInput {
  std::string_view bytes;
  std::string name;
  RecordOptions options;
};

/// How much of a miniSEED file to decode; all of it by default.
struct SeedScan {
  std::vector<std::size_t>* counts = nullptr;  ///< If given, no samples are decoded, and each trace's count goes here.
  std::optional<std::size_t> only_trace;
  std::size_t expected_samples = 0;  ///< Of that trace.
};

// Each test needs only the first 512 KiB of a file of `file_size` bytes.
[[nodiscard]] bool is_seg2(std::string_view start);
[[nodiscard]] bool is_segy(std::string_view start, std::size_t file_size);
[[nodiscard]] bool is_miniseed(std::string_view start);
[[nodiscard]] bool is_sac(std::string_view start);
/// The number of trace headers, up to 2, that show the file to be Seismic Unix.
[[nodiscard]] int su_evidence(std::string_view start, std::size_t file_size);
/// Whether decoded text is a block of numbers as wide and as long as a shot record.
[[nodiscard]] bool is_column_text(std::string_view text);

[[nodiscard]] Record parse_seg2(const RecordInput& input);
[[nodiscard]] Record parse_segy(const RecordInput& input);
[[nodiscard]] Record parse_su(const RecordInput& input);
[[nodiscard]] Record parse_miniseed(const RecordInput& input);
[[nodiscard]] Record scan_miniseed(const RecordInput& input, const SeedScan& scan);
[[nodiscard]] Record parse_sac(const RecordInput& input);
/// Nothing if the decoded text holds no block of numbers.
[[nodiscard]] std::optional<Record> parse_column_text(std::string_view text, const RecordInput& input);

/// Names a trace by its network, station and location, and takes its direction from the last letter of a SEED channel.
void name_sensor(RecordTrace& trace, std::initializer_list<std::string_view> codes, std::string_view channel);

inline constexpr const char* no_trigger_time =
    "The file does not state the time of the blow, so it was taken as time zero of the record. If it was not, give "
    "`first_sample_s`, or `first_breaks = false`.";

/// Throws an InputError if the counts are over the limits.
void check_record_size(const RecordInput& input, std::size_t traces, std::size_t longest_trace, std::size_t samples);

/// For a file that ends before `needed` bytes, in the given place: an InputError or, if the options accept a cut file
/// and some traces are whole, a warning.
void report_cut(const RecordInput& input, const std::string& place, std::size_t needed, std::size_t whole_traces,
                Record& record);

/// From a nanosecond to a minute: anything else in a header is junk.
[[nodiscard]] constexpr bool is_plausible_interval(double seconds) { return seconds >= 1e-9 && seconds <= 60.0; }

}  // namespace stratawave::detail
