#include "stratawave/laboratory/bender/detail/captures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/core/error.hpp"
#include "stratawave/core/parallel.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::detail {
namespace {

namespace fs = std::filesystem;

/// The path without the last part of its name that tells a channel; empty if it has none.
std::string without_channel(const fs::path& file) {
  std::string name = lower_case(file.filename().string());
  for (std::size_t at = name.size(); at-- > 0;) {
    const std::string_view rest = std::string_view(name).substr(at);
    const bool numbered = rest.size() > 2 && rest.starts_with("ch") && rest[2] >= '1' && rest[2] <= '8';
    if (numbered || rest.starts_with("tx") || rest.starts_with("rx")) {
      if (rest == "txt") continue;
      return (file.parent_path() / name.replace(at, numbered ? 3 : 2, "*")).string();
    }
  }
  return {};
}

void join(Capture& capture, Capture other) {
  if (capture.error.empty()) capture.error = other.error;
  if (!capture.error.empty()) return;
  ScopeRecord& scope = capture.scope;
  std::vector<double>& added = other.scope.channels.front().volts;
  const double span = scope.sample_interval * static_cast<double>(added.size());
  const double drift = std::abs(other.scope.sample_interval / scope.sample_interval - 1.0) * span;
  if (drift + std::abs(other.scope.first_sample - scope.first_sample) > scope.sample_interval) {
    capture.error = InputError(other.file.string(), "",
                               fmt::format("its times differ from those of {}", capture.file.filename().string()),
                               "Give the files of one capture one after the other")
                        .what();
    return;
  }
  const std::size_t count = std::min(added.size(), scope.channels.front().volts.size());
  scope.channels.push_back(std::move(other.scope.channels.front()));
  for (ScopeChannel& channel : scope.channels) channel.volts.resize(count);
  scope.diagnostics.append(other.scope.diagnostics);
}

std::string channel_label(const ScopeRecord& scope, std::size_t index) {
  return scope.channels[index].name.empty() ? std::to_string(index + 1) : in_quotes(scope.channels[index].name);
}

std::optional<std::size_t> find_channel(const Capture& capture, const std::string& wanted) {
  if (wanted.empty()) return {};
  const std::vector<ScopeChannel>& channels = capture.scope.channels;
  std::vector<std::string> labels;
  for (std::size_t i = 0; i < channels.size(); ++i) {
    if (lower_case(channels[i].name) == lower_case(wanted)) return i;
    labels.push_back(channel_label(capture.scope, i));
  }
  for (std::size_t i = 0; i < channels.size(); ++i) {
    if (wanted == std::to_string(i + 1) || lower_case(wanted) == fmt::format("ch{}", i + 1)) return i;
  }
  throw InputError(capture.file.string(), "", fmt::format("there is no channel {}", in_quotes(wanted)),
                   fmt::format("Choose among {}, by name or by place", list_in_words(labels)));
}

BenderRecord with_sine_sent(const ScopeRecord& scope, std::size_t receiver, double frequency) {
  BenderRecord record{{}, scope.channels[receiver].volts, scope.sample_interval, scope.first_sample};
  for (std::size_t i = 0; i < record.receiver.size(); ++i) {
    const double cycles = frequency * record.time_of(static_cast<double>(i));
    record.transmitter.push_back(cycles > 0.0 && cycles < 1.0 ? std::sin(2.0 * std::numbers::pi * cycles) : 0.0);
  }
  return record;
}

BenderRecord record_of(const Capture& capture, const BenderConditions& conditions, const BenderRequest& request,
                       Diagnostics& diagnostics) {
  const ScopeRecord& scope = capture.scope;
  diagnostics.append(scope.diagnostics);
  const std::optional<std::size_t> receiver = find_channel(capture, conditions.receiver);
  if (request.frequency && scope.channels.size() == 1) {
    diagnostics.assume("pulse_not_recorded", "The pulse is taken as one sine cycle that starts upwards at time zero.");
    return with_sine_sent(scope, 0, *request.frequency);
  }
  if (scope.channels.size() == 1) {
    throw InputError(capture.file.string(), "", "the file has one channel, and a reading needs the pulse as well",
                     "Give the other channel's file next to it, or --frequency-khz if the pulse starts at time zero");
  }
  std::vector<std::vector<double>> channels;
  channels.reserve(scope.channels.size());
  for (const ScopeChannel& channel : scope.channels) channels.push_back(channel.volts);
  const BenderChannels found =
      recognise_bender_channels(channels, find_channel(capture, conditions.transmitter), receiver);
  if (found.several_receivers) {
    diagnostics.warn(
        "several_channels",
        fmt::format("More than two channels carry a signal. Channel {} was taken as the transmitter and {} as "
                    "the receiver; give --transmitter and --receiver to be sure.",
                    channel_label(scope, found.transmitter), channel_label(scope, found.receiver)));
  }
  return {std::move(channels[found.transmitter]), std::move(channels[found.receiver]), scope.sample_interval,
          scope.first_sample};
}

}  // namespace

InputError unusable_record(const fs::path& file, const std::invalid_argument& fault) {
  return {file.string(), "", fault.what(), "Check the record, and name its channels with --transmitter and --receiver"};
}

std::vector<Capture> load_captures(std::span<const fs::path> files, const BenderRequest& request) {
  std::vector<Capture> loaded(files.size());
  parallel_for(files.size(), [&](std::size_t i) {
    loaded[i].file = files[i];
    try {
      loaded[i].scope = read_oscilloscope(files[i], request.sample_interval);
    } catch (const InputError& fault) {
      loaded[i].error = fault.what();
    }
  });
  // Where the names do not tell, a file that could not be read must keep its place, or all later pairs would be wrong.
  const auto has_channels = [](const Capture& capture) { return capture.scope.channels.size() > 1; };
  const bool all_single = std::ranges::none_of(loaded, has_channels) &&
                          std::ranges::any_of(loaded, [](const Capture& one) { return one.error.empty(); });
  std::vector<Capture> captures;
  std::vector<std::optional<std::string>> open;  // The name by which each capture can still be joined.
  for (Capture& capture : loaded) {
    const std::string key = without_channel(capture.file);
    const bool single =
        !request.frequency && !has_channels(capture) && (capture.error.empty() || all_single || !key.empty());
    const auto partner = single ? std::ranges::find(open, key) : open.end();
    if (partner == open.end()) {
      open.push_back(single ? std::optional(key) : std::nullopt);
      captures.push_back(std::move(capture));
      continue;
    }
    join(captures[partner - open.begin()], std::move(capture));
    if (key.empty()) partner->reset();
  }
  return captures;
}

BenderRecord record_from(std::span<const Capture> captures, const BenderConditions& conditions,
                         const BenderRequest& request, Diagnostics& diagnostics) {
  std::vector<BenderRecord> records;
  for (const Capture& capture : captures) {
    try {
      records.push_back(record_of(capture, conditions, request, diagnostics));
      if (records.size() == captures.size()) return stack_bender_records(records);
    } catch (const std::invalid_argument& fault) {
      throw unusable_record(records.size() == captures.size() ? captures.front().file : capture.file, fault);
    }
  }
  throw std::logic_error("a record needs a capture");
}

}  // namespace stratawave::detail
