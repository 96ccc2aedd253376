// miniSEED 2, through libmseed: short records, each a stretch of one channel with its time.
#include <fmt/format.h>
#include <libmseed.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>
#include <utility>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/detail/characters.hpp"
#include "stratawave/formats/seismic/detail/record_readers.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::detail {
namespace {

constexpr std::size_t seed_header_bytes = 48;
constexpr std::size_t shortest_seed_record = 128;
constexpr std::size_t longest_seed_record = 1 << 20;

/// libmseed keeps its log and its settings in global variables.
std::mutex libmseed_mutex;

// NOLINTNEXTLINE(readability-non-const-parameter): libmseed fixes the signature.
void discard_message(char* /*message*/) {}

/// Unpacks one record after another.
class SeedUnpacker {
 public:
  SeedUnpacker() = default;
  ~SeedUnpacker() { msr_free(&parsed_); }
  SeedUnpacker(const SeedUnpacker&) = delete;
  SeedUnpacker& operator=(const SeedUnpacker&) = delete;

  /// Null if it is damaged. Valid until the next record.
  [[nodiscard]] const MSRecord* header_of(std::string_view bytes) {
    // A header costs libmseed more than the samples do, and most differ from the last only in their time and count.
    const bool repeats = repeats_last_header(bytes);
    if (repeats) {
      parsed_->starttime += time_of_day(bytes) - time_of_day(bytes_);
      parsed_->samplecnt = word_at(bytes, count_byte);
    }
    // libmseed trusts the lengths that blockettes state, so there is room behind the record.
    constexpr std::size_t room = 1024;
    bytes_.resize(bytes.size() + room);
    bytes.copy(bytes_.data(), bytes.size());
    length_ = bytes.size();
    return repeats || unpack(false) ? parsed_ : nullptr;
  }

  /// Adds its samples to the header. False if they are damaged.
  [[nodiscard]] bool decode() { return unpack(true) && parsed_->numsamples == parsed_->samplecnt; }

 private:
  // Places in the fixed header.
  static constexpr std::size_t quality_byte = 6;
  static constexpr std::size_t year_byte = 20;
  static constexpr std::size_t hour_byte = 24;
  static constexpr std::size_t fraction_byte = 28;
  static constexpr std::size_t count_byte = 30;
  static constexpr std::size_t rate_byte = 32;

  bool unpack(bool with_samples) {
    return msr_unpack(bytes_.data(), static_cast<int>(length_), &parsed_, with_samples ? 1 : 0, 0) == MS_NOERROR;
  }

  [[nodiscard]] bool repeats_last_header(std::string_view bytes) const {
    if (parsed_ == nullptr || bytes.size() != length_ || bytes[year_byte] == bytes[year_byte + 1]) return false;
    const std::size_t end = parsed_->fsdh->data_offset;
    if (end < seed_header_bytes) return false;
    for (const BlktLink* link = parsed_->blkts; link != nullptr; link = link->next) {
      if (link->blktoffset < rate_byte || std::size_t{link->blktoffset} + link->blktdatalen + 4 > end) return false;
    }
    const auto same = [&](std::size_t from, std::size_t to) {
      return bytes.substr(from, to - from) == std::string_view(bytes_).substr(from, to - from);
    };
    return same(quality_byte, hour_byte) && same(rate_byte, end);
  }

  /// In the byte order that gave libmseed the year.
  [[nodiscard]] int word_at(std::string_view bytes, std::size_t at) const {
    const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(bytes[i]); };
    const bool is_big = byte(year_byte) == parsed_->fsdh->start_time.year / 256;
    return is_big ? 256 * byte(at) + byte(at + 1) : 256 * byte(at + 1) + byte(at);
  }

  [[nodiscard]] hptime_t time_of_day(std::string_view bytes) const {
    constexpr hptime_t fractions_per_second = 10000;
    const hptime_t seconds = (bytes[hour_byte] * 60 + bytes[hour_byte + 1]) * 60 + bytes[hour_byte + 2];
    return seconds * HPTMODULUS + word_at(bytes, fraction_byte) * (HPTMODULUS / fractions_per_second);
  }

