#include "stratawave/survey/noise_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <tuple>

#include "stratawave/core/error.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/formats/seismic/record_parts.hpp"
#include "stratawave/formats/seismic/shots.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;

/// Slower channels report a station's health, or hold only waves too long for a site survey.
constexpr double longest_useful_interval = 0.1;  // s

enum class Direction { vertical, horizontal, unstated };

bool ends_in_number(const std::string& code) { return code.back() >= '0' && code.back() <= '9'; }

/// The channel's own code, or one that stands for the component in the header.
std::string code_of(const RecordTrace& trace) {
  if (!trace.sensor_channel.empty()) return trace.sensor_channel;
  return trace.in_line ? "R" : trace.component == Component::transverse || trace.horizontal ? "T" : "Z";
}

/// Nothing for a channel that is no ground motion, such as a battery's voltage.
std::optional<Direction> direction_of(const RecordTrace& trace) {
  if (trace.auxiliary) return std::nullopt;
  if (trace.component == Component::vertical) return Direction::vertical;
  if (trace.component || trace.in_line || trace.horizontal) return Direction::horizontal;
  const char last = lower_case(code_of(trace)).back();
  if (last == 'z' || last == 'v') return Direction::vertical;
  if (std::string_view("enxy").find(last) != std::string_view::npos) return Direction::horizontal;
  return ends_in_number(code_of(trace)) ? std::optional(Direction::unstated) : std::nullopt;
}

/// What the components of one instrument share: "HH" of "HHZ" or "HH1", and nothing of "UD" or "EAST".
std::string instrument_of(const std::string& code) {
  const std::string lower = lower_case(code);
  if (ends_in_number(code)) return lower.substr(0, lower.find_last_not_of("0123456789") + 1);
  const std::string_view directions = lower.size() <= 3 ? "zenxyvrt" : "zenxy";
  return directions.find(lower.back()) == std::string_view::npos ? "" : lower.substr(0, lower.size() - 1);
}

struct CodedChannel {
  Direction direction = Direction::vertical;
  NoiseChannel channel;
};

/// By their codes.
using CodedChannels = std::map<std::string, CodedChannel>;

/// The codes of one instrument's channels.
struct Instrument {
  std::string code;
  std::vector<std::string> verticals;
  std::vector<std::string> horizontals;  ///< East before north.
  std::vector<std::string> numbered;     ///< Of no stated direction.
};

/// Numbered channels are what the stated ones leave: the horizontals, or the vertical if there is only one.
void settle_directions(Instrument& instrument) {
  auto& [code, verticals, horizontals, numbered] = instrument;
  if (!verticals.empty() && horizontals.size() < 2) {
    horizontals.insert(horizontals.end(), numbered.begin(), numbered.end());
  } else if (verticals.empty() && numbered.size() == 1) {
    verticals = numbered;
  }
  // In SEED, 1 and 2 need not point north and east, but turn as those do. So do 2 and 3 after a vertical 1.
  std::ranges::stable_sort(horizontals, {}, [](const std::string& one) {
    return std::string_view("enxy321rt").find(lower_case(one).back());
  });
}

std::vector<Instrument> instruments_of(const CodedChannels& channels) {
  std::vector<Instrument> instruments;
  for (const auto& [code, coded] : channels) {
    auto own = std::ranges::find(instruments, instrument_of(code), &Instrument::code);
    if (own == instruments.end()) own = instruments.insert(own, Instrument{instrument_of(code)});
    (coded.direction == Direction::vertical     ? own->verticals
     : coded.direction == Direction::horizontal ? own->horizontals
                                                : own->numbered)
        .push_back(code);
  }
  std::ranges::for_each(instruments, settle_directions);
  return instruments;
}

/// Instruments differ in gain and phase, so a sensor keeps one: that which most sensors have, then one with three
/// components, then a seismometer before an accelerometer, then the fastest.
Instrument best_instrument(const CodedChannels& channels, const std::map<std::string, int>& sensor_counts) {
  return std::ranges::max(instruments_of(channels), {}, [&](const Instrument& one) {
    if (one.verticals.empty()) return std::tuple(false, 0, one.numbered.size() > 1, false, 0.0);
    const double interval = channels.at(one.verticals.front()).channel.sample_interval;
    return std::tuple(interval <= longest_useful_interval, sensor_counts.at(one.code), one.horizontals.size() >= 2,
                      !one.code.ends_with('n'), -interval);
  });
}

