// SEG-Y, revisions 0 to 2.1: 3200 bytes of text, a binary header, optional blocks of text, then the traces.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/seismic/detail/segy_traces.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::detail {
namespace {

using namespace std::string_view_literals;
using enum SampleKind;

constexpr std::size_t text_block_bytes = 3200;
constexpr std::size_t file_header_bytes = 3600;

constexpr auto sample_formats = std::to_array<SampleFormat>({{1, "ibm32", ibm_float, 4},
                                                             {2, "int32", signed_integer, 4},
                                                             {3, "int16", signed_integer, 2},
                                                             {5, "float32", ieee_float, 4},
                                                             {6, "float64", ieee_float, 8},
                                                             {7, "int24", signed_integer, 3},
                                                             {8, "int8", signed_integer, 1},
                                                             {9, "int64", signed_integer, 8},
                                                             {10, "uint32", unsigned_integer, 4},
                                                             {11, "uint16", unsigned_integer, 2},
                                                             {12, "uint64", unsigned_integer, 8},
                                                             {15, "uint24", unsigned_integer, 3},
                                                             {16, "uint8", unsigned_integer, 1}});

const SampleFormat* stated_format(const ByteView& file) {
  const auto found = std::ranges::find(sample_formats, signed_field(file, 3225, 2), &SampleFormat::code);
  return found == sample_formats.end() ? nullptr : &*found;
}

// The text is meant to be 40 cards of 80 characters that each start with C, in EBCDIC or ASCII.
bool has_text_cards(std::string_view start) {
  if (start.size() <= 160 || (start[0] != 'C' && start[0] != '\xC3')) return false;
  return start[80] == start[0] && start[160] == start[0] && start.substr(0, 79).find('\n') == std::string_view::npos;
}

// A format code is valid in only one byte order.
ByteView in_stated_order(std::string_view bytes) { return {bytes, stated_format({bytes, false}) == nullptr}; }

SampleFormat choose_format(const RecordInput& input, const ByteView& file) {
  std::array<std::string_view, sample_formats.size()> names;
  std::ranges::transform(sample_formats, names.begin(), &SampleFormat::name);
  if (!input.options.sample_format.empty()) {
    const auto asked = std::ranges::find(sample_formats, lower_case(input.options.sample_format), &SampleFormat::name);
    if (asked != sample_formats.end()) return *asked;
    throw InputError(input.name, "",
                     fmt::format("sample_format {} is not known", in_quotes(input.options.sample_format)),
                     fmt::format("Use one of: {}", fmt::join(names, ", ")));
  }
  if (const SampleFormat* stated = stated_format(file)) return *stated;
  throw InputError(input.name, "byte 3225",
                   fmt::format("the SEG-Y sample format code {} is obsolete or not known", signed_field(file, 3225, 2)),
                   fmt::format("Export the record again, or set sample_format to one of: {}", fmt::join(names, ", ")));
}

std::size_t extra_text_bytes(const ByteView& file) {
  const std::int64_t blocks = signed_field(file, 3505, 2);
  if (blocks >= 0) return static_cast<std::size_t>(blocks) * text_block_bytes;
  // An unstated number ends with the block that holds "EndText" in any case, in ASCII or EBCDIC.
  const std::string_view rest = file.bytes.substr(file_header_bytes);
  const auto find = [&](std::string_view word, char case_bit) {
    return std::ranges::search(rest, word, [&](char a, char b) { return (a | case_bit) == (b | case_bit); }).begin();
  };
  const auto end = std::min(find("EndText", 0x20), find("\xC5\x95\x84\xE3\x85\xA7\xA3", 0x40));
  return end == rest.end() ? 0
                           : (static_cast<std::size_t>(end - rest.begin()) / text_block_bytes + 1) * text_block_bytes;
}

/// A count of -1 means that it is not known. The trailer is then what the traces leave over.
std::size_t trailer_bytes(const ByteView& file, const TraceLayout& layout) {
  const std::int64_t blocks = signed_field(file, 3529, 4);
  if (blocks >= 0) return static_cast<std::size_t>(blocks) * text_block_bytes;
  const std::size_t size = layout.body.bytes.size();
  std::size_t at = 0;
  for (std::size_t count = 0;
       at + layout.header_bytes <= size && (layout.stated_traces == 0 || count < layout.stated_traces); ++count) {
    const bool is_text = layout.body.bytes.substr(at, trace_header_bytes).find('\0') == std::string_view::npos;
    if (is_text) break;
    at += layout.trace_bytes(layout.samples_at(at));
  }
  return at < size && (size - at) % text_block_bytes == 0 ? size - at : 0;
}

void apply_revision2(const ByteView& file, TraceLayout& layout) {
  if (const std::size_t samples = unsigned_field(file, 3269, 4); samples != 0) layout.samples = samples;
  const double interval = file.float_at(3272, 8) / 1e6;
  if (is_plausible_interval(interval)) layout.exact_interval = interval;
  // Revision 2.1 gave the last two of these four bytes to the type of survey.
  layout.header_bytes +=
      trace_header_bytes * unsigned_field(file, 3507, file.bytes[3500] != 0 && file.bytes[3501] != 0 ? 2 : 4);
  layout.stated_traces = unsigned_field(file, 3513, 8);
  const std::size_t first_trace = unsigned_field(file, 3521, 8);
  if (first_trace >= file_header_bytes && first_trace < file.bytes.size()) layout.body_offset = first_trace;
}

// What the binary header says, and then what it says without the fields that older files fill with junk.
std::vector<TraceLayout> stated_layouts(const ByteView& file, const SampleFormat& format) {
  // Writers disagree on which of the two bytes holds the major number.
  const std::size_t major = file.bytes[3500] != 0 ? unsigned_field(file, 3501, 1) : unsigned_field(file, 3502, 1);
  TraceLayout plain{.body_offset = file_header_bytes, .format = format, .samples = unsigned_field(file, 3221, 2)};
  plain.interval_microseconds = unsigned_field(file, 3217, 2);
  plain.revision1 = plain.has_component_codes = major != 0;
  plain.reversed = unsigned_field(file, 3257, 2) == 2;
  if (const std::size_t unit = unsigned_field(file, 3255, 2); unit == 1 || unit == 2) {
    plain.metres_per_unit = unit == 2 ? 0.3048 : 1.0;
  }
  plain.body = file.from(file_header_bytes);

  TraceLayout full = plain;
  full.body_offset += extra_text_bytes(file);
  if (major == 2) apply_revision2(file, full);
  full.body = file.from(std::min(full.body_offset, file.bytes.size()));
  const std::size_t trailer = major == 2 ? trailer_bytes(file, full) : 0;
  if (trailer < full.body.bytes.size()) full.body.bytes.remove_suffix(trailer);
  return plain.revision1 ? std::vector{full, plain} : std::vector{plain, full};
}

// 2 if whole traces fill the body and their headers bear that out, 1 if they only fill it or only the headers agree.
int fit_of(const TraceLayout& layout) {
  const std::size_t size = layout.body.bytes.size();
  if (size < layout.header_bytes) return 0;
  if (layout.samples != 0) {
    const std::size_t length = layout.trace_bytes(layout.samples);
    const bool headers_blank = unsigned_field(layout.body, 115, 4) == 0;
    const bool agree = layout.second_header_agrees() || size == length;
    if (size % length == 0) return agree || headers_blank ? 2 : 1;
    return agree ? 1 : 0;
  }
  std::size_t at = 0;
  while (at + layout.header_bytes <= size && layout.samples_at(at) != 0)
    at += layout.trace_bytes(layout.samples_at(at));
  return at == size ? 2 : 0;
}

// The count of samples may be right in the binary header, in the first trace header, or differ from trace to trace.
TraceLayout choose_layout(const ByteView& file, const SampleFormat& format) {
  std::vector<TraceLayout> candidates;
  for (TraceLayout layout : stated_layouts(file, format)) {
    if (layout.samples != 0) candidates.push_back(layout);
    layout.samples = 0;
    candidates.push_back(layout);
    if (layout.body.bytes.size() < trace_header_bytes) continue;
    layout.samples = layout.samples_at(0);
    candidates.push_back(layout);
  }
  return std::ranges::max(candidates, {}, fit_of);
}

}  // namespace

