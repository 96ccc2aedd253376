#include "stratawave/survey/noise_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/seismic/record_parts.hpp"
#include "stratawave/formats/seismic/shots.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;

/// Upwards, eastwards or northwards; nothing for a channel that is no ground motion, such as a battery's voltage.
std::optional<std::size_t> axis_of(const RecordTrace& trace) {
  if (trace.auxiliary) return std::nullopt;
  if (trace.sensor_channel.empty())
    return trace.in_line ? 1 : trace.component == Component::transverse || trace.horizontal ? 2 : 0;
  const auto code = static_cast<char>(std::toupper(static_cast<unsigned char>(trace.sensor_channel.back())));
  // In SEED, 1 and 2 are horizontals that need not point north and east, but turn as those do.
  const std::size_t place = std::string_view("ZENVXY321").find(code);
  return place == std::string_view::npos ? std::nullopt : std::optional(place % 3);
}

std::vector<double> descaled(RecordTrace trace) {
  if (trace.descaling == 1.0) return std::move(trace.samples);
  for (double& sample : trace.samples) sample *= trace.descaling;
  return std::move(trace.samples);
}

class SensorList {
 public:
  explicit SensorList(std::optional<double> sample_interval) : sample_interval_(sample_interval) {}

  /// `fetch(i)` makes the function that gives the samples of trace i.
  template <typename Fetch>
  void add(const fs::path& file, const std::vector<RecordTrace>& traces, Fetch fetch) {
    std::array<int, 3> counts{};
    double length = 0.0;
    for (std::size_t i = 0; i < traces.size(); ++i) {
      const RecordTrace& trace = traces[i];
      const std::optional<std::size_t> axis = axis_of(trace);
      if (!axis) continue;
      if (!sample_interval_ && !trace.sample_interval)
        throw InputError(file.string(), "", "the file states no sample interval", "Give `sample_interval_s`");
      const double step = sample_interval_ ? *sample_interval_ : *trace.sample_interval;
      const bool is_named = !trace.sensor.empty();
      const std::string name = is_named ? trace.sensor : fmt::format("channel {}", ++counts[*axis]);
      const auto [place, added] = places_.try_emplace(name, sensors.size());
      if (added) sensors.push_back({{name}, is_named, trace.receiver, file});
      RecordedSensor& own = sensors[place->second];
      if (!is_named && *axis == 0 && !added && !own.sensor.channels[0].empty() && own.place != trace.receiver) {
        throw InputError(file.string(), name, fmt::format("it lies elsewhere than in {}", own.file.filename().string()),
                         "Give each layout a [[line.passive]] block of its own");
      }
      NoiseChannel& channel = own.sensor.channels[*axis];
      if (!channel.empty() && std::abs(step / channel.sample_interval - 1.0) > 1e-4) {
        throw InputError(
            file.string(), name,
            fmt::format("one component is sampled at both {:g} and {:g} Hz", 1.0 / channel.sample_interval, 1.0 / step),
            "Give the records of one rate");
      }
      channel.sample_interval = step;
      channel.pieces.push_back(
          {trace.start_time.value_or(clock_ + trace.first_sample), trace.samples.size(), fetch(i)});
      length = std::max(length, std::abs(trace.first_sample) + step * static_cast<double>(trace.samples.size()));
    }
    clock_ += 2.0 * length + 1.0;
  }

  std::vector<RecordedSensor> sensors;

 private:
  std::optional<double> sample_interval_;
  std::map<std::string, std::size_t> places_;
  double clock_ = 0.0;  ///< For records that have none.
};

void add_file(const fs::path& file, SensorList& list, Diagnostics& diagnostics) {
  const SensorList before = list;
  const bool in_parts = read_record_in_parts(file, [&](const Record& record, const RecordPart& part) {
    list.add(file, record.traces, [&](std::size_t i) {
      return [part, i, count = record.traces[i].samples.size()] {
        Record again = part.read();
        if (i < again.traces.size() && again.traces[i].samples.size() == count)
          return descaled(std::move(again.traces[i]));
        throw InputError(part.file.string(), "", "the file changed while it was read", "Run again");
      };
    });
  });
  if (in_parts) return;
  list = before;
  Record record = read_record(file, {.accept_cut_file = true});
  diagnostics.append({.warnings = record.diagnostics.warnings}, file.filename().string());
  const bool has_clock = record.traces.front().start_time.has_value();
  for (const std::vector<RecordTrace>& traces :
       has_clock ? std::vector(1, record.traces) : split_into_shots(record.traces)) {
    list.add(file, traces,
             [&](std::size_t i) { return noise_channel_of(descaled(traces[i]), 1.0).pieces.front().samples; });
  }
}

}  // namespace

std::vector<RecordedSensor> read_noise_files(std::span<const fs::path> files, std::optional<double> sample_interval,
                                             Diagnostics& diagnostics) {
  SensorList list(sample_interval);
  for (const fs::path& file : files) add_file(file, list, diagnostics);
  for (RecordedSensor& recorded : list.sensors) {
    for (NoiseChannel& channel : recorded.sensor.channels)
      std::ranges::stable_sort(channel.pieces, {}, &NoisePiece::start);
  }
  return std::move(list.sensors);
}

}  // namespace stratawave
