#include "stratawave/formats/record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/formats/detail/characters.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/seismic/detail/record_readers.hpp"
#include "stratawave/formats/tables/detail/table_source.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave {
namespace {

using RecordParser = Record (*)(const detail::RecordInput&);

// Two matching SU headers are stronger evidence than the SEG-Y binary header, whose place in an SU file holds samples.
RecordParser binary_parser_for(std::string_view start, std::size_t file_size) {
  if (detail::is_seg2(start)) return detail::parse_seg2;
  if (detail::is_miniseed(start)) return detail::parse_miniseed;
  if (detail::is_sac(start)) return detail::parse_sac;
  const int su_headers = detail::su_evidence(start, file_size);
  if (su_headers > 1) return detail::parse_su;
  if (detail::is_segy(start, file_size)) return detail::parse_segy;
  return su_headers > 0 ? detail::parse_su : nullptr;
}

/// A seismic format that is known but not read; otherwise empty.
std::string_view unread_format(std::string_view start) {
  using namespace std::string_view_literals;
  const auto at = [&](std::size_t place, std::size_t size) {
    return start.substr(std::min(place, start.size()), size);
  };
  // SEG-D starts with a tape label, or with a file number and a format code in binary-coded decimal.
  const std::string_view code = at(2, 2);
  const bool has_segd_code = code.size() == 2 && "\x80\x90"sv.find(code[0]) != std::string_view::npos &&
                             "\x15\x22\x24\x36\x38\x42\x44\x48\x58\x80"sv.find(code[1]) != std::string_view::npos;
  if ((has_segd_code && at(0, 64).find('\0') != std::string_view::npos) || at(4, 4) == "SD2." || at(4, 4) == "SD3.")
    return "SEG-D";
  if (start.starts_with("MS\x03")) return "miniSEED 3";
  if (start.starts_with("000001V")) return "a full SEED volume";
  if (start.starts_with("WID2 ") || at(0, 400).find("\nWID2 ") != std::string_view::npos) return "GSE2";
  if (start.starts_with("TDSm")) return "LabVIEW TDMS";
  if (at(0, 160).find("-12345.0") != std::string_view::npos && start.size() > 76 && start[75] <= '\r')
    return "SAC text";
  return {};
}

bool is_workbook(std::string_view start) {
  return detail::is_zip_archive(start) && start.find("xl/") != std::string_view::npos;
}

/// A line for each row.
std::string text_of_sheet(const detail::Sheet& sheet) {
  std::string text;
  std::size_t line = 1;
  for (detail::GridRow row : sheet.rows) {
    for (std::string& cell : row.cells)
      std::ranges::replace_if(cell, [](char c) { return c == '\t' || c == '\n' || c == '"'; }, ' ');
    for (; line < row.line; ++line) text += '\n';
    fmt::format_to(std::back_inserter(text), "{}", fmt::join(row.cells, "\t"));
  }
  return text + '\n';
}

bool holds_traces(const detail::Sheet& sheet) { return detail::is_column_text(text_of_sheet(sheet)); }

/// Each sheet that is plainly a record is a shot. If none is, the one with most cells is tried.
std::optional<Record> parse_workbook(const detail::RecordInput& input) {
  const std::vector<detail::Sheet> sheets = detail::read_workbook(input.bytes, input.name);
  const auto cells = [](const detail::Sheet& sheet) {
    return sheet.rows.empty() ? 0 : sheet.rows.size() * sheet.rows.back().cells.size();
  };
  std::vector<const detail::Sheet*> chosen;
  for (const detail::Sheet& sheet : sheets) {
    if (sheets.size() > 1 && holds_traces(sheet)) chosen.push_back(&sheet);
  }
  if (chosen.empty() && !sheets.empty()) chosen.push_back(&*std::ranges::max_element(sheets, {}, cells));
  Record record{.format = "XLSX", .sample_format = "text"};
  std::vector<std::string> names;
  for (const detail::Sheet* sheet : chosen) {
    const std::string name = sheets.size() > 1 ? input.name + ", sheet " + in_quotes(sheet->name) : input.name;
    std::optional<Record> shot = detail::parse_column_text(text_of_sheet(*sheet), {input.bytes, name, input.options});
    if (!shot) continue;
    names.push_back(in_quotes(sheet->name));
    record.diagnostics.append(shot->diagnostics);
    for (RecordTrace& trace : shot->traces) {
      trace.shot = chosen.size() > 1 ? static_cast<int>(names.size()) : 0;
      record.traces.push_back(std::move(trace));
    }
  }
  if (names.empty()) return std::nullopt;
  if (names.size() > 1) {
    record.diagnostics.assume("sheets_as_shots", fmt::format("The sheets {} were each read as a shot, in that order. "
                                                             "`records` chooses among them.",
                                                             list_in_words(names)));
  }
  return record;
}

Record parse_by_content(const detail::RecordInput& input) {
  if (input.bytes.empty()) throw InputError(input.name, "", "the file is empty", "Copy it from the recorder again");
  if (const RecordParser parse = binary_parser_for(input.bytes, input.bytes.size())) return parse(input);

  if (const std::string_view format = unread_format(input.bytes); !format.empty()) {
    throw InputError(input.name, "", fmt::format("this is {}, which stratawave does not read", format),
                     "Export it from the recorder's software as SEG-2, SEG-Y, miniSEED 2 or binary SAC");
  }
  std::string_view kind = detail::foreign_kind(input.bytes);
  if (is_workbook(input.bytes)) {
    if (auto record = parse_workbook(input)) return std::move(*record);
    kind = "a workbook without columns of samples";
  }
  if (kind.empty() && input.bytes.size() <= input_limits::text_bytes) {
    if (const auto decoded = detail::try_decode_text(input.bytes)) {
      if (auto record = detail::parse_column_text(decoded->text, input)) return std::move(*record);
      kind = "text without columns of samples";
    }
  }
  throw InputError(
      input.name, "",
      fmt::format("this is not a seismic record{}{}", kind.empty() ? " of a known format" : ": it is ", kind),
      "Check that it is the right file, or export it as SEG-2, SEG-Y, SU, miniSEED, SAC or column text");
}

// Squares and sums of anything larger would overflow, and no recorder writes it.
bool is_usable(double sample) { return std::abs(sample) < 1e100; }

void silence_unusable_traces(Record& record, const std::string& name) {
  std::vector<std::size_t> spoilt;
  for (std::size_t i = 0; i < record.traces.size(); ++i) {
    RecordTrace& trace = record.traces[i];
    if (std::ranges::all_of(trace.samples, is_usable)) continue;
    std::ranges::fill(trace.samples, 0.0);
    trace.marked_dead = true;
    spoilt.push_back(i + 1);
  }
  if (spoilt.empty()) return;
  if (spoilt.size() == record.traces.size()) {
    throw InputError(name, "", "every trace has samples that are not finite numbers",
                     record.format == "SEG-Y" ? "If the header's sample format is false, set sample_format; otherwise "
                                                "export the record again"
                                              : "Export the record again");
  }
  const std::size_t shown = std::min<std::size_t>(spoilt.size(), 10);
  record.diagnostics.warn(
      "non_finite_samples",
      fmt::format("Traces with samples that are not finite numbers were set to zero and marked dead: {}{}.",
                  fmt::join(spoilt.begin(), spoilt.begin() + static_cast<std::ptrdiff_t>(shown), ", "),
                  shown < spoilt.size() ? fmt::format(" and {} more", spoilt.size() - shown) : ""));
}

}  // namespace

