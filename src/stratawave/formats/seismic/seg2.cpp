// SEG-2 (Pullan 1990): a file descriptor with a table of pointers, and for each trace a descriptor and its samples.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <set>
#include <utility>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/detail/characters.hpp"
#include "stratawave/formats/seismic/detail/record_readers.hpp"
#include "stratawave/formats/seismic/detail/samples.hpp"
#include "stratawave/formats/tables/detail/headings.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::detail {
namespace {

constexpr std::size_t fixed_part = 32;  // Of either descriptor.
constexpr std::uint64_t trace_mark = 0x4422;

constexpr std::array<SampleFormat, 5> seg2_sample_formats{{{1, "int16", SampleKind::signed_integer, 2},
                                                           {2, "int32", SampleKind::signed_integer, 4},
                                                           {3, "packed20", SampleKind::packed20, 10},
                                                           {4, "float32", SampleKind::ieee_float, 4},
                                                           {5, "float64", SampleKind::ieee_float, 8}}};

struct TraceBlock {
  std::size_t number = 0;  // From 1.
  std::size_t start = 0;
  std::size_t data = 0;
  std::size_t end = 0;
  std::size_t samples = 0;
  SampleFormat format;
};

[[noreturn]] void fail_as_damaged(const RecordInput& input, const std::string& place, const std::string& problem) {
  throw InputError(input.name, place, "the SEG-2 file is damaged: " + problem, "Copy it from the recorder again");
}

// The stated size of the data is not used: some recorders get it wrong.
TraceBlock read_block(const RecordInput& input, const ByteView& file, std::size_t number, std::size_t start) {
  if (start + fixed_part > file.bytes.size()) return {.number = number, .end = start + fixed_part};
  const std::string place = fmt::format("trace {}", number);
  const ByteView block = file.from(start);
  const std::size_t descriptor_size = block.unsigned_at(2, 2);
  if (block.unsigned_at(0, 2) != trace_mark || descriptor_size < fixed_part) {
    fail_as_damaged(input, place, fmt::format("no trace starts at byte {}, where its pointer leads", start));
  }
  const std::size_t code = block.unsigned_at(12, 1);
  if (code < 1 || code > seg2_sample_formats.size()) {
    fail_as_damaged(input, place, fmt::format("the sample format code is {}, not 1 to 5", code));
  }
  const std::size_t samples = block.unsigned_at(8, 4);
  if (samples == 0) fail_as_damaged(input, place, "the trace has no samples");
  check_record_size(input, number, samples, samples);
  const SampleFormat& format = seg2_sample_formats[code - 1];
  const std::size_t data = start + descriptor_size;
  return {number, start, data, data + format.bytes_for(samples), samples, format};
}

// Also keeps a small file from filling the memory by pointing at one trace many times.
void check_no_overlap(const RecordInput& input, std::vector<TraceBlock> blocks) {
  std::ranges::sort(blocks, {}, [](const TraceBlock& block) { return std::pair(block.start, block.number); });
  for (std::size_t i = 1; i < blocks.size(); ++i) {
    if (blocks[i].start >= blocks[i - 1].end) continue;
    fail_as_damaged(input, fmt::format("trace {}", blocks[i].number),
                    fmt::format("it overlaps trace {}", blocks[i - 1].number));
  }
}

std::vector<TraceBlock> find_blocks(const RecordInput& input, const ByteView& file, Record& record) {
  if (file.bytes.size() < fixed_part) report_cut(input, "file header", fixed_part, 0, record);
  const std::size_t count = file.unsigned_at(6, 2);
  if (count == 0)
    throw InputError(input.name, "", "the SEG-2 file holds no traces", "Leave it out, or record it again");
  if (file.bytes.size() < fixed_part + 4 * count) report_cut(input, "file header", fixed_part + 4 * count, 0, record);

  std::vector<TraceBlock> blocks;
  std::size_t samples = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const TraceBlock block = read_block(input, file, i + 1, file.unsigned_at(fixed_part + 4 * i, 4));
    if (block.end > file.bytes.size()) {
      report_cut(input, fmt::format("trace {} of {}", i + 1, count), block.end, i, record);
      break;
    }
    samples += block.samples;
    blocks.push_back(block);
  }
  check_no_overlap(input, blocks);
  check_record_size(input, blocks.size(), 0, samples);
  return blocks;
}

ByteView between(const ByteView& file, std::size_t start, std::size_t end) {
  return {start < end ? file.bytes.substr(start, end - start) : std::string_view(), file.big_endian};
}

// Longer strings are notes, which are not used.
constexpr std::size_t longest_header_string = 200;

// Recorders on a European Windows write decimal commas; others put commas between coordinates.
std::vector<std::string_view> number_words(std::string_view value) {
  std::vector<std::string_view> words = split_at_any(value, " \t;");
  const bool commas_separate = value.find('.') != std::string_view::npos ||
                               value.find(", ") != std::string_view::npos ||
                               (words.size() == 1 && std::ranges::count(value, ',') > 1);
  return commas_separate ? split_at_any(value, " \t;,") : words;
}

