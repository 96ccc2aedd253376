// SEG-2 (Pullan 1990): a file descriptor with a table of pointers, and for each trace a descriptor and its samples.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/seismic/detail/record_readers.hpp"
#include "stratawave/formats/seismic/detail/samples.hpp"
#include "stratawave/formats/seismic/detail/seg2_strings.hpp"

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