  MSRecord* parsed_ = nullptr;
  std::string bytes_;
  std::size_t length_ = 0;
};

/// Bytes in a sample that is not compressed; 0 for Steim's encodings, whose frames libmseed counts itself.
std::optional<std::size_t> sample_bytes_of(int encoding) {
  switch (encoding) {
    case DE_INT16:
      return 2;
    case DE_INT32:
    case DE_FLOAT32:
      return 4;
    case DE_FLOAT64:
      return 8;
    case DE_STEIM1:
    case DE_STEIM2:
      return 0;
    default:
      return std::nullopt;
  }
}

std::string format_name_of(int encoding) {
  static const std::map<int, const char*> names{{DE_INT16, "int16"},     {DE_INT32, "int32"},   {DE_FLOAT32, "float32"},
                                                {DE_FLOAT64, "float64"}, {DE_STEIM1, "steim1"}, {DE_STEIM2, "steim2"}};
  return names.at(encoding);
}

void append_samples(const MSRecord& parsed, std::vector<double>& samples) {
  const auto append = [&](const auto* values) { samples.insert(samples.end(), values, values + parsed.numsamples); };
  if (parsed.sampletype == 'i') append(static_cast<const std::int32_t*>(parsed.datasamples));
  if (parsed.sampletype == 'f') append(static_cast<const float*>(parsed.datasamples));
  if (parsed.sampletype == 'd') append(static_cast<const double*>(parsed.datasamples));
}

/// Joins records to traces. A record that does not carry on the last of its channel starts a new trace.
class TraceBuilder {
 public:
  TraceBuilder(const RecordInput& input, Record& record) : input_(input), record_(record) {}

  std::vector<std::size_t> counts;  ///< Of each trace's samples.

  /// Counts the record, and returns the index of its trace.
  std::size_t add(const MSRecord& parsed, std::string_view bytes) {
    const double interval = 1.0 / parsed.samprate;
    const double start = static_cast<double>(parsed.starttime) / HPTMODULUS;
    // The station, the location, the channel and the network stand together in the header.
    constexpr std::size_t codes_start = 8;
    constexpr std::size_t codes_bytes = 12;
    const auto [last, is_new] = latest_.try_emplace(bytes.substr(codes_start, codes_bytes), counts.size());
    if (is_new || !carries_on(last->second, start, interval)) {
      last->second = counts.size();
      counts.push_back(0);
      RecordTrace& fresh = record_.traces.emplace_back(RecordTrace{.sample_interval = interval, .start_time = start});
      fresh.channel = static_cast<int>(counts.size());
      name_sensor(fresh, {parsed.network, parsed.station, parsed.location}, parsed.channel);
    }
    const auto count = static_cast<std::size_t>(parsed.samplecnt);
    check_record_size(input_, counts.size(), counts[last->second] += count, total_ += count);
    return last->second;
  }

 private:
  [[nodiscard]] bool carries_on(std::size_t index, double start, double interval) const {
    constexpr double stamp_resolution = 1e-4;  // s
    const RecordTrace& trace = record_.traces[index];
    const double end = *trace.start_time + static_cast<double>(counts[index]) * *trace.sample_interval;
    return std::abs(interval / *trace.sample_interval - 1.0) < 1e-4 &&
           std::abs(start - end) <= std::max(0.5 * interval, stamp_resolution);
  }

  const RecordInput& input_;
  Record& record_;
  std::map<std::string_view, std::size_t> latest_;
  std::size_t total_ = 0;
};

/// The length of the record at the start of the bytes, or 0 if none starts there.
std::size_t seed_record_length(std::string_view rest) {
  // libmseed follows the chain of blockettes a little beyond the length that it is given.
  constexpr std::size_t searched = 8192;
  const auto size = static_cast<int>(std::min(rest.size(), searched));
  const std::string padded =
      rest.size() < searched + shortest_seed_record ? std::string(rest) + std::string(shortest_seed_record, '\0') : "";
  const int length = ms_detect(padded.empty() ? rest.data() : padded.data(), size);
  return length > 0 ? static_cast<std::size_t>(length) : length == 0 && rest.size() <= searched ? rest.size() : 0;
}