/// The sensors to which each assumption, as its code and its words, applies.
using ChannelNotes = std::map<std::pair<std::string, std::string>, std::vector<std::string>>;

void take_instrument(const Instrument& instrument, CodedChannels channels, RecordedSensor& recorded,
                     ChannelNotes& notes) {
  const auto& [prefix, verticals, horizontals, numbered] = instrument;
  if (verticals.empty() && numbered.size() > 1) {
    throw InputError(recorded.file.string(), recorded.sensor.name,
                     fmt::format("nothing says which of the channels {} is vertical", list_in_words(numbered, 12)),
                     "Give them codes that end in Z, N and E, or in a SAC file state CMPINC");
  }
  std::vector<std::string> kept;
  const auto take = [&](const std::string& code, std::size_t axis) {
    CodedChannel coded = std::move(channels.extract(code).mapped());
    std::ranges::stable_sort(coded.channel.pieces, {}, &NoisePiece::start);
    recorded.sensor.channels[axis] = std::move(coded.channel);
    kept.push_back(code);
    if (coded.direction != Direction::unstated) return;
    notes[{"numbered_channel", fmt::format("The channel {} states no direction, and was taken as {}", code,
                                           axis == 0 ? "vertical" : "horizontal")}]
        .push_back(recorded.sensor.name);
  };
  if (!verticals.empty()) take(verticals.front(), 0);
  for (std::size_t i = 0; i < horizontals.size() && i < 2; ++i) take(horizontals[i], i + 1);
  if (channels.empty()) return;
  std::vector<std::string> others;
  for (const auto& [code, coded] : channels) others.push_back(code);
  notes[{"one_instrument", fmt::format("Instruments cannot be mixed, so the noise is that of {}, without {}",
                                       list_in_words(kept), list_in_words(others, 12))}]
      .push_back(recorded.sensor.name);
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
    std::map<std::string, int> counts;
    double length = 0.0;
    for (std::size_t i = 0; i < traces.size(); ++i) {
      const RecordTrace& trace = traces[i];
      const std::optional<Direction> direction = direction_of(trace);
      if (!direction) continue;
      if (!sample_interval_ && !trace.sample_interval)
        throw InputError(file.string(), "", "the file states no sample interval", "Give `sample_interval_s`");
      const double step = sample_interval_ ? *sample_interval_ : *trace.sample_interval;
      const bool is_named = !trace.sensor.empty();
      const std::string code = code_of(trace);
      const std::string name = is_named ? trace.sensor : fmt::format("channel {}", ++counts[code]);
      const auto [place, added] = places_.try_emplace(name, sensors_.size());
      if (added) sensors_.push_back({{name}, is_named, trace.receiver, file});
      const RecordedSensor& own = sensors_[place->second];
      NoiseChannel& channel = channels_[name].try_emplace(code, CodedChannel{*direction}).first->second.channel;
      if (!is_named && direction == Direction::vertical && !channel.empty() && own.place != trace.receiver) {
        throw InputError(file.string(), name, fmt::format("it lies elsewhere than in {}", own.file.filename().string()),
                         "Give each layout a [[line.passive]] block of its own");
      }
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

  /// Each with the channels of one instrument.
  std::vector<RecordedSensor> sensors(Diagnostics& diagnostics) && {
    std::map<std::string, int> sensor_counts;
    for (const auto& [name, channels] : channels_) {
      for (const Instrument& one : instruments_of(channels)) sensor_counts[one.code] += one.verticals.empty() ? 0 : 1;
    }
    ChannelNotes notes;
    for (RecordedSensor& recorded : sensors_) {
      CodedChannels& channels = channels_.at(recorded.sensor.name);
      const Instrument best = best_instrument(channels, sensor_counts);
      take_instrument(best, std::move(channels), recorded, notes);
    }
    for (const auto& [note, names] : notes)
      diagnostics.assume(note.first, fmt::format("{} (at {}).", note.second, list_in_words(names, 12)));
    return std::move(sensors_);
  }

 private:
  std::vector<RecordedSensor> sensors_;
  std::map<std::string, CodedChannels> channels_;  ///< By the sensor's name.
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
  return std::move(list).sensors(diagnostics);
}

}  // namespace stratawave
