#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "stratawave/core/wording.hpp"
#include "stratawave/laboratory/bender/detail/bender_steps.hpp"
#include "stratawave/laboratory/bender/detail/captures.hpp"
#include "stratawave/laboratory/bender/detail/manual_readings.hpp"
#include "stratawave/laboratory/bender/detail/test_sheet.hpp"

namespace stratawave::detail {
namespace {

namespace fs = std::filesystem;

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
