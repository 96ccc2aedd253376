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
  for (double& sample : trace.samples) sample *= trace.descaling;
  return std::move(trace.samples);
}

class SensorList {
 public:
  explicit SensorList(std::optional<double> sample_interval) : sample_interval_(sample_interval) {}

  /// `piece_of(i)` gives the samples of trace i, with any start.
  template <typename PieceOf>
  void add(const fs::path& file, const std::vector<RecordTrace>& traces, PieceOf piece_of) {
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
      channel.pieces.emplace_back(piece_of(i)).start = trace.start_time.value_or(clock_ + trace.first_sample);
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
  std::vector<RecordPart> parts = record_parts_of(file);
  for (RecordPart& each : parts) {
    const auto part = std::make_shared<const RecordPart>(std::move(each));
    list.add(file, part->traces, [&](std::size_t i) {
      return NoisePiece{0.0, part->counts[i], [part, i] { return part->samples_of(i); }};
    });
  }
  if (!parts.empty()) return;
  Record record = read_record(file, {.accept_cut_file = true});
  diagnostics.append({.warnings = record.diagnostics.warnings}, file.filename().string());
  const bool has_clock = record.traces.front().start_time.has_value();
  for (const std::vector<RecordTrace>& traces :
       has_clock ? std::vector(1, record.traces) : split_into_shots(record.traces)) {
    list.add(file, traces, [&](std::size_t i) { return noise_channel_of(descaled(traces[i]), 1.0).pieces.front(); });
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
