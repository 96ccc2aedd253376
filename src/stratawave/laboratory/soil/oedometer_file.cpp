// Oedometer tests from a laboratory's tables and AGS4 files.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "stratawave/core/wording.hpp"
#include "stratawave/formats/exchange/ags_reader.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/laboratory/soil/detail/laboratory_readings.hpp"
#include "stratawave/laboratory/soil/laboratory_file.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace detail {
namespace {

/// One test of a table, as it was logged.
struct LoggedTest {
  std::string name;
  Values stresses;
  std::string quantity;  ///< Of the readings.
  Values readings;
  std::vector<RowRange> stages;
};

std::string take_thickness_column(LaboratorySheet& sheet, const LaboratoryOptions& options) {
  if (sheet.take("void_ratio")) return "void_ratio";
  for (std::string quantity : {"axial_strain", "volumetric_strain", "height", "settlement"}) {
    if (!options.void_ratios.empty() && (quantity != "settlement" || options.specimen_height) && sheet.take(quantity))
      return quantity;
  }
  throw sheet.lacks("void ratio", "void_ratio",
                    ", or give the first one with --void-ratio if the file has strains or heights (and --height-mm "
                    "too for settlements)");
}

/// The rows of each label, in the order of their first.
std::vector<std::pair<std::string, LaboratoryColumns>> columns_by_label(const LaboratoryColumns& columns,
                                                                        const std::vector<std::string>& labels) {
  std::map<std::string, std::size_t> places;
  std::vector<std::pair<std::string, LaboratoryColumns>> specimens;
  for (std::size_t row = 0; row < labels.size(); ++row) {
    const auto [place, added] = places.try_emplace(labels[row], specimens.size());
    if (added) specimens.emplace_back(labels[row], LaboratoryColumns());
    for (const auto& [quantity, values] : columns) specimens[place->second].second[quantity].push_back(values[row]);
  }
  return specimens;
}

std::vector<LoggedTest> tests_of_table(const std::filesystem::path& file, const LaboratoryOptions& options,
                                       Diagnostics& diagnostics) {
  LaboratorySheet sheet(file, options.columns, true);
  const std::string stress = sheet.has("effective_axial_stress") ? "effective_axial_stress" : "axial_stress";
  if (!sheet.take(stress)) throw sheet.lacks("vertical stress", "axial_stress");
  sheet.take("stage");
  const std::string quantity = take_thickness_column(sheet, options);
  std::vector<std::string> labels;
  LaboratoryColumns all = sheet.read(diagnostics, &labels);
  if (largest(all.at(stress)) < 0.0) all[stress] = negated(all.at(stress));
  const auto specimens = columns_by_label(all, labels);
  std::vector<LoggedTest> tests;
  for (const auto& [label, columns] : specimens) {
    const Values& readings = columns.at(quantity);
    const bool rises = quantity != "void_ratio" && largest(shifted(readings, -readings.front())) > 0.0;
    const std::string name = specimens.size() > 1 && !label.empty() ? label : file.filename().string();
    for (const RowRange& rows :
         oedometer_tests_within(columns.at(stress), rises ? negated(readings) : readings, diagnostics))
      tests.push_back({name, rows.of(columns.at(stress)), quantity, rows.of(readings), stages_of(rows.of(columns))});
  }
  return tests;
}

/// The changes of single increments turn their sign with the first unloading, and a running total does not.
void refuse_increments(const LoggedTest& test) {
  const std::size_t peak = place_of_largest(test.stresses);
  if (test.quantity != "settlement" || peak + 1 == test.stresses.size() ||
      test.readings[peak] * test.readings[peak + 1] >= 0.0 || test.readings[peak] * test.readings[peak / 2] <= 0.0)
    return;
  throw InputError(test.name, fmt::format("at {:g} kPa", test.stresses[peak + 1] / 1e3),
                   "the settlement changes its sign on unloading, so it seems to be that of each increment",
                   "Give the running total, or the heights");
}

/// Of a stage that holds one load, only the last reading counts. The very first keeps its void ratio, without a load.
OedometerRecord ends_of_stages(const OedometerRecord& record, const std::vector<RowRange>& stages) {
  if (stages.size() == 1) return record;
  OedometerRecord ends{record.name, {0.0}, {record.void_ratio.front()}};
  for (const RowRange& stage : stages) {
    const Values later = RowRange{(stage.first + stage.end) / 2, stage.end}.of(record.stress);
    const bool steady = spread_of(later) <= same_load_share * std::abs(later.back());
    for (std::size_t i = steady ? stage.end - 1 : stage.first; i < stage.end; ++i) {
      ends.stress.push_back(record.stress[i]);
      ends.void_ratio.push_back(record.void_ratio[i]);
    }
  }
  return ends;
}

OedometerRecord record_of_test(const LoggedTest& test, std::optional<double> first_void_ratio,
                               std::optional<double> height, Diagnostics& diagnostics) {
  OedometerRecord record{test.name, test.stresses, test.readings};
  if (test.quantity == "void_ratio") return ends_of_stages(record, test.stages);
  refuse_increments(test);
  const double first = first_void_ratio.value();
  const double origin = test.readings.front();
  const double length = test.quantity == "height" ? origin : test.quantity == "settlement" ? height.value() : 1.0;
  const Values change = shifted(test.readings, -origin);
  // The specimen ends up thinner, whichever way the file counts.
  record.void_ratio =
      add_scaled(Values(change.size(), first), -std::copysign(1.0 + first, largest(change)) / length, change);
  if (test.stresses.front() >= least_oedometer_load && origin != (test.quantity == "height" ? height : 0.0)) {
    diagnostics.warn("void_ratio_origin",
                     fmt::format("--void-ratio is that at the first reading, which in {} is under {:g} kPa already. If "
                                 "yours is from before that load, add a row at zero stress.",
                                 test.name, test.stresses.front() / 1e3));
  }
  return ends_of_stages(record, test.stages);
}

/// The group of an AGS4 file that lists the increments, and its parent.
struct IncrementGroup {
  std::string name;
  std::string parent;
  std::string void_ratio_before;
  std::string void_ratio_after;
};

constexpr std::array specimen_keys{"LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID", "SPEC_REF", "SPEC_DPTH"};

std::string key_of(const Table& group, std::size_t row) {
  std::string key;
  for (const char* heading : specimen_keys) key += group.normalised(row, heading) + '\n';
  return key;
}

std::string specimen_name(const Table& group, std::size_t row) {
  const std::string depth = group.text(row, group.text(row, "SPEC_DPTH").empty() ? "SAMP_TOP" : "SPEC_DPTH");
  return std::string(trimmed(group.text(row, "LOCA_ID") + (depth.empty() ? "" : " " + depth + " m")));
}

/// The rows of each specimen, in the order of their increments: a database lists 10 before 2.
std::vector<std::vector<std::size_t>> rows_by_specimen(const Table& group, const std::string& increment) {
  std::map<std::string, std::size_t> places;
  std::vector<std::vector<std::size_t>> specimens;
  for (std::size_t row = 0; row < group.row_count(); ++row) {
    const auto [place, added] = places.try_emplace(key_of(group, row), specimens.size());
    if (added) specimens.emplace_back();
    specimens[place->second].push_back(row);
  }
  const auto number = [&](std::size_t row) { return parse_number(group.text(row, increment)); };
  for (std::vector<std::size_t>& rows : specimens) {
    if (std::ranges::all_of(rows, [&](std::size_t row) { return number(row).has_value(); }))
      std::ranges::stable_sort(rows, {}, number);
  }
  return specimens;
}

OedometerRecord record_of_rows(const Table& group, const IncrementGroup& names, const std::vector<std::size_t>& rows,
                               const std::optional<Table>& parent, const AgsFaults& parent_faults) {
  OedometerRecord record{specimen_name(group, rows.front())};
  std::optional<double> first = group.optional_number(rows.front(), names.void_ratio_before);
  for (std::size_t row = 0; !first && parent && row < parent->row_count(); ++row) {
    if (key_of(*parent, row) != key_of(group, rows.front())) continue;
    if (parent_faults.contains(row)) throw InputError(parent_faults.at(row));
    first = parent->optional_number(row, names.parent + "_IVR");
  }
  if (first > 0.0) record = {record.name, {0.0}, {*first}};
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::optional<double> stress = ags_number(group, rows[i], names.name + "_INCF", "kPa");
    std::optional<double> after = group.optional_number(rows[i], names.void_ratio_after);
    // The next increment starts where this one ends, and laboratories often give that with one more decimal.
    if (i + 1 < rows.size()) {
      const std::optional<double> next = group.optional_number(rows[i + 1], names.void_ratio_before);
      if (next && (!after || std::abs(*next - *after) <= 0.005)) after = next;
    }
    if (!stress || !after) continue;
    record.stress.push_back(1e3 * *stress);
    record.void_ratio.push_back(*after);
  }
  return record;
}

