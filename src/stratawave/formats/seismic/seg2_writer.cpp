#include "stratawave/formats/seismic/seg2_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "stratawave/core/error.hpp"

namespace stratawave {
namespace {

constexpr std::size_t seg2_descriptor_bytes = 32;

void append_little_endian(std::string& bytes, std::size_t value, std::size_t size) {
  for (std::size_t i = 0; i < size; ++i) bytes += static_cast<char>((value >> (8 * i)) & 0xFFU);
}

/// Each is led by the distance to the next, and the list is padded to a multiple of four bytes.
std::string keyword_list(const std::vector<std::string>& keywords) {
  std::string bytes;
  for (const std::string& keyword : keywords) {
    append_little_endian(bytes, keyword.size() + 3, 2);
    bytes.append(keyword).push_back('\0');
  }
  bytes.resize((bytes.size() + 5) / 4 * 4);
  return bytes;
}

std::string trace_block(const Gather& gather, const Trace& trace) {
  constexpr std::size_t trace_mark = 0x4422;
  constexpr std::size_t float_format = 4;
  // A power of two brings any unit within the range of floats, and changes no digit.
  double peak = 0.0;
  for (const double sample : trace.samples) peak = std::max(peak, std::abs(sample));
  const double descaling = peak > 1e-20 && peak < 1e20 ? 1.0 : std::ldexp(1.0, peak > 0.0 ? std::ilogb(peak) : 0);
  const std::string keywords = keyword_list(
      {fmt::format("CHANNEL_NUMBER {}", trace.channel), fmt::format("DELAY {}", gather.first_sample + 0.0),
       fmt::format("DESCALING_FACTOR {}", descaling),
       gather.component == Component::vertical ? "RECEIVER VERTICAL_GEOPHONE" : "RECEIVER SH_HORIZONTAL_GEOPHONE",
       fmt::format("RECEIVER_LOCATION {}", trace.receiver), fmt::format("SAMPLE_INTERVAL {}", gather.sample_interval),
       fmt::format("SOURCE_LOCATION {}", gather.source)});
  std::string bytes;
  append_little_endian(bytes, trace_mark, 2);
  append_little_endian(bytes, seg2_descriptor_bytes + keywords.size(), 2);
  append_little_endian(bytes, 4 * trace.samples.size(), 4);
  append_little_endian(bytes, trace.samples.size(), 4);
  append_little_endian(bytes, float_format, 1);
  bytes.resize(seg2_descriptor_bytes);
  bytes += keywords;
  for (const double sample : trace.samples)
    append_little_endian(bytes, std::bit_cast<std::uint32_t>(static_cast<float>(sample / descaling)), 4);
  return bytes;
}

}  // namespace

std::string format_seg2(const Gather& gather, const std::string& instrument) {
  constexpr std::size_t file_mark = 0x3A55;
  constexpr std::size_t most_traces = 16383;
  constexpr std::size_t most_samples = 500'000'000;
  const std::size_t count = gather.traces.size();
  require(count > 0 && count <= most_traces && count * gather.sample_count() <= most_samples,
          "a SEG-2 file holds 1 to 16383 traces, and 2 GB");
  std::string head;
  for (const std::size_t value : {file_mark, std::size_t{1}, 4 * count, count}) append_little_endian(head, value, 2);
  // A string ends in one zero, and a line in one line feed.
  head.append("\1\0\0\1\n", 5).resize(seg2_descriptor_bytes);
  std::string body = keyword_list({"INSTRUMENT " + instrument, "TRACE_SORT AS_ACQUIRED", "UNITS METERS"});
  for (const Trace& trace : gather.traces) {
    append_little_endian(head, seg2_descriptor_bytes + 4 * count + body.size(), 4);
    body += trace_block(gather, trace);
  }
  return head + body;
}

}  // namespace stratawave