/// Gives meaning to the keyword strings of a SEG-2 file. A string that cannot be understood costs only that string,
/// with one warning for each keyword.
class Seg2Strings {
 public:
  /// `terminator` ends a string, as does a NUL.
  Seg2Strings(const ByteView& file_strings, char terminator, Diagnostics& diagnostics)
      : terminator_(terminator), diagnostics_(diagnostics), of_file_(read_keywords(file_strings)) {}

  [[nodiscard]] std::string instrument() const {
    const auto decoded = try_decode_text(value("INSTRUMENT"));
    return decoded ? decoded->text : "";
  }

  /// A trace without its samples. Its own strings go before those of the file.
  [[nodiscard]] RecordTrace describe(const ByteView& trace_strings, std::size_t trace_number) {
    trace_number_ = trace_number;
    of_trace_ = read_keywords(trace_strings);

    RecordTrace trace;
    trace.sample_interval = number("SAMPLE_INTERVAL", 1e-9, 60.0);
    trace.first_sample = first_sample();
    trace.skew = number("SKEW", -60.0, 60.0).value_or(0.0);
    trace.descaling = number("DESCALING_FACTOR", -1e30, 1e30).value_or(1.0);
    if (std::abs(trace.descaling) < 1e-30) {
      reject("DESCALING_FACTOR");
      trace.descaling = 1.0;
    }
    trace.source = position("SOURCE_LOCATION");
    trace.receiver = position("RECEIVER_LOCATION");
    trace.shot = static_cast<int>(number("SHOT_SEQUENCE_NUMBER", 0.0, 2e9).value_or(0.0));
    trace.channel = static_cast<int>(number("CHANNEL_NUMBER", 0.0, 2e9).value_or(0.0));
    trace.stack = std::max(1, static_cast<int>(number("STACK", 0.0, 1e6).value_or(1.0)));

    const std::string type = lower_case(value("TRACE_TYPE"));
    trace.marked_dead = type == "dead";
    trace.auxiliary = type == "test_data" || type == "uphole" || type == "time_break" || type.starts_with("aux");
    read_direction(trace);
    if (const auto polarity = number("POLARITY", -1.0, 1.0); polarity && *polarity < 0.0) trace.descaling *= -1.0;
    if (trace.source || trace.receiver) {
      trace.length_unit = metres_per_unit();
      trace.unit_stated = find_unit(value("UNITS"), Dimension::length) != nullptr;
    }
    return trace;
  }

 private:
  using Keywords = std::map<std::string, std::string, std::less<>>;