/// Throws the fault of a row that may be the specimen's. A lost cell shifts the keys, so a faulty row that stands
/// alone under its keys counts for its neighbours from the same hole.
void require_whole_rows(const Table& group, const AgsFaults& faults, const std::vector<std::size_t>& rows) {
  const auto same_keys = [&](std::size_t one, std::size_t other) {
    return other < group.row_count() && key_of(group, one) == key_of(group, other);
  };
  for (const std::size_t row : rows) {
    for (const std::size_t near : {row, row - 1, row + 1}) {
      const auto fault = faults.find(near);
      if (fault == faults.end()) continue;
      if (near == row || (!same_keys(near, near - 1) && !same_keys(near, near + 1) &&
                          group.text(near, "LOCA_ID") == group.text(row, "LOCA_ID")))
        throw InputError(fault->second);
    }
  }
}

/// A specimen whose rows are faulty is left out, unless all are.
std::vector<OedometerRecord> records_of_ags(std::string_view bytes, const std::string& file, Diagnostics& diagnostics) {
  std::vector<OedometerRecord> records;
  std::optional<InputError> fault;
  for (const IncrementGroup& names :
       {IncrementGroup{"CONS", "CONG", "CONS_IVR", "CONS_INCE"}, {"ESCT", "ESCG", "ESCT_VR0", "ESCT_VRE"}}) {
    AgsFaults faults;
    AgsFaults parent_faults;
    const std::optional<Table> group = parse_ags_group(bytes, file, names.name, &faults);
    if (!group) continue;
    const std::optional<Table> parent = parse_ags_group(bytes, file, names.parent, &parent_faults);
    for (const std::vector<std::size_t>& rows : rows_by_specimen(*group, names.name + "_INCN")) {
      try {
        require_whole_rows(*group, faults, rows);
        records.push_back(record_of_rows(*group, names, rows, parent, parent_faults));
      } catch (const InputError& error) {
        fault = error;
        diagnostics.warn("specimen_left_out",
                         fmt::format("{} was left out: {}", specimen_name(*group, rows.front()), error.what()));
      }
    }
  }
  if (!records.empty()) return records;
  throw fault.value_or(InputError(file, "", "this AGS4 file has no oedometer increments, in CONS or ESCT",
                                  "Ask the laboratory for a file with them"));
}

