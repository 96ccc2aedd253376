// Binary SAC: one trace, under a header of 70 floats, 40 integers and 192 characters, in either byte order.
#include <fmt/format.h>

#include <chrono>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/seismic/detail/record_readers.hpp"
#include "stratawave/formats/seismic/detail/samples.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::detail {
namespace {

constexpr std::size_t sac_header_bytes = 632;
constexpr int sac_unset = -12345;

/// The words of the header, from 0, by the names of SAC's manual.
namespace sac {
enum : std::size_t {
  delta = 0,
  scale = 3,
  b = 5,
  o = 7,
  stla = 31,
  stlo,
  stel,
  evla = 35,
  evlo,
  evel,
  dist = 50,
  cmpinc = 58,
  nzyear = 70,
  nzjday,
  nzhour,
  nzmin,
  nzsec,
  nzmsec,
  nvhdr,
  npts = 79,
  iftype = 85,
  leven = 105,
  lcalda = 108,
  kstnm = 110,
  khole = 116,
  kcmpnm = 150,
  knetwk = 152
};
}  // namespace sac

struct SacHeader {
  ByteView file;

  [[nodiscard]] std::int64_t integer(std::size_t word) const { return file.signed_at(4 * word, 4); }
  [[nodiscard]] std::optional<double> number(std::size_t word) const {
    const double value = file.float_at(4 * word, 4);
    return std::isfinite(value) && value != sac_unset ? std::optional(value) : std::nullopt;
  }
  /// The shortest decimal that the float stands for, so that an interval of 0.001 s is just that.
  [[nodiscard]] std::optional<double> decimal(std::size_t word) const {
    const std::optional<double> value = number(word);
    return value ? parse_number(fmt::format("{}", static_cast<float>(*value))) : std::nullopt;
  }
  [[nodiscard]] std::string_view text(std::size_t word) const {
    const std::string_view field = file.bytes.substr(4 * word, 8);
    return field.starts_with("-12345") ? std::string_view() : field.substr(0, field.find('\0'));
  }
  [[nodiscard]] bool is_valid() const {
    return (integer(sac::nvhdr) == 6 || integer(sac::nvhdr) == 7) && integer(sac::npts) > 0 && number(sac::delta) > 0.0;
  }
  [[nodiscard]] std::optional<Position> place(std::size_t latitude) const {
    const auto y = number(latitude);
    const auto x = number(latitude + 1);
    if (!x || !y || std::abs(*y) > 90.0 || std::abs(*x) > 360.0) return std::nullopt;
    return Position{*x, y, number(latitude + 2), true};
  }
};

SacHeader sac_header_of(std::string_view bytes) { return {{bytes, !SacHeader{{bytes, false}}.is_valid()}}; }

/// s after 1970; 0 if the header has no date.
double reference_time(const SacHeader& header) {
  const std::int64_t year = header.integer(sac::nzyear);
  if (year < 1900 || year > 3000) return 0.0;
  const auto part = [&](std::size_t word) {
    return static_cast<double>(std::max<std::int64_t>(0, header.integer(word)));
  };
  const std::chrono::sys_days new_year(std::chrono::year(static_cast<int>(year)) / 1 / 1);
  const double days = static_cast<double>(new_year.time_since_epoch().count()) + part(sac::nzjday) - 1.0;
  return ((24.0 * days + part(sac::nzhour)) * 60.0 + part(sac::nzmin)) * 60.0 + part(sac::nzsec) +
         part(sac::nzmsec) / 1e3;
}

void read_sac_places(const SacHeader& header, RecordTrace& trace, Diagnostics& diagnostics) {
  trace.unit_stated = true;
  // A distance that was typed in is finer than any that follows from the coordinates.
  if (const auto distance = header.decimal(sac::dist);
      distance && (header.integer(sac::lcalda) != 1 || !header.place(sac::stla))) {
    trace.offset = 1e3 * *distance;
    return;
  }
  trace.receiver = header.place(sac::stla);
  trace.source = header.place(sac::evla);
  if (!trace.receiver) return;
  diagnostics.warn("coarse_coordinates",
                   "SAC holds latitude and longitude to seven digits, which can misplace a geophone by half a metre. "
                   "Give `receivers_m` and `source_m` unless the spacing is much wider.");
}

}  // namespace

bool is_sac(std::string_view start) {
  if (start.size() < sac_header_bytes) return false;
  const SacHeader header = sac_header_of(start);
  // No file sets all its fields.
  bool has_unset = false;
  for (std::size_t word = 0; word < sac::nzyear; ++word) has_unset |= header.file.float_at(4 * word, 4) == sac_unset;
  return has_unset && header.is_valid();
}

Record parse_sac(const RecordInput& input) {
  const SacHeader header = sac_header_of(input.bytes);
  Record record{.format = "SAC", .sample_format = "float32", .byte_order = header.file.order_name()};
  if (header.integer(sac::iftype) > 1 || header.integer(sac::leven) == 0) {
    throw InputError(input.name, "", "the SAC file holds a spectrum or unevenly spaced samples",
                     "Export the trace as an evenly sampled time series");
  }
  const auto count = static_cast<std::size_t>(header.integer(sac::npts));
  check_record_size(input, 1, count, count);
  if (const std::size_t end = sac_header_bytes + 4 * count; end > input.bytes.size())
    report_cut(input, "its trace", end, 0, record);
  const double begin = header.decimal(sac::b).value_or(0.0);
  const std::optional<double> blow = header.decimal(sac::o);
  RecordTrace trace{
      .samples = decode_samples(header.file.from(sac_header_bytes), {5, "float32", SampleKind::ieee_float, 4}, count),
      .first_sample = begin - blow.value_or(0.0),
      .channel = 1,
      .start_time = reference_time(header) + begin};
  if (const double interval = header.decimal(sac::delta).value_or(0.0); is_plausible_interval(interval))
    trace.sample_interval = interval;
  if (const double scale = header.number(sac::scale).value_or(0.0); std::abs(scale) > 1e-30) trace.descaling = scale;
  name_sensor(trace, {header.text(sac::knetwk), header.text(sac::kstnm), header.text(sac::khole)},
              header.text(sac::kcmpnm));
  // The angle from the upward vertical.
  const double tilt = header.number(sac::cmpinc).value_or(45.0);
  if (!trace.component && !trace.in_line && !trace.horizontal) {
    if (tilt == 0.0 || tilt == 180.0) trace.component = Component::vertical;
    trace.horizontal = tilt == 90.0;
  }
  if (tilt == 180.0) trace.descaling *= -1.0;
  read_sac_places(header, trace, record.diagnostics);
  if (!blow) record.diagnostics.assume("no_trigger_time", no_trigger_time);
  record.traces.push_back(std::move(trace));
  return record;
}

}  // namespace stratawave::detail
