#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>

#include "stratawave/core/error.hpp"
#include "stratawave/core/parallel.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/formats/oscilloscope.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/laboratory/bender/detail/bender_steps.hpp"
#include "stratawave/laboratory/bender/detail/manual_readings.hpp"
#include "stratawave/laboratory/bender/detail/test_sheet.hpp"

namespace stratawave::detail {
namespace {

namespace fs = std::filesystem;

/// What the oscilloscope took at one trigger, from one file or from one file a channel.
struct Capture {
  fs::path file;  ///< The first of them.
  ScopeRecord scope;
  std::string error;
};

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

/// Sets what a bender system's own file states against what the user has given.
void check_stated_conditions(const ScopeRecord& scope, const BenderConditions& conditions, Diagnostics& diagnostics) {
  if (scope.compression_wave && *scope.compression_wave != (conditions.wave == BodyWave::p)) {
    diagnostics.warn("stated_wave",
                     fmt::format("The file states {0} wave, but was not read as one. Give --wave {1}.",
                                 *scope.compression_wave ? "a P" : "an S", *scope.compression_wave ? "p" : "s"));
  }
  if (scope.specimen_height && conditions.length > 1.001 * *scope.specimen_height) {
    diagnostics.warn("stated_height",
                     fmt::format("The file states a specimen {:g} mm high, which is less than the path.",
                                 1e3 * *scope.specimen_height));
  }
}

BenderRecord record_of(const Capture& capture, const BenderConditions& conditions, const BenderRequest& request,
                       Diagnostics& diagnostics) {
  const ScopeRecord& scope = capture.scope;
  diagnostics.append(scope.diagnostics);
  const std::optional<std::size_t> receiver = find_channel(capture, conditions.receiver);
  check_stated_conditions(scope, conditions, diagnostics);
  std::vector<std::vector<double>> channels;
  channels.reserve(scope.channels.size());
  for (const ScopeChannel& channel : scope.channels) channels.push_back(channel.volts);
  std::optional<std::size_t> alone;
  if (channels.size() == 1) {
    alone = 0;
  } else if (scope.first_sample > 0.0 && conditions.transmitter.empty() && request.frequency) {
    alone = receiver_without_pulse(channels, scope.sample_interval);
  }
  if (alone && request.frequency) {
    diagnostics.assume("pulse_not_recorded", "The pulse is taken as one sine cycle that starts upwards at time zero.");
    return with_sine_sent({{}, channels[receiver.value_or(*alone)], scope.sample_interval, scope.first_sample},
                          *request.frequency);
  }
  if (alone) {
    throw InputError(capture.file.string(), "", "the file has one channel, and a reading needs the pulse as well",
                     "Give the other channel's file next to it, or --frequency-khz if the pulse starts at time zero");
  }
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

/// A fault of a numerical module, as an error that names the file.
InputError unusable_record(const fs::path& file, const std::invalid_argument& fault) {
  return {file.string(), "", fault.what(),
          "Check the record, and name its channels with --transmitter and --receiver. If it starts after a pulse sent "
          "at time zero, give --frequency-khz"};
}

/// Files of one channel are joined if their names differ only in the channel (F0001CH1, F0001CH2; a_tx, a_rx), or else
/// two by two as they are listed.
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

/// The stack of the captures' transmitter and receiver. Any fault is an InputError.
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

fs::path plain_path(const fs::path& file) { return fs::absolute(file).lexically_normal(); }

[[noreturn]] void throw_again(const Capture& capture, const std::string& advice) {
  throw InputError("", "", capture.error.substr(0, capture.error.size() - 1), advice);
}

BenderResult result_from(std::vector<Capture> captures, const BenderConditions& conditions,
                         const BenderRequest& request) {
  BenderResult result{.name = captures.front().file.string(), .conditions = conditions};
  const auto unread = std::ranges::find_if(captures, [](const Capture& one) { return !one.error.empty(); });
  if (unread != captures.end()) result.error = unread->error;
  // The other repeats of a stack are still worth reading.
  std::erase_if(captures, [](const Capture& one) { return !one.error.empty(); });
  if (captures.empty()) return result;
  try {
    result.record = clean_bender_record(record_from(captures, conditions, request, result.diagnostics));
    if (const double start = captures.front().scope.first_sample;
        start > 0.0 && result.diagnostics.has("pulse_not_recorded")) {
      result.record->recorded_from = start;
      result.record->earliest = std::max(result.record->earliest, start);
    }
  } catch (const InputError& fault) {
    result.error = fault.what();
  } catch (const std::invalid_argument& fault) {
    result.error = unusable_record(captures.front().file, fault).what();
  }
  return result;
}

BenderConditions with_tip_to_tip(const BenderRequest& request, Diagnostics& diagnostics) {
  BenderConditions conditions = request.conditions;
  if (request.tip_to_tip.empty()) return conditions;
  if (conditions.delay) throw InputError("", "", "the system delay is given twice", "Drop --delay-us or --tip-to-tip");
  const std::vector<Capture> captures = load_captures(request.tip_to_tip, request);
  for (const Capture& capture : captures) {
    if (!capture.error.empty()) throw_again(capture, "No reading is right without this tip-to-tip record");
  }
  try {
    const SystemDelay delay = measure_system_delay(record_from(captures, conditions, request, diagnostics));
    conditions.delay = delay.time;
    if (conditions.polarity == 0) conditions.polarity = delay.polarity;
    diagnostics.assume("system_delay", fmt::format("The system delay is {:.1f} µs and the polarity {}, as in {}.",
                                                   1e6 * delay.time, delay.polarity > 0 ? "normal" : "reversed",
                                                   request.tip_to_tip.front().filename().string()));
  } catch (const std::invalid_argument& fault) {
    throw unusable_record(request.tip_to_tip.front(), fault);
  }
  return conditions;
}

std::vector<BenderResult> load_loose_files(const std::vector<fs::path>& files, const BenderConditions& given,
                                           const BenderRequest& request) {
  std::vector<std::vector<Capture>> stacks;
  for (Capture& capture : load_captures(files, request)) {
    if (stacks.empty() || !request.stack) stacks.emplace_back();
    stacks.back().push_back(std::move(capture));
  }
  if (!request.stresses.empty() && request.stresses.size() != stacks.size()) {
    throw InputError("", "",
                     fmt::format("--stress-kpa has {} for {}", counted(request.stresses.size(), "value"),
                                 counted(stacks.size(), "record")),
                     "Give one for each, or use a test sheet");
  }
  std::vector<BenderResult> results;
  for (std::size_t i = 0; i < stacks.size(); ++i) {
    BenderConditions conditions = given;
    if (!request.stresses.empty()) conditions.stress = request.stresses[i];
    try {
      complete_conditions(conditions);
    } catch (const std::invalid_argument& fault) {
      // What was meant as a sheet may have been unreadable, and then that is the cause to name.
      if (stacks.size() == 1 && !stacks[0][0].error.empty())
        throw_again(stacks[0][0], "A test sheet needs a column `file`");
      throw InputError("", "", fault.what(),
                       given.length ? "Mind the units" : "Give --length-mm, or a test sheet with a `file` column");
    }
    results.push_back(result_from(std::move(stacks[i]), conditions, request));
  }
  return results;
}

/// Turns paths into the shortest endings that tell them apart. A file that is used again gets a count.
void shorten_names(std::vector<BenderResult>& results) {
  const auto ending = [](const fs::path& file, std::size_t parts) {
    fs::path tail = file.filename();
    for (fs::path rest = file.parent_path(); parts > 1 && rest.has_filename(); rest = rest.parent_path(), --parts)
      tail = rest.filename() / tail;
    return tail.string();
  };
  std::set<fs::path> files;
  for (const BenderResult& result : results) {
    if (!result.name.empty()) files.insert(plain_path(result.name));
  }
  std::map<std::string, int> uses;
  for (BenderResult& result : results) {
    if (result.name.empty()) continue;
    const fs::path own = plain_path(result.name);
    std::size_t parts = 1;
    const auto clashes = [&](const fs::path& other) {
      return other != own && ending(other, parts) == ending(own, parts);
    };
    while (parts < 64 && std::ranges::any_of(files, clashes)) ++parts;
    result.name = ending(own, parts);
    if (const int use = ++uses[result.name]; use > 1) result.name += fmt::format(" ({})", use);
  }
}

}  // namespace

LoadedRecords load_bender_records(const BenderRequest& request, Diagnostics& diagnostics) {
  const BenderConditions given = with_tip_to_tip(request, diagnostics);
  // A pattern such as *.csv also takes in the files that have another part to play.
  std::set<fs::path> taken;
  for (const fs::path& file : request.tip_to_tip) taken.insert(plain_path(file));
  for (const char* name : {readings_file, stages_file}) {
    if (request.folder) taken.insert(plain_path(*request.folder / name));
  }
  LoadedRecords loaded;
  std::vector<fs::path> loose;
  for (const fs::path& file : request.files) {
    if (taken.contains(plain_path(file))) continue;
    if (!is_test_sheet(file)) {
      loose.push_back(file);
      continue;
    }
    for (const SheetRow& row : read_test_sheet(file, given, diagnostics)) {
      for (const fs::path& listed : row.files) taken.insert(plain_path(listed));
      loaded.results.push_back(
          row.error.empty() ? result_from(load_captures(row.files, request), row.conditions, request)
                            : BenderResult{.name = row.files.empty() ? "" : row.files[0].string(), .error = row.error});
    }
  }
  loaded.in_series.assign(loaded.results.size(), !request.separate);
  std::erase_if(loose, [&](const fs::path& file) { return taken.contains(plain_path(file)); });
  for (BenderResult& result : load_loose_files(loose, given, request)) loaded.results.push_back(std::move(result));
  loaded.in_series.resize(loaded.results.size(), request.series);
  if (loaded.results.empty()) throw InputError("", "", "no record is named", "Give oscilloscope files or a test sheet");
  shorten_names(loaded.results);
  return loaded;
}

}  // namespace stratawave::detail