/// Reads one record, and returns what is wrong with it, if anything.
std::optional<std::string> read_seed_record(std::string_view bytes, const SeedScan& scan, SeedUnpacker& unpacker,
                                            TraceBuilder& traces, Record& record) {
  constexpr const char* damaged = "the miniSEED record is damaged";
  const MSRecord* parsed = unpacker.header_of(bytes);
  if (parsed == nullptr) return damaged;
  // Logs and states of health have no sampling rate.
  if (parsed->samplecnt == 0 || parsed->encoding == DE_ASCII || !is_plausible_interval(1.0 / parsed->samprate))
    return std::nullopt;
  const std::optional<std::size_t> size = sample_bytes_of(parsed->encoding);
  if (!size) return fmt::format("miniSEED encoding {} is not one that stratawave reads", parsed->encoding);
  const std::size_t needed = parsed->fsdh->data_offset + *size * static_cast<std::size_t>(parsed->samplecnt);
  if (needed > bytes.size() || std::cmp_not_equal(parsed->reclen, bytes.size())) return damaged;
  if (record.traces.empty()) {
    record.sample_format = format_name_of(parsed->encoding);
    record.byte_order = parsed->byteorder == 0 ? "little" : "big";
  }
  const std::size_t trace = traces.add(*parsed, bytes);
  if (scan.counts != nullptr || scan.only_trace.value_or(trace) != trace) return std::nullopt;
  if (!unpacker.decode()) return damaged;
  record.traces[trace].samples.reserve(scan.expected_samples);
  append_samples(*parsed, record.traces[trace].samples);
  return std::nullopt;
}

}  // namespace

bool is_miniseed(std::string_view start) {
  if (start.size() < seed_header_bytes || !MS_ISVALIDHEADER(start.data())) return false;
  // Text can start so too, but has no small bytes where the year and the day stand.
  const auto is_small = [&](std::size_t at) { return static_cast<unsigned char>(start[at]) < 9; };
  return (is_small(20) && is_small(22)) || (is_small(21) && is_small(23));
}

Record parse_miniseed(const RecordInput& input) { return scan_miniseed(input, {}); }

Record scan_miniseed(const RecordInput& input, const SeedScan& scan) {
  const std::scoped_lock guard(libmseed_mutex);
  ms_loginit(discard_message, nullptr, discard_message, nullptr);
  Record record{.format = "miniSEED"};
  TraceBuilder traces(input, record);
  SeedUnpacker unpacker;
  for (std::size_t at = 0, number = 1; at < input.bytes.size(); ++number) {
    const std::string_view rest = input.bytes.substr(at);
    const auto place = [&] { return fmt::format("record {}", number); };
    const std::size_t length = rest.size() < shortest_seed_record ? shortest_seed_record : seed_record_length(rest);
    // Recorders pad with blank records, and with zeros at the end.
    if (rest.substr(0, shortest_seed_record).find_first_not_of(std::string_view(" \0", 2), 6) ==
        std::string_view::npos) {
      at += shortest_seed_record;
      continue;
    }
    if (length < shortest_seed_record || length > longest_seed_record) {
      throw InputError(input.name, place(),
                       fmt::format("the miniSEED file is damaged: no record starts at byte {}", at),
                       "Copy it from the recorder again");
    }
    if (length > rest.size()) {
      report_cut(input, place(), at + length, record.traces.size(), record);
      break;
    }
    if (const auto problem = read_seed_record(rest.substr(0, length), scan, unpacker, traces, record))
      throw InputError(input.name, place(), *problem, "Copy the file again, or convert it to Steim or plain encoding");
    at += length;
  }
  if (record.traces.empty())
    throw InputError(input.name, "", "the miniSEED file holds no samples", "Leave it out; it may be a log");
  if (scan.counts != nullptr) *scan.counts = traces.counts;
  record.diagnostics.assume("no_trigger_time", no_trigger_time);
  return record;
}

}  // namespace stratawave::detail
