#include "commands.hpp"
#include "console.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <numeric>

#include "stratawave/formats/json.hpp"
#include "stratawave/formats/record.hpp"
#include "stratawave/formats/seismic/shots.hpp"

namespace stratawave::cli {
namespace {

Json json_of(const std::optional<Position>& position) {
  if (!position) return {};
  Json numbers = Json::array({position->x});
  if (position->y || position->z) numbers.push_back(position->y.value_or(0.0));
  if (position->z) numbers.push_back(*position->z);
  return numbers.size() == 1 ? numbers[0] : numbers;
}

std::string in_words(const Json& value) {
  if (value.is_null()) return "not stated";
  if (value.is_string()) return value.get<std::string>();
  return value.is_number() ? fmt::format("{:.10g}", value.get<double>()) : value.dump();
}

/// What a record holds and what its headers say. Sizes and times are those of its first trace.
std::string describe_record(const std::filesystem::path& file, const Record& record, bool as_json) {
  const RecordTrace& first = record.traces.front();
  const auto stated = [](const std::string& text) { return text.empty() ? Json() : Json(text); };
  const auto shots = split_into_shots(record.traces);
  const std::string unit = first.receiver && first.receiver->angular ? "deg" : "m";
  double peak = 0.0;
  for (const double sample : first.samples) peak = std::max(peak, std::abs(sample));
  Json facts{{"file", file.string()},
             {"format", record.format},
             {"sample_format", record.sample_format},
             {"byte_order", stated(record.byte_order)},
             {"instrument", stated(record.instrument)},
             {"shots", shots.size()},
             {"traces", record.traces.size()},
             {"samples", first.samples.size()},
             {"sample_interval_s", first.sample_interval ? Json(*first.sample_interval) : Json()},
             {"first_sample_s", first.first_sample},
             {"stack", first.stack},
             {"source_" + unit, json_of(first.source)},
             {"first_receiver_" + unit, json_of(first.receiver)},
             {"last_receiver_" + unit, json_of(shots.front().back().receiver)}};
  if (as_json) {
    facts["first_trace_sum"] = std::accumulate(first.samples.begin(), first.samples.end(), 0.0);
    facts["first_trace_absmax"] = peak;
    put_diagnostics(facts, record.diagnostics);
    return format_json(facts);
  }
  std::string text;
  for (const auto& [name, value] : facts.items()) text += fmt::format("{:<19}{}\n", name, in_words(value));
  return text;
}

}  // namespace

void add_info_command(const Command& program) {
  struct Arguments {
    std::string file;
    bool json = false;
    RecordOptions reading;
  };
  const auto arguments = std::make_shared<Arguments>();
  program.subcommand("info", "Describe a shot record")
      .required("file", arguments->file, "A SEG-2, SEG-Y, SU, miniSEED or SAC file, or columns in text or XLSX")
      .flag("--json", arguments->json, "Print JSON")
      .flag("--accept-cut-file", arguments->reading.accept_cut_file,
            "Go on with the whole traces of a file that ends early")
      .choice("--sample-format", arguments->reading.sample_format,
              {"ibm32", "float32", "float64", "int8", "int16", "int24", "int32", "int64", "uint8", "uint16", "uint24",
               "uint32", "uint64"},
              "Replace a false SEG-Y sample format")
      .on_run([arguments] {
        const Record record = read_record(arguments->file, arguments->reading);
        print_result(describe_record(arguments->file, record, arguments->json));
        print_diagnostics(record.diagnostics, arguments->file);
        return exit_done;
      });
}

}  // namespace stratawave::cli