bool is_segy(std::string_view start, std::size_t file_size) {
  if (start.size() < file_header_bytes) return has_text_cards(start);
  // The unassigned part of the binary header tells it from text of any encoding.
  if (start.substr(3260, 240).find("\0\0\0\0"sv) == std::string_view::npos) return false;
  if (has_text_cards(start)) return true;
  const ByteView file = in_stated_order(start);
  const SampleFormat* format = stated_format(file);
  if (format == nullptr) return false;
  return std::ranges::any_of(stated_layouts(file, *format), [&](const TraceLayout& layout) {
    const std::size_t own = layout.body.bytes.size() >= trace_header_bytes ? unsigned_field(layout.body, 115, 2) : 0;
    const auto fills = [&](std::size_t samples) {
      return samples != 0 && (file_size - layout.body_offset) % layout.trace_bytes(samples) == 0;
    };
    return (own != 0 && own == layout.samples) || fills(layout.samples) || fills(own);
  });
}

Record parse_segy(const RecordInput& input) {
  Record record{.format = "SEG-Y"};
  if (input.bytes.size() < file_header_bytes) report_cut(input, "file header", file_header_bytes, 0, record);
  const ByteView file = in_stated_order(input.bytes);
  TraceLayout layout = choose_layout(file, choose_format(input, file));
  if (stated_format(file) == nullptr) {
    // Without a format code, only the sizes can show the byte order.
    const TraceLayout swapped = choose_layout({input.bytes, false}, layout.format);
    if (fit_of(swapped) > fit_of(layout)) layout = swapped;
  }
  read_segy_traces(input, layout, record);
  return record;
}

}  // namespace stratawave::detail
