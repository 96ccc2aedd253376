#include "stratawave/formats/seismic/detail/segy_traces.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "stratawave/core/error.hpp"

namespace stratawave::detail {
namespace {

constexpr std::array sides{&RecordTrace::source, &RecordTrace::receiver};

// A header field times the scalar at another position: positive multiplies, negative divides, 0 means 1.
double scaled_field(const ByteView& header, std::size_t position, std::size_t size, std::size_t scalar_position,
                    Diagnostics& diagnostics) {
  const auto value = static_cast<double>(signed_field(header, position, size));
  const std::int64_t scalar = signed_field(header, scalar_position, 2);
  if (value == 0.0 || scalar == 0) return value;
  static constexpr std::array<std::int64_t, 5> allowed{1, 10, 100, 1000, 10000};
  if (std::ranges::find(allowed, std::abs(scalar)) == allowed.end() && !diagnostics.has("odd_scalar")) {
    diagnostics.warn("odd_scalar", fmt::format("The scalar at trace header byte {} is {}, not a power of ten. It was "
                                               "applied; check the positions and the delay.",
                                               scalar_position, scalar));
  }
  return scalar > 0 ? value * static_cast<double>(scalar) : value / static_cast<double>(-scalar);
}

// Coordinate units 2, 3 and 4: seconds of arc, degrees, and degrees, minutes and seconds packed as DDDMMSS.
double to_degrees(double value, std::int64_t unit) {
  if (unit == 2) return value / 3600.0;
  if (unit == 3) return value;
  return std::trunc(value / 1e4) + std::trunc(std::fmod(value, 1e4) / 100.0) / 60.0 + std::fmod(value, 100.0) / 3600.0;
}

/// A double of the extension, unless it is not set.
std::optional<double> extended_field(const std::optional<ByteView>& extension, std::size_t position) {
  const double value = extension ? extension->float_at(position - 1, 8) : 0.0;
  return std::isnormal(value) && std::abs(value) < 1e12 ? std::optional(value) : std::nullopt;
}

/// Where x and the elevation stand in the standard header and in the extension. y follows x.
struct PositionFields {
  std::size_t x, z, extended_x, extended_z;
};
constexpr PositionFields source_fields{73, 45, 97, 49};
constexpr PositionFields receiver_fields{81, 41, 113, 33};

Position position_in(const ByteView& header, const std::optional<ByteView>& extension, PositionFields fields,
                     double metres_per_unit, Diagnostics& diagnostics) {
  const std::int64_t unit = signed_field(header, 89, 2);
  const bool angular = unit >= 2 && unit <= 4;
  const auto field = [&](std::size_t position, std::size_t scalar, std::size_t extended) {
    return extended_field(extension, extended).value_or(scaled_field(header, position, 4, scalar, diagnostics));
  };
  const auto coordinate = [&](std::size_t axis) {
    const double value = field(fields.x + 4 * axis, 71, fields.extended_x + 8 * axis);
    return angular ? to_degrees(value, unit) : value * metres_per_unit;
  };
  return {coordinate(0), coordinate(1), field(fields.z, 69, fields.extended_z) * metres_per_unit, angular};
}

std::optional<double> interval_in(const ByteView& header, const TraceLayout& layout, Diagnostics& diagnostics) {
  if (layout.exact_interval) return layout.exact_interval;
  const std::size_t own = unsigned_field(header, 117, 2);
  const std::size_t microseconds = own != 0 ? own : layout.interval_microseconds;
  if (microseconds == 0) return std::nullopt;
  const std::size_t of_file = layout.interval_microseconds;
  if (of_file != 0 && of_file != microseconds && !diagnostics.has("interval_conflict")) {
    diagnostics.warn("interval_conflict",
                     fmt::format("The sample interval is {} microseconds in the file header but {} in a trace header, "
                                 "which was used. If that is wrong, set sample_interval_s.",
                                 of_file, own));
  }
  // The usual intervals of engineering seismographs that a whole number of microseconds cannot hold.
  for (const double usual : {125.0 / 6.0, 31.25, 62.5, 312.5}) {
    const bool near = std::abs(static_cast<double>(microseconds) - usual) < 0.8;
    if (!near || diagnostics.has("rounded_interval")) continue;
    diagnostics.warn("rounded_interval",
                     fmt::format("The sample interval of {} microseconds may be {:.5g} rounded by this file format. If "
                                 "so, set sample_interval_s = {:.5g}.",
                                 microseconds, usual, usual / 1e6));
  }
  return static_cast<double>(microseconds) / 1e6;
}

void set_kind(const ByteView& header, const TraceLayout& layout, RecordTrace& trace) {
  const std::int64_t code = signed_field(header, 29, 2);
  trace.marked_dead = code == 2 || code == 3;
  trace.auxiliary = code >= 4 && code <= 8;
  if (!layout.has_component_codes) return;  // Higher codes were free for private use.
  trace.auxiliary |= code == 9 || code == 10 || (code >= 18 && code <= 22);
  if (code == 12 || code == 15) trace.component = Component::vertical;
  if (code == 13 || code == 16) trace.component = Component::transverse;
  trace.in_line = code == 14 || code == 17;
  // A source that strikes across the line is recorded by geophones that point across it.
  const std::int64_t source = layout.revision1 ? signed_field(header, 217, 2) : 0;
  if (code <= 1 && (source == 2 || source == 5 || source == 8)) trace.component = Component::transverse;
}

RecordTrace describe(const TraceLayout& layout, std::size_t offset, Diagnostics& diagnostics) {
  const ByteView header = layout.body.from(offset);
  const std::optional<ByteView> extension = layout.extension_at(offset);
  const double metres_per_unit = layout.metres_per_unit.value_or(1.0);
  RecordTrace trace;
  trace.shot = static_cast<int>(signed_field(header, 9, 4));
  trace.channel = std::max(0, static_cast<int>(signed_field(header, 13, 4)));
  set_kind(header, layout, trace);
  trace.stack = std::max(1, static_cast<int>(signed_field(header, 31, 2)));
  trace.length_unit = metres_per_unit;
  trace.unit_stated = layout.metres_per_unit.has_value();
  trace.coordinate_scalar = static_cast<int>(signed_field(header, 71, 2));
  trace.offset =
      extended_field(extension, 129).value_or(static_cast<double>(signed_field(header, 37, 4))) * metres_per_unit;
  trace.source = position_in(header, extension, source_fields, metres_per_unit, diagnostics);
  trace.receiver = position_in(header, extension, receiver_fields, metres_per_unit, diagnostics);
  const double delay = layout.revision1 ? scaled_field(header, 109, 2, 215, diagnostics)
                                        : static_cast<double>(signed_field(header, 109, 2));
  trace.first_sample = delay / 1000.0;
  const double exact = extended_field(extension, 145).value_or(0.0) / 1e6;
  trace.sample_interval = is_plausible_interval(exact) ? exact : interval_in(header, layout, diagnostics);
  // The trace weighting factor N: the least significant bit is worth 2^-N.
  const auto weighting = static_cast<int>(signed_field(header, 169, 2));
  if (weighting > 0 && weighting < 64) trace.descaling = std::ldexp(1.0, -weighting);
  if (layout.reversed) trace.descaling *= -1.0;
  return trace;
}

// These headers cannot leave a field out, so one that is zero throughout the file was not set.
void drop_unset_geometry(Record& record, bool unit_stated) {
  bool any_x = false;
  bool any_y = false;
  bool any_z = false;
  bool any_offset = false;
  bool angular = false;
  for (const RecordTrace& trace : record.traces) {
    any_offset |= trace.offset != 0.0;
    for (const auto side : sides) {
      any_x |= (trace.*side)->x != 0.0;
      any_y |= (trace.*side)->y != 0.0;
      any_z |= (trace.*side)->z != 0.0;
      angular |= (trace.*side)->angular;
    }
  }
  for (RecordTrace& trace : record.traces) {
    if (!any_offset) trace.offset.reset();
    for (const auto side : sides) {
      if (!any_y && !angular) (trace.*side)->y.reset();
      if (!any_z) (trace.*side)->z.reset();
      if (!any_x && !any_y) (trace.*side).reset();
    }
  }
  if (angular && (any_x || any_y)) {
    record.diagnostics.assume("angular_coordinates", "The headers give positions as longitude and latitude.");
  } else if (!unit_stated && (any_x || any_y || any_offset)) {
    record.diagnostics.assume("length_unit", "The header states no unit for its positions; they were taken as metres.");
  }
}

// An IBM fraction is written with a first hexadecimal digit other than 0. IEEE words break that about once in 16.
void check_ibm_words(const TraceLayout& layout, const std::vector<std::size_t>& offsets, Diagnostics& diagnostics) {
  std::size_t words = 0;
  std::size_t unnormalised = 0;
  for (std::size_t i = 0; i < offsets.size() && words < 100'000; ++i) {
    const ByteView data = layout.body.from(offsets[i] + layout.header_bytes);
    for (std::size_t k = 0, count = layout.samples_at(offsets[i]); k < count; ++k) {
      const std::uint64_t word = data.unsigned_at(4 * k, 4);
      if ((word & 0x7FFFFFFF) == 0) continue;
      ++words;
      unnormalised += (word & 0xF00000) == 0 ? 1 : 0;
    }
  }
  if (unnormalised < 5 || 50 * unnormalised < words) return;
  diagnostics.warn("doubtful_sample_format",
                   fmt::format("The header says IBM floats, but {} of {} samples are not written as such and may be "
                               "IEEE floats. If the traces look spiky, set sample_format = \"float32\".",
                               unnormalised, words));
}

std::vector<std::size_t> find_traces(const RecordInput& input, const TraceLayout& layout, Record& record) {
  const std::size_t size = layout.body.bytes.size();
  std::vector<std::size_t> offsets;
  std::size_t total = 0;
  for (std::size_t at = 0; at < size || offsets.size() < std::max<std::size_t>(layout.stated_traces, 1);) {
    const bool has_header = at + layout.header_bytes <= size;
    const std::size_t samples = has_header ? layout.samples_at(at) : layout.samples;
    const std::size_t end = at + layout.trace_bytes(samples);
    check_record_size(input, offsets.size() + 1, samples, total + samples);
    if (end > size) {
      report_cut(input, fmt::format("trace {}", offsets.size() + 1), layout.body_offset + end, offsets.size(), record);
      break;
    }
    if (samples == 0) {
      throw InputError(input.name, fmt::format("trace {}", offsets.size() + 1),
                       "no header states the number of samples", "Export the record again");
    }
    offsets.push_back(at);
    total += samples;
    at = end;
  }
  return offsets;
}

}  // namespace

std::optional<ByteView> TraceLayout::extension_at(std::size_t offset) const {
  if (header_bytes == trace_header_bytes || offset + header_bytes > body.bytes.size()) return std::nullopt;
  const ByteView extension = body.from(offset + trace_header_bytes);
  const std::string_view name = extension.bytes.substr(trace_header_bytes - 8, 8);
  const bool is_first =
      name == "SEG00001" || name == "\xE2\xC5\xC7\xF0\xF0\xF0\xF0\xF1" || name == std::string(8, '\0');
  return is_first ? std::optional(extension) : std::nullopt;
}

std::size_t TraceLayout::samples_at(std::size_t offset) const {
  if (samples != 0) return samples;
  const std::optional<ByteView> extension = extension_at(offset);
  const std::size_t many = extension ? unsigned_field(*extension, 137, 4) : 0;
  return many != 0 ? many : unsigned_field(body.from(offset), 115, 2);
}

bool TraceLayout::second_header_agrees() const {
  const std::size_t second = trace_bytes(samples);
  if (second + 118 > body.bytes.size()) return false;
  const std::size_t count_and_interval = unsigned_field(body, 115, 4);
  return count_and_interval != 0 && unsigned_field(body.from(second), 115, 4) == count_and_interval;
}

void read_segy_traces(const RecordInput& input, const TraceLayout& layout, Record& record) {
  record.sample_format = layout.format.name;
  record.byte_order = layout.body.order_name();
  const std::vector<std::size_t> offsets = find_traces(input, layout, record);
  record.traces.reserve(offsets.size());
  for (const std::size_t offset : offsets) {
    record.traces.push_back(describe(layout, offset, record.diagnostics));
    record.traces.back().samples =
        decode_samples(layout.body.from(offset + layout.header_bytes), layout.format, layout.samples_at(offset));
  }
  drop_unset_geometry(record, layout.metres_per_unit.has_value());
  if (layout.format.kind == SampleKind::ibm_float && input.options.sample_format.empty()) {
    check_ibm_words(layout, offsets, record.diagnostics);
  }
}

}  // namespace stratawave::detail
