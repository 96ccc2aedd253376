// miniSEED 2, through libmseed: short records, each a stretch of one channel with its time.
#include <fmt/format.h>
#include <libmseed.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <mutex>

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

struct SeedRecord {
  MSRecord* parsed = nullptr;

  SeedRecord() = default;
  ~SeedRecord() { msr_free(&parsed); }
  SeedRecord(const SeedRecord&) = delete;
  SeedRecord& operator=(const SeedRecord&) = delete;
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
  TraceBuilder(const RecordInput& input, Record& record, bool decodes)
      : with_samples(decodes), input_(input), record_(record) {}

  const bool with_samples;
  std::vector<std::size_t> counts;  ///< Of each trace's samples.

  void add(const MSRecord& parsed) {
    RecordTrace fresh{.sample_interval = 1.0 / parsed.samprate,
                      .start_time = static_cast<double>(parsed.starttime) / HPTMODULUS};
    // The station, the location, the channel and the network stand together in the header.
    constexpr std::size_t codes_start = 8;
    constexpr std::size_t codes_bytes = 12;
    const auto [last, is_new] = latest_.try_emplace({parsed.record + codes_start, codes_bytes}, record_.traces.size());
    if (is_new || !carries_on(record_.traces[last->second], counts[last->second], fresh)) {
      name_sensor(fresh, {parsed.network, parsed.station, parsed.location}, parsed.channel);
      counts.push_back(0);
      last->second = record_.traces.size();
      fresh.channel = static_cast<int>(record_.traces.size()) + 1;
      record_.traces.push_back(std::move(fresh));
    }
    const auto count = static_cast<std::size_t>(parsed.samplecnt);
    check_record_size(input_, record_.traces.size(), counts[last->second] += count, total_ += count);
    if (!with_samples) return;
    std::vector<double>& samples = record_.traces[last->second].samples;
    // Room for all of a short file of one channel, which saves moving its samples again and again.
    constexpr std::size_t most_reserved = 100'000;
    if (total_ == count) samples.reserve(std::min(input_.bytes.size(), most_reserved));
    append_samples(parsed, samples);
  }

 private:
  static bool carries_on(const RecordTrace& trace, std::size_t count, const RecordTrace& next) {
    constexpr double stamp_resolution = 1e-4;  // s
    const double interval = *trace.sample_interval;
    const double end = *trace.start_time + static_cast<double>(count) * interval;
    return std::abs(*next.sample_interval / interval - 1.0) < 1e-4 &&
           std::abs(*next.start_time - end) <= std::max(0.5 * interval, stamp_resolution);
  }

  const RecordInput& input_;
  Record& record_;
  std::map<std::string, std::size_t> latest_;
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

void read_seed_record(std::string_view bytes, const RecordInput& input, const std::string& place, TraceBuilder& traces,
                      Record& record) {
  const auto fail = [&](const std::string& problem) {
    return InputError(input.name, place, problem, "Copy the file again, or convert it to Steim or plain encoding");
  };
  // It also trusts the lengths that blockettes state, so there is room behind the record.
  std::string own(bytes);
  own.resize(bytes.size() + 1024);
  SeedRecord seed;
  const auto length = static_cast<int>(bytes.size());
  if (msr_unpack(own.data(), length, &seed.parsed, 0, 0) != MS_NOERROR) throw fail("the miniSEED record is damaged");
  // Logs and states of health have no sampling rate.
  if (seed.parsed->samplecnt == 0 || seed.parsed->encoding == DE_ASCII ||
      !is_plausible_interval(1.0 / seed.parsed->samprate))
    return;
  const std::optional<std::size_t> size = sample_bytes_of(seed.parsed->encoding);
  if (!size) throw fail(fmt::format("miniSEED encoding {} is not one that stratawave reads", seed.parsed->encoding));
  const std::size_t needed = seed.parsed->fsdh->data_offset + *size * static_cast<std::size_t>(seed.parsed->samplecnt);
  if (needed > bytes.size() || seed.parsed->reclen != length ||
      (traces.with_samples && (msr_unpack(own.data(), length, &seed.parsed, 1, 0) != MS_NOERROR ||
                               seed.parsed->numsamples != seed.parsed->samplecnt)))
    throw fail("the miniSEED record is damaged");
  if (record.traces.empty()) {
    record.sample_format = format_name_of(seed.parsed->encoding);
    record.byte_order = seed.parsed->byteorder == 0 ? "little" : "big";
  }
  traces.add(*seed.parsed);
}

}  // namespace

bool is_miniseed(std::string_view start) {
  if (start.size() < seed_header_bytes || !MS_ISVALIDHEADER(start.data())) return false;
  // Text can start so too, but has no small bytes where the year and the day stand.
  const auto is_small = [&](std::size_t at) { return static_cast<unsigned char>(start[at]) < 9; };
  return (is_small(20) && is_small(22)) || (is_small(21) && is_small(23));
}

Record parse_miniseed(const RecordInput& input) { return scan_miniseed(input, nullptr); }

Record scan_miniseed(const RecordInput& input, std::vector<std::size_t>* counts_only) {
  const std::scoped_lock guard(libmseed_mutex);
  ms_loginit(discard_message, nullptr, discard_message, nullptr);
  Record record{.format = "miniSEED"};
  TraceBuilder traces(input, record, counts_only == nullptr);
  for (std::size_t at = 0, number = 1; at < input.bytes.size(); ++number) {
    const std::string_view rest = input.bytes.substr(at);
    const std::string place = fmt::format("record {}", number);
    const std::size_t length = rest.size() < shortest_seed_record ? shortest_seed_record : seed_record_length(rest);
    // Recorders pad with blank records, and with zeros at the end.
    if (rest.substr(0, shortest_seed_record).find_first_not_of(std::string_view(" \0", 2), 6) ==
        std::string_view::npos) {
      at += shortest_seed_record;
      continue;
    }
    if (length < shortest_seed_record || length > longest_seed_record) {
      throw InputError(input.name, place, fmt::format("the miniSEED file is damaged: no record starts at byte {}", at),
                       "Copy it from the recorder again");
    }
    if (length > rest.size()) {
      report_cut(input, place, at + length, record.traces.size(), record);
      break;
    }
    read_seed_record(rest.substr(0, length), input, place, traces, record);
    at += length;
  }
  if (record.traces.empty())
    throw InputError(input.name, "", "the miniSEED file holds no samples", "Leave it out; it may be a log");
  if (counts_only != nullptr) *counts_only = traces.counts;
  record.diagnostics.assume("no_trigger_time", no_trigger_time);
  return record;
}

}  // namespace stratawave::detail
