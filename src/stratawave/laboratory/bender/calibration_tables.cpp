#include "stratawave/laboratory/bender/calibration_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>

#include "stratawave/core/wording.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/laboratory/bender/detail/test_sheet.hpp"

namespace stratawave {
namespace {

std::string column_named(const Table& table, const TableSchema& schema, const std::string& wanted) {
  const std::vector<std::string> names = table.column_names();
  for (const std::string& name : names) {
    if (lower_case(name) == lower_case(wanted)) return name;
  }
  for (const ColumnAlias& alias : schema.aliases) {
    if (lower_case(wanted).starts_with(alias.heading) && table.has(alias.column)) return alias.column;
  }
  throw InputError(table.file(), "", fmt::format("there is no column {}", in_quotes(wanted)),
                   "Choose among " + list_in_words(names, 12));
}

/// Calls `take` for each row that is not excluded; it returns false for a row that lacks a value.
void for_each_test(const CalibrationInput& input, const TableSchema& schema, Diagnostics& diagnostics,
                   const std::function<bool(const Table&, std::size_t)>& take) {
  std::vector<int> excluded(input.exclusions.size(), 0);
  for (const std::filesystem::path& file : input.files) {
    const Table table = read_table(file, schema);
    diagnostics.append(table.diagnostics(), file.filename().string());
    if (table.has("g0_mpa") && !table.has("void_ratio") && !table.unknown_columns().empty()) {
      diagnostics.assume("no_void_ratio_column",
                         fmt::format("{} has no void_ratio, and these columns were not taken for it: {}.",
                                     file.filename().string(), list_in_words(table.unknown_columns(), 6)));
    }
    std::size_t incomplete = 0;
    for (std::size_t row = 0; row < table.row_count(); ++row) {
      bool wanted = true;
      for (std::size_t k = 0; k < excluded.size(); ++k) {
        const std::string& rule = input.exclusions[k];
        const std::size_t sign = rule.find('=');
        if (sign == std::string::npos)
          throw InputError("", "--exclude", in_quotes(rule) + " has no \"=\"", "Write column=text");
        const std::string cell = table.normalised(row, column_named(table, schema, rule.substr(0, sign)));
        if (!lower_case(cell + " ").starts_with(lower_case(rule.substr(sign + 1) + " "))) continue;
        ++excluded[k];
        wanted = false;
      }
      if (wanted && !take(table, row)) ++incomplete;
    }
    if (incomplete > 0) {
      diagnostics.warn("incomplete_rows", fmt::format("{}: left out {} with an empty cell.", file.filename().string(),
                                                      counted(incomplete, "row")));
    }
  }
  for (std::size_t k = 0; k < excluded.size(); ++k) {
    if (excluded[k] == 0)
      diagnostics.warn("nothing_excluded", fmt::format("No row has {}.", in_quotes(input.exclusions[k])));
  }
}

/// Whether the row of bender.csv or bender_stages.csv rests on an automatic reading that other records contradict. A
/// warning then names it.
bool is_contradicted(const Table& table, std::size_t row, Diagnostics& diagnostics) {
  constexpr std::array contradictions{"series_jump", "against_sweep", "moved_to_sweep", "p_slower_than_s"};
  if (table.has("origin") && table.text(row, "origin") != name_of(Origin::automatic)) return false;
  const std::string cell = table.text(row, "flags");
  const std::vector<std::string_view> flags = split_at_any(cell);
  const auto flag = std::ranges::find_first_of(flags, contradictions);
  if (flag == flags.end()) return false;
  diagnostics.warn("flagged_row",
                   fmt::format("{}: left out row {}{}, which is flagged {}. To fit it, check the reading, mark it "
                               "manual in bender.csv and run `bender` again.",
                               std::filesystem::path(table.file()).filename().string(), row + 1,
                               table.has("file") ? " (" + table.text(row, "file") + ")" : "", *flag));
  return true;
}

std::optional<double> positive(const Table& table, std::size_t row, std::string_view column) {
  const std::optional<double> value = table.optional_number(row, column);
  if (value && !(*value > 1e-9 && *value < 1e9))
    throw table.error_at(row, column, fmt::format("{:g} is impossible here", *value),
                         "Give a value above zero, or leave the cell empty");
  return value;
}

/// As positive, and refuses a value that must be in another unit. Where the heading states none, the range is that of
/// soils; where it does, any rock passes too.
std::optional<double> plausible(const Table& table, std::size_t row, std::string_view column, double least, double most,
                                std::string_view unit) {
  constexpr double benefit_of_stated_unit = 20.0;
  const std::optional<double> value = positive(table, row, column);
  if (!value) return value;
  const bool stated = !std::ranges::find(table.columns(), column, &Table::Column::name)->unit.empty();
  const double slack = stated ? benefit_of_stated_unit : 1.0;
  if (*value >= least / slack && *value <= most * slack) return value;
  throw table.error_at(row, column,
                       fmt::format("{:g} {} is not of a soil, so it seems to be in another unit", *value, unit),
                       "State the values' unit in the heading, as in \"G0 (kPa)\"");
}

std::optional<SmallStrainTest> small_strain_test(const Table& table, std::size_t row, const HardinOptions& options) {
  if (!table.has("stress_kpa") && !table.has("vertical_stress_kpa"))
    throw InputError(table.file(), "", "the table has no stress", "Add the column stress_kpa");
  if (options.with_fines && !table.has("fines_percent"))
    throw InputError(table.file(), "", "the table has no fines content",
                     "Add the column fines_percent, or drop --fines");
  const auto stress_in = [&](const char* column) { return plausible(table, row, column, 0.2, 15'000.0, "kPa"); };
  const std::optional<double> stress = detail::mean_stress_of(stress_in("stress_kpa"), stress_in("vertical_stress_kpa"),
                                                              stress_in("horizontal_stress_kpa"));
  const std::optional<double> modulus = plausible(table, row, "g0_mpa", 0.5, 3000.0, "MPa");
  const std::optional<double> void_ratio = positive(table, row, "void_ratio");
  const std::optional<double> fines = options.with_fines ? table.optional_number(row, "fines_percent") : 0.0;
  if (void_ratio >= options.grain_constant)
    throw table.error_at(row, "void_ratio", "it is not below the grain constant",
                         "Correct it, or raise --grain-constant");
  if (fines && (*fines < 0.0 || *fines > 100.0))
    throw table.error_at(row, "fines_percent", "this is no percentage", "Give 0 to 100");
  if (!stress || !modulus || !fines) return {};
  return SmallStrainTest{1e3 * *stress, 1e6 * *modulus, void_ratio, *fines};
}

struct TestGroup {
  std::string name;
  std::vector<SmallStrainTest> tests;
};

void fit_group(TestGroup group, const HardinOptions& options, HardinCalibration& calibration) {
  const std::string context = group.name.empty() ? "" : "Group " + group.name;
  Diagnostics own;
  const auto lacks_void_ratio = [](const SmallStrainTest& test) { return !test.void_ratio; };
  if (!std::ranges::all_of(group.tests, lacks_void_ratio)) {
    if (const std::size_t count = std::erase_if(group.tests, lacks_void_ratio))
      own.warn("incomplete_rows", fmt::format("Left out {} with no void ratio.", counted(count, "row")));
  }
  if (const std::optional<HardinFit> fit = fit_hardin(group.tests, options)) {
    own.append(fit->diagnostics);
    calibration.groups.push_back({group.name, *fit});
  } else {
    own.warn("no_fit", "There is no fit, since the stress or the fines content does not vary.");
  }
  calibration.diagnostics.append(own, context);
}

std::optional<double> ratio_in(const Table& table, std::size_t row, const char* horizontal, const char* vertical) {
  const std::optional<double> top = positive(table, row, horizontal);
  const std::optional<double> bottom = positive(table, row, vertical);
  return top && bottom ? std::optional(*top / *bottom) : std::nullopt;
}

void choose_law(AnisotropyCalibration& calibration, bool through_isotropy) {
  const auto chosen = std::ranges::find_if(calibration.fits, [&](const AnisotropyFit& one) {
    return one.y == "modulus_ratio" && one.x == "shear_ratio" &&
           one.basis == (through_isotropy ? "through_isotropy" : "free");
  });
  if (chosen == calibration.fits.end()) return;
  const PowerLawFit& fit = chosen->fit;
  try {
    static_cast<void>(custom_anisotropy_law(fit.law.factor, fit.law.exponent));
    calibration.law = fit;
  } catch (const std::invalid_argument& fault) {
    calibration.diagnostics.warn("unusable_law", fmt::format("The fitted law cannot be used: {}.", fault.what()));
  }
  if (fit.quality.tests < 8 || fit.exponent_error > 0.25 * fit.law.exponent) {
    calibration.diagnostics.warn(
        "weak_law", fmt::format("The law rests on {} with Ghh/Gvh from {:.2f} to {:.2f}, and its exponent is "
                                "uncertain by {:.2f}. A published law may be safer.",
                                counted(fit.quality.tests, "test"), fit.least_x, fit.most_x, fit.exponent_error));
  }
}

}  // namespace

HardinCalibration calibrate_hardin(const CalibrationInput& input, const std::vector<std::string>& group,
                                   const HardinOptions& options) {
  if (!(options.grain_constant >= 1.0 && options.grain_constant <= 10.0))
    throw InputError("", "--grain-constant", "it must be from 1 to 10",
                     "Give 2.17 for rounded grains or 2.97 for angular ones");
  TableSchema schema{
      .required = {"g0_mpa"},
      .optional = {"stress_kpa", "vertical_stress_kpa", "horizontal_stress_kpa", "void_ratio", "fines_percent"},
      .aliases = detail::stress_aliases()};
  for (const char* heading : {"modulus", "gmax", "shear_modulus", "gvh"}) schema.aliases.push_back({heading, "g0_mpa"});
  for (const char* heading : {"e", "e0", "voids_ratio"}) schema.aliases.push_back({heading, "void_ratio"});

  HardinCalibration calibration;
  std::vector<TestGroup> groups;
  for_each_test(input, schema, calibration.diagnostics, [&](const Table& table, std::size_t row) {
    const bool readings = table.has("method") && table.has("wave") && table.has("specimen");
    if (readings && (table.text(row, "method") != "best" || table.text(row, "wave").starts_with('p'))) return true;
    if (is_contradicted(table, row, calibration.diagnostics)) return true;
    const std::optional<SmallStrainTest> test = small_strain_test(table, row, options);
    if (!test) return false;
    std::string name;
    for (const std::string& column : group.empty() && readings ? std::vector<std::string>{"specimen", "wave"} : group)
      name += (name.empty() ? "" : " ") + table.normalised(row, column_named(table, schema, column));
    auto own = std::ranges::find(groups, name, &TestGroup::name);
    if (own == groups.end()) own = groups.insert(own, {name});
    own->tests.push_back(*test);
    return true;
  });
  for (const TestGroup& one : groups) fit_group(one, options, calibration);
  if (calibration.groups.empty()) {
    throw InputError(input.files.front().string(), "", "the tests allow no fit",
                     fmt::format("Give G0 at two or more stresses{} in each group{}",
                                 options.with_fines ? " and fines contents" : "",
                                 calibration.diagnostics.has("flagged_row")
                                     ? ". Flagged readings count only once they are marked manual"
                                     : ""));
  }
  return calibration;
}

AnisotropyCalibration calibrate_anisotropy(const CalibrationInput& input, bool through_isotropy) {
  const TableSchema schema{.optional = {"ghh_mpa", "gvh_mpa", "drained_eh_mpa", "drained_ev_mpa", "stress_ratio",
                                        "vertical_stress_kpa", "horizontal_stress_kpa", "drained_method"},
                           .aliases = {{"sigma_v", "vertical_stress_kpa"}, {"sigma_h", "horizontal_stress_kpa"}}};
  AnisotropyCalibration calibration;
  std::vector<AnisotropyTest> tests;
  for_each_test(input, schema, calibration.diagnostics, [&](const Table& table, std::size_t row) {
    if (is_contradicted(table, row, calibration.diagnostics)) return true;
    AnisotropyTest test{positive(table, row, "stress_ratio"), ratio_in(table, row, "ghh_mpa", "gvh_mpa"),
                        ratio_in(table, row, "drained_eh_mpa", "drained_ev_mpa")};
    if (!test.stress_ratio) test.stress_ratio = ratio_in(table, row, "horizontal_stress_kpa", "vertical_stress_kpa");
    if (!table.text(row, "drained_method").empty()) {
      test.modulus_ratio.reset();
      calibration.diagnostics.warn("derived_moduli",
                                   "Drained moduli that have a drained_method came from a law and not from a test, so "
                                   "they are not fitted.");
    }
    tests.push_back(test);
    return true;
  });
  calibration.fits = fit_anisotropy(tests);
  if (calibration.fits.empty()) {
    throw InputError(
        input.files.front().string(), "", "the tests allow no fit",
        "Give three or more different tests, each with two of: ghh_mpa and gvh_mpa; measured drained_eh_mpa and "
        "drained_ev_mpa; stress_ratio");
  }
  choose_law(calibration, through_isotropy);
  return calibration;
}

}  // namespace stratawave