namespace detail {

void check_record_size(const RecordInput& input, std::size_t traces, std::size_t longest_trace, std::size_t samples) {
  const auto check = [&](std::size_t count, std::size_t limit, const char* what) {
    if (count <= limit) return;
    throw InputError(input.name, "", fmt::format("the file has {} {}, over the limit of {}", count, what, limit),
                     "Export fewer or shorter traces to a file");
  };
  check(traces, input_limits::traces, "traces");
  check(longest_trace, input_limits::samples_per_trace, "samples in a trace");
  check(samples, input_limits::samples_per_file, "samples");
}

void name_sensor(RecordTrace& trace, std::initializer_list<std::string_view> codes, std::string_view channel) {
  const auto printable = [](std::string_view code) {
    std::string text(trimmed(code));
    std::ranges::replace_if(text, [](char c) { return c < ' ' || c > '~'; }, '?');
    return text;
  };
  for (const std::string_view code : codes) {
    if (const std::string text = printable(code); !text.empty())
      trace.sensor += (trace.sensor.empty() ? "" : ".") + text;
  }
  trace.sensor_channel = printable(channel);
  // A code such as "012" numbers the channel, and says nothing of its direction.
  if (channel.empty() || trace.sensor_channel.empty() || is_digit(trace.sensor_channel.front()) ||
      trace.sensor_channel.size() > 3)
    return;
  const char direction = lower_case(trace.sensor_channel).back();
  if (direction == 'z') trace.component = Component::vertical;
  if (direction == 't') trace.component = Component::transverse;
  trace.in_line = direction == 'r';
  // In SEED, 1 and 2 are horizontals too; but "CH1" is a recorder's first channel.
  const bool is_seed = trace.sensor_channel.size() == 3 && !is_digit(trace.sensor_channel[1]) &&
                       !lower_case(trace.sensor_channel).starts_with("ch");
  trace.horizontal = std::string_view(is_seed ? "nexy12" : "nexy").find(direction) != std::string_view::npos;
}

void report_cut(const RecordInput& input, const std::string& place, std::size_t needed, std::size_t whole_traces,
                Record& record) {
  if (input.options.accept_cut_file && whole_traces > 0) {
    record.diagnostics.warn(
        "cut_file",
        fmt::format("The file is cut at {}; only the {} whole traces before it were read.", place, whole_traces));
    return;
  }
  std::string cure = "Copy it from the recorder again";
  if (whole_traces > 0) cure += fmt::format(", or set accept_cut_file = true to use its {} whole traces", whole_traces);
  throw InputError(input.name, place,
                   fmt::format("the {} file is cut short: it has {} bytes where at least {} are needed", record.format,
                               input.bytes.size(), needed),
                   cure);
}

}  // namespace detail

Record parse_record(std::string_view bytes, const std::string& name, const RecordOptions& options) {
  Record record = parse_by_content({bytes, name, options});
  silence_unusable_traces(record, name);
  if (!options.sample_format.empty() && record.format != "SEG-Y") {
    record.diagnostics.warn("sample_format_unused",
                            fmt::format("sample_format applies only to SEG-Y, and this file is {}.", record.format));
  }
  return record;
}

Record read_record(const std::filesystem::path& file, const RecordOptions& options) {
  return parse_record(read_file(file), file.string(), options);
}

bool looks_like_record(const std::filesystem::path& file) {
  try {
    // Enough for the second header of the longest SU trace.
    const std::string start = read_file_start(file, std::size_t{512} << 10);
    std::error_code ignored;
    if (binary_parser_for(start, std::filesystem::file_size(file, ignored)) != nullptr) return true;
    if (!unread_format(start).empty()) return true;
    if (is_workbook(start))
      return std::ranges::any_of(detail::read_workbook(read_file(file), file.string()), holds_traces);
    const auto decoded = detail::try_decode_text(start);
    return decoded && detail::is_column_text(decoded->text);
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace stratawave
