// One libFuzzer target for each parser, chosen by STRATAWAVE_FUZZ_TARGET. Any input must give a sound result or an
// InputError: any other exception, a sanitizer's report or a broken promise of the header is a finding.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <map>

#include "stratawave/formats/exchange/ags_reader.hpp"
#include "stratawave/formats/exchange/curve_file.hpp"
#include "stratawave/formats/exchange/first_break_file.hpp"
#include "stratawave/formats/model_file.hpp"
#include "stratawave/formats/oscilloscope.hpp"
#include "stratawave/formats/record.hpp"
#include "stratawave/formats/seismic/detail/record_readers.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/tables/number_table.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave {
namespace {

bool is_finite(double value) { return std::isfinite(value); }

// Messages end up in JSON, which takes only valid UTF-8.
void check_message(const std::string& message) {
  bool valid = false;
  try {
    valid = decode_text("." + message, "message") == "." + message;
  } catch (const InputError&) {
    valid = false;
  }
  require(valid, "a message is not clean UTF-8");
}

void check_messages(const Diagnostics& diagnostics) {
  for (const Diagnostic& entry : diagnostics.warnings) check_message(entry.message);
  for (const Diagnostic& entry : diagnostics.assumptions) check_message(entry.message);
}

void refusing_cleanly(const std::function<void()>& call) {
  try {
    call();
  } catch (const InputError& error) {
    check_message(error.what());
  }
}

void check_record(const Record& record) {
  require(!record.traces.empty(), "a record has no traces");
  check_message(record.instrument);
  check_messages(record.diagnostics);
  for (const RecordTrace& trace : record.traces) {
    require(!trace.samples.empty() && std::ranges::all_of(trace.samples, is_finite),
            "samples are missing or not finite");
    require(trace.sample_interval.value_or(1.0) > 0.0 && is_finite(trace.first_sample), "the time axis is unusable");
    require(is_finite(trace.descaling) && trace.descaling != 0.0 && trace.stack > 0, "the scale is unusable");
    for (const Position& place : {trace.source.value_or(Position{}), trace.receiver.value_or(Position{})}) {
      require(is_finite(place.x + place.y.value_or(0.0) + place.z.value_or(0.0)), "a position is not finite");
    }
  }
}

void fuzz_record(std::string_view bytes) {
  refusing_cleanly([&] { check_record(parse_record(bytes, "input")); });
  const RecordOptions lenient{.accept_cut_file = true, .sample_format = bytes.size() % 2 == 0 ? "" : "float32"};
  check_record(parse_record(bytes, "input", lenient));
}

void fuzz_seg2(std::string_view bytes) {
  if (detail::is_seg2(bytes)) fuzz_record(bytes);
}

void fuzz_segy(std::string_view bytes) {
  if (detail::is_segy(bytes, bytes.size())) fuzz_record(bytes);
}

void fuzz_su(std::string_view bytes) {
  if (detail::su_evidence(bytes, bytes.size()) > 0) fuzz_record(bytes);
}

void fuzz_sac(std::string_view bytes) {
  if (detail::is_sac(bytes)) fuzz_record(bytes);
}

void fuzz_miniseed(std::string_view bytes) {
  if (detail::is_miniseed(bytes)) fuzz_record(bytes);
}

void fuzz_number_table(std::string_view bytes) {
  if (bytes.starts_with("PK")) return;
  const auto [table, headings] = parse_number_table(bytes, "input");
  check_messages(table.diagnostics());
  require(headings.size() == table.columns().size(), "a column has no heading");
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    for (const Table::Column& column : table.columns())
      refusing_cleanly([&] { require(is_finite(table.number(row, column.name)), "a number is not finite"); });
  }
}

void fuzz_ags(std::string_view bytes) {
  if (!is_ags(bytes)) return;
  const std::optional<Table> group = parse_ags_group(bytes, "input", "CONS");
  for (std::size_t row = 0; group && row < group->row_count(); ++row) {
    check_message(group->normalised(row, "LOCA_ID"));
    require(!std::isnan(ags_number(*group, row, "CONS_INCF", "kPa").value_or(0.0)), "a number is none");
  }
}