  Keywords read_keywords(const ByteView& block) {
    Keywords keywords;
    for (std::size_t at = 0; at + 2 < block.bytes.size() && keywords.size() < 1000;) {
      const std::size_t length = block.unsigned_at(at, 2);
      if (length < 2) break;
      if (length > block.bytes.size() - at) {
        diagnostics_.warn("odd_header_string",
                          "A header string runs beyond its block and was left out, with any after it.");
        break;
      }
      std::string text(block.bytes.substr(at + 2, std::min(length - 2, longest_header_string)));
      at += length;
      text.resize(std::min({text.size(), text.find('\0'), text.find(terminator_)}));
      std::ranges::replace_if(text, [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
      const std::string_view content = trimmed(text);
      const std::string_view keyword = content.substr(0, content.find(' '));
      const std::string_view stated = trimmed(content.substr(keyword.size()));
      if (!stated.empty()) keywords.emplace(lower_case(keyword), stated);
    }
    return keywords;
  }

  [[nodiscard]] std::string_view value(std::string_view keyword) const {
    const std::string key = lower_case(keyword);
    for (const Keywords* keywords : {&of_trace_, &of_file_}) {
      if (const auto found = keywords->find(key); found != keywords->end()) return found->second;
    }
    return {};
  }

  void reject(std::string_view keyword) {
    if (!reported_.emplace(keyword).second) return;
    diagnostics_.warn("odd_header_string",
                      fmt::format("The header's {} {} (first at trace {}) cannot be understood and "
                                  "was left out.",
                                  keyword, in_quotes(value(keyword)), trace_number_));
  }

  std::optional<double> number(std::string_view keyword, double least, double most) {
    const std::vector<std::string_view> words = split_at_any(value(keyword));
    if (words.empty()) return std::nullopt;
    std::optional<double> stated = parse_ungrouped(words[0]);
    const Unit* unit = words.size() > 1 ? find_unit(words[1], Dimension::time) : nullptr;
    if (stated && unit != nullptr) *stated *= unit->size;
    if (stated && *stated >= least && *stated <= most) return stated;
    reject(keyword);
    return std::nullopt;
  }

  void read_direction(RecordTrace& trace) const {
    const std::vector<std::string> words = words_of(value("RECEIVER"));
    std::string sensor;
    for (const std::string& word : words) sensor += word;
    const auto says = [&](const char* code, std::initializer_list<const char*> names) {
      return std::ranges::count(words, code) > 0 ||
             std::ranges::any_of(names, [&](const char* name) { return sensor.find(name) != std::string::npos; });
    };
    const std::string axis = lower_case(value("REGISTRATION_DIRECTION"));
    if (says("sh", {"crossline", "transverse"})) {
      trace.component = Component::transverse;
    } else if (says("sv", {"inline", "radial", "longitudinal"})) {
      trace.in_line = true;
    } else if (axis == "z" || says("z", {"vertical"})) {
      trace.component = Component::vertical;
    } else {
      trace.horizontal = axis == "x" || axis == "y" || says("h", {"horizontal"});
    }
  }

  double metres_per_unit() {
    const std::string_view stated = value("UNITS");
    if (const Unit* unit = find_unit(stated, Dimension::length)) return unit->size;
    if (!reported_.emplace("UNITS").second) return 1.0;
    if (stated.empty() || lower_case(stated) == "none") {
      diagnostics_.assume("length_unit", "The header states no unit for its positions; they were taken as metres.");
    } else {
      diagnostics_.warn("length_unit",
                        fmt::format("The header's UNITS {} is not known; positions were taken as metres. "
                                    "If they are not, give source_m and receivers_m.",
                                    in_quotes(stated)));
    }
    return 1.0;
  }

  std::optional<Position> position(std::string_view keyword) {
    std::vector<std::string_view> words = number_words(value(keyword));
    if (words.empty()) return std::nullopt;
    const Unit* own_unit = words.size() > 1 ? find_unit(words.back(), Dimension::length) : nullptr;
    if (own_unit != nullptr) words.pop_back();
    std::vector<double> coordinates;
    for (const std::string_view word : words) {
      const std::optional<double> coordinate = parse_ungrouped(word);
      if (!coordinate || std::abs(*coordinate) > 1e12 || words.size() > 3) {
        reject(keyword);
        return std::nullopt;
      }
      coordinates.push_back(*coordinate * (own_unit != nullptr ? own_unit->size : metres_per_unit()));
    }
    Position place{.x = coordinates[0]};
    if (coordinates.size() > 1) place.y = coordinates[1];
    if (coordinates.size() > 2) place.z = coordinates[2];
    // Heights count from the datum.
    if (const auto datum = number("DATUM", -1e7, 1e7); datum && *datum != 0.0)
      place.z = place.z.value_or(0.0) + *datum * metres_per_unit();
    return place;
  }

  double first_sample() {
    const double delay = number("DELAY", -1e5, 1e5).value_or(0.0);
    const bool summit_x_one =
        lower_case(value("INSTRUMENT")).find("summit x one") != std::string::npos || !value("UNIT_UNIQUE_ID").empty();
    if (delay <= 0.0 || !summit_x_one) return delay;
    if (reported_.emplace("reversed delay").second) {
      diagnostics_.warn(
          "reversed_delay",
          fmt::format("The SUMMIT X One writes its pre-trigger as a positive DELAY, so the first sample was "
                      "put {0} s before the blow. If it was after the blow, set first_sample_s = {0}.",
                      delay));
    }
    return -delay;
  }

  char terminator_;
  Diagnostics& diagnostics_;
  std::set<std::string, std::less<>> reported_;
  std::size_t trace_number_ = 0;
  Keywords of_file_;
  Keywords of_trace_;
};

}  // namespace

bool is_seg2(std::string_view start) {
  // The mark reads "U:" or ":U", which text may start with too; the revision after it has a zero byte.
  const bool marked = start.starts_with("U:") || start.starts_with(":U");
  return marked && (start.size() < 4 || start[2] == 0 || start[3] == 0);
}

Record parse_seg2(const RecordInput& input) {
  const ByteView file{input.bytes, input.bytes.starts_with(":U")};
  Record record{.format = "SEG-2", .byte_order = file.order_name()};
  const std::vector<TraceBlock> blocks = find_blocks(input, file, record);
  record.sample_format = blocks.front().format.name;

  const std::size_t pointer_bytes = std::max(file.unsigned_at(4, 2), 4 * file.unsigned_at(6, 2));
  const std::size_t first_block = std::ranges::min(blocks, {}, &TraceBlock::start).start;
  // A blank is what some recorders leave in an unused terminator byte.
  const char terminator = file.bytes[8] != 0 && file.bytes[9] != ' ' ? file.bytes[9] : '\0';
  Seg2Strings strings(between(file, fixed_part + pointer_bytes, first_block), terminator, record.diagnostics);
  record.instrument = strings.instrument();
  for (const TraceBlock& block : blocks) {
    record.traces.push_back(strings.describe(between(file, block.start + fixed_part, block.data), block.number));
    record.traces.back().samples = decode_samples(file.from(block.data), block.format, block.samples);
  }
  return record;
}

}  // namespace stratawave::detail