/// Specimens of one depth get a number, so that each can be told and chosen.
void make_names_distinct(std::vector<OedometerRecord>& records) {
  std::map<std::string, int> counts;
  std::map<std::string, int> seen;
  for (const OedometerRecord& record : records) ++counts[record.name];
  for (OedometerRecord& record : records) {
    if (counts[record.name] > 1) record.name += fmt::format(" ({})", ++seen[record.name]);
  }
}

void keep_specimens(const std::vector<std::string>& wanted, std::vector<OedometerRecord>& records) {
  const auto answers = [](const OedometerRecord& record, const std::string& name) {
    return lower_case(record.name + " ").starts_with(lower_case(name + " "));
  };
  for (const std::string& name : wanted) {
    if (std::ranges::any_of(records, [&](const auto& record) { return answers(record, name); })) continue;
    std::vector<std::string> names(records.size());
    std::ranges::transform(records, names.begin(), [](const auto& record) { return in_quotes(record.name); });
    throw InputError("", "--specimen", "there is no specimen " + in_quotes(name),
                     "Choose among " + list_in_words(names, 30));
  }
  std::erase_if(records, [&](const OedometerRecord& record) {
    return !wanted.empty() && std::ranges::none_of(wanted, [&](const auto& name) { return answers(record, name); });
  });
}

}  // namespace
}  // namespace detail

std::vector<OedometerRecord> read_oedometer_files(const std::vector<std::filesystem::path>& files,
                                                  const LaboratoryOptions& options, Diagnostics& diagnostics) {
  if (options.specimen_height.value_or(1.0) <= 0.0)
    throw InputError("", "--height-mm", "this is not above 0", "Correct it");
  NamedFindings findings;
  std::vector<OedometerRecord> records;
  std::vector<std::vector<detail::LoggedTest>> logged(files.size());
  std::vector<std::vector<OedometerRecord>> listed(files.size());
  std::size_t count = 0;  // Of the tests, to which an AGS4 file adds one.
  for (std::size_t i = 0; i < files.size(); ++i) {
    Diagnostics& own = findings.emplace_back(files[i].filename().string(), Diagnostics()).second;
    if (const std::string bytes = read_file(files[i], input_limits::text_bytes); is_ags(bytes)) {
      listed[i] = detail::records_of_ags(bytes, files[i].string(), own);
    } else {
      logged[i] = detail::tests_of_table(files[i], options, own);
    }
    count += std::max<std::size_t>(logged[i].size(), 1);
  }
  for (std::size_t i = 0, place = 0; i < files.size(); ++i) {
    std::ranges::move(listed[i], std::back_inserter(records));
    if (logged[i].empty()) ++place;
    for (const detail::LoggedTest& test : logged[i]) {
      const auto first = detail::value_for(options.void_ratios, place++, count, "--void-ratio");
      records.push_back(detail::record_of_test(test, first, options.specimen_height, findings[i].second));
    }
  }
  detail::make_names_distinct(records);
  detail::keep_specimens(options.specimens, records);
  diagnostics.append(join_findings(findings, "Each test"));
  return records;
}

}  // namespace stratawave