void fuzz_text(std::string_view bytes) {
  check_message(in_quotes(bytes));
  require(nearest_name(bytes, {"source_m", "time_s"}) != "", "an empty name was suggested");
  if (const auto value = parse_number(bytes)) {
    require(parse_number(format_number(*value, 17)) == value, "a number changed on being written and read");
  }
  check_message(decode_text(bytes, "input"));
}

void fuzz_table(std::string_view bytes) {
  if (bytes.starts_with("PK")) return;  // Workbooks are parsed by GDAL.
  const TableSchema schema{.required = {"time_s"}, .optional = {"distance_m", "name", "saturated", "mode"}};
  const Table table = parse_table(bytes, "input", schema);
  check_messages(table.diagnostics());
  CsvWriter copy({"time_s", "name"});
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    refusing_cleanly([&] { require(is_finite(table.number(row, "time_s")), "a number is not finite"); });
    refusing_cleanly([&] { require(table.optional_integer(row, "mode").value_or(0) <= 1'000'000'000, "overflow"); });
    refusing_cleanly([&] { static_cast<void>(table.optional_flag(row, "saturated")); });
    check_message(table.normalised(row, table.columns().back().name));
    copy.integer(1).text(table.text(row, "name")).end_row();
  }
  const Table again = parse_table(copy.str(), "copy", schema);
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    require(again.text(row, "name") == table.text(row, "name"), "text changed on being written and read");
  }
}

void fuzz_first_breaks(std::string_view bytes) {
  const FirstBreakFile content = parse_first_breaks(bytes, "input");
  check_messages(content.diagnostics);
  for (const FirstBreak& pick : content.picks) {
    require(is_finite(pick.source - pick.receiver) && is_finite(pick.time) && pick.error >= 0.0, "a pick is unusable");
  }
}

void fuzz_curve(std::string_view bytes) {
  const DispersionCurveFile content = parse_dispersion_curve(bytes, "input");
  check_messages(content.diagnostics);
  for (const DispersionPick& pick : content.picks) {
    require(is_finite(pick.wavelength()) && pick.wavelength() > 0.0 && pick.error >= 0.0, "a pick is unusable");
  }
}

void fuzz_oscilloscope(std::string_view bytes) {
  if (bytes.starts_with("PK")) return;
  const ScopeRecord record = parse_oscilloscope(bytes, "input");
  check_messages(record.diagnostics);
  require(record.sample_interval > 0.0 && is_finite(record.first_sample), "the time axis is unusable");
  for (const ScopeChannel& channel : record.channels) {
    require(channel.volts.size() == record.channels[0].volts.size() && std::ranges::all_of(channel.volts, is_finite),
            "a channel is unusable");
  }
}

void fuzz_model(std::string_view bytes) {
  for (const ElasticLayer& layer : parse_layered_model(bytes, "input")) {
    require(layer.stiffness.is_positive_definite() && layer.thickness >= 0.0, "a layer is not a solid");
  }
}

}  // namespace
}  // namespace stratawave

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace stratawave;
  static const std::map<std::string_view, void (*)(std::string_view)> targets{{"seg2", fuzz_seg2},
                                                                              {"segy", fuzz_segy},
                                                                              {"su", fuzz_su},
                                                                              {"sac", fuzz_sac},
                                                                              {"miniseed", fuzz_miniseed},
                                                                              {"number_table", fuzz_number_table},
                                                                              {"ags", fuzz_ags},
                                                                              {"column_text", fuzz_record},
                                                                              {"text", fuzz_text},
                                                                              {"table", fuzz_table},
                                                                              {"first_breaks", fuzz_first_breaks},
                                                                              {"curve", fuzz_curve},
                                                                              {"model", fuzz_model},
                                                                              {"oscilloscope", fuzz_oscilloscope}};
  refusing_cleanly([&] { targets.at(STRATAWAVE_FUZZ_TARGET)({reinterpret_cast<const char*>(data), size}); });
  return 0;
}
