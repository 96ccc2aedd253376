// Seismic Unix: SEG-Y traces of 32-bit floats with no file header, in the byte order of the machine that wrote them.
#include <algorithm>
#include <cmath>
#include <tuple>

#include "stratawave/formats/seismic/detail/segy_traces.hpp"

namespace stratawave::detail {
namespace {

using namespace std::string_view_literals;

TraceLayout layout_in(const ByteView& file) {
  return {.body = file,
          .format = {5, "float32", SampleKind::ieee_float, 4},
          .samples = unsigned_field(file, 115, 2),
          .has_component_codes = true};
}

// Floats read in the wrong order have exponents from all over the range.
double ordinary_share(const TraceLayout& layout) {
  const std::size_t count = std::min(layout.samples, (layout.body.bytes.size() - trace_header_bytes) / 4);
  const std::vector<double> samples = decode_samples(layout.body.from(trace_header_bytes), layout.format, count);
  const auto ordinary = std::ranges::count_if(
      samples, [](double value) { return value == 0.0 || (std::abs(value) > 1e-20 && std::abs(value) < 1e12); });
  return count == 0 ? 0.0 : static_cast<double>(ordinary) / static_cast<double>(count);
}

int evidence_of(const TraceLayout& layout, std::size_t file_size) {
  if (layout.samples == 0) return 0;
  const std::size_t length = layout.trace_bytes(layout.samples);
  if (file_size == length) return 1;
  if (length + 118 > layout.body.bytes.size() || unsigned_field(layout.body.from(length), 115, 2) != layout.samples)
    return 0;
  // Any file of repeated bytes has matching counts, so a cut one must show more.
  return file_size % length == 0 || (layout.second_header_agrees() && ordinary_share(layout) > 0.5) ? 2 : 0;
}

}  // namespace

int su_evidence(std::string_view start, std::size_t file_size) {
  // No text has a run of zeros, and no header sets all its fields.
  if (start.size() < trace_header_bytes) return 0;
  if (start.substr(0, trace_header_bytes).find("\0\0\0\0\0\0\0\0"sv) == std::string_view::npos) return 0;
  return std::max(evidence_of(layout_in({start, false}), file_size), evidence_of(layout_in({start, true}), file_size));
}

Record parse_su(const RecordInput& input) {
  // A count such as 257 reads alike in both orders. Then the samples decide, or else the smaller trace number.
  const auto merit = [&](const TraceLayout& layout) {
    return std::tuple(evidence_of(layout, input.bytes.size()), ordinary_share(layout),
                      -static_cast<double>(unsigned_field(layout.body, 1, 4)));
  };
  Record record{.format = "SU"};
  const TraceLayout layout =
      std::ranges::max(layout_in({input.bytes, false}), layout_in({input.bytes, true}), {}, merit);
  read_segy_traces(input, layout, record);
  return record;
}

}  // namespace stratawave::detail
