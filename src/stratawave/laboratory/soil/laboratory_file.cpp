#include "stratawave/laboratory/soil/laboratory_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/wording.hpp"
#include "stratawave/laboratory/soil/detail/laboratory_columns.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;
using detail::LaboratoryColumns;
using detail::LaboratorySheet;
using Values = std::vector<double>;
using Findings = std::vector<std::pair<std::string, Diagnostics>>;

/// a + factor b
Values plus(Values a, double factor, const Values& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] += factor * b[i];
  return a;
}

Values shifted(Values values, double by) {
  for (double& value : values) value += by;
  return values;
}

Values negated(const Values& values) { return plus(Values(values.size()), -1.0, values); }

std::size_t place_of_largest(const Values& values) {
  return std::ranges::max_element(values, {}, [](double value) { return std::abs(value); }) - values.begin();
}

double largest(const Values& values) { return values[place_of_largest(values)]; }

double spread_of(const Values& values) { return quantile(values, 0.95) - quantile(values, 0.05); }

std::optional<double> value_for(const Values& given, std::size_t test, std::size_t count, const char* option) {
  if (given.empty()) return std::nullopt;
  if (given.size() != 1 && given.size() != count) {
    throw InputError("", option,
                     fmt::format("there are {} for {}", counted(given.size(), "value"), counted(count, "test")),
                     "Give one value for all tests, or one for each in their order");
  }
  if (std::ranges::min(given) <= 0.0) throw InputError("", option, "a value is not above 0", "Correct it");
  return given[given.size() == 1 ? 0 : test];
}

/// What several files share is said once, and says which they are.
void join_findings(const Findings& findings, Diagnostics& diagnostics) {
  for (const auto list : {&Diagnostics::assumptions, &Diagnostics::warnings}) {
    Diagnostics all;
    for (const auto& [name, own] : findings) all.append(own);
    for (const Diagnostic& entry : all.*list) {
      std::vector<std::string> names;
      for (const auto& [name, own] : findings) {
        if (std::ranges::count(own.*list, entry) > 0) names.push_back(name);
      }
      const std::string which =
          names.size() > 1 && names.size() == findings.size() ? "Each test" : list_in_words(names);
      (diagnostics.*list).push_back({entry.code, fmt::format("{}: {}", which, entry.message)});
    }
  }
}

void take_triaxial_columns(LaboratorySheet& sheet, bool confinement_given) {
  if (!sheet.take("axial_strain")) throw sheet.lacks("axial strain", "axial_strain");
  const auto take_both = [&](const char* a, const char* b) {
    return sheet.has(a) && sheet.has(b) && sheet.take(a) && sheet.take(b);
  };
  if (!sheet.take("deviator") && !take_both("effective_axial_stress", "effective_radial_stress") &&
      !take_both("axial_stress", "radial_stress")) {
    throw sheet.lacks("deviator, nor both principal stresses,", "deviator");
  }
  if (!sheet.take("volumetric_strain")) sheet.take("radial_strain");
  sheet.take("void_ratio");
  if (sheet.take("effective_radial_stress") || sheet.take("effective_mean_stress") ||
      sheet.take("effective_axial_stress"))
    return;
  if (!sheet.take("radial_stress") && !sheet.take("mean_stress") && !sheet.take("axial_stress") && !confinement_given) {
    throw sheet.lacks("confining stress", "radial_stress", ", or give that of each test with --confining-kpa");
  }
  if (sheet.take("pore_pressure")) return;
  sheet.take("excess_pore_pressure");
  sheet.take("back_pressure");
}

/// A new test starts where the strain falls back, in one step, to about zero.
std::vector<LaboratoryColumns> split_tests(const LaboratoryColumns& columns) {
  const Values& strains = columns.at("axial_strain");
  const double greatest = std::abs(largest(strains));
  std::vector<LaboratoryColumns> tests(1);
  for (std::size_t i = 0; i < strains.size(); ++i) {
    if (i > 0 && std::abs(strains[i - 1]) > 0.2 * greatest && std::abs(strains[i]) < 0.05 * std::abs(strains[i - 1]))
      tests.emplace_back();
    for (const auto& [quantity, values] : columns) tests.back()[quantity].push_back(values[i]);
  }
  return tests;
}

Values deviators_of(const LaboratoryColumns& columns) {
  if (columns.contains("deviator")) return columns.at("deviator");
  const std::string kind =
      columns.contains("effective_axial_stress") && columns.contains("effective_radial_stress") ? "effective_" : "";
  return plus(columns.at(kind + "axial_stress"), -1.0, columns.at(kind + "radial_stress"));
}

/// Turns the columns of a file that counts compression as negative.
void make_compression_positive(LaboratoryColumns& columns, Diagnostics& diagnostics) {
  bool turned = false;
  for (auto& [quantity, values] : columns) {
    if (!quantity.ends_with("_stress") || median(values) >= 0.0) continue;
    values = negated(values);
    turned = true;
  }
  if (turned && columns.contains("deviator") && largest(columns["deviator"]) < 0.0)
    columns["deviator"] = negated(columns["deviator"]);
  const Values deviators = deviators_of(columns);
  const Values& strains = columns.at("axial_strain");
  if (largest(deviators) * (strains[place_of_largest(deviators)] - strains.front()) < 0.0) {
    for (auto& [quantity, values] : columns) {
      if (quantity.ends_with("_strain")) values = negated(values);
    }
    turned = true;
  }
  if (turned) diagnostics.assume("sign", "Compression is negative in the file, and was turned.");
}

std::optional<Values> radial_stresses(const LaboratoryColumns& columns, const std::string& kind,
                                      const Values& deviators) {
  for (const auto& [name, share] :
       {std::pair("radial_stress", 0.0), {"mean_stress", 1.0 / 3.0}, {"axial_stress", 1.0}}) {
    if (columns.contains(kind + name)) return plus(columns.at(kind + name), -share, deviators);
  }
  return std::nullopt;
}

Values effective_radial_stresses(const LaboratoryColumns& columns, const Values& deviators,
                                 std::optional<double> confinement, Diagnostics& diagnostics) {
  std::optional<Values> radial = radial_stresses(columns, "effective_", deviators);
  Values pore(deviators.size());
  bool has_pore = false;
  for (const char* name : {"pore_pressure", "excess_pore_pressure", "back_pressure"}) {
    if (!columns.contains(name)) continue;
    pore = plus(pore, 1.0, columns.at(name));
    has_pore = true;
  }
  if (!radial) {
    radial = radial_stresses(columns, "", deviators).value_or(Values(deviators.size(), confinement.value_or(0.0)));
    // A cell pressure is steady, so a stress that mirrors the pore pressure is effective already.
    const bool mirrors =
        spread_of(pore) > 0.05 * radial->front() && spread_of(plus(*radial, 1.0, pore)) < 0.5 * spread_of(*radial);
    const bool total = has_pore && !mirrors && (confinement || radial->front() > pore.front());
    if (total) radial = plus(*radial, -1.0, pore);
    if (!confinement) {
      diagnostics.assume("effective_stress",
                         total ? "The stresses were taken as total, and the pore pressure was subtracted."
                               : "The stresses were taken as effective. If they include a back "
                                 "pressure, give the effective ones with --confining-kpa.");
    }
  }
  return confinement ? shifted(*radial, *confinement - radial->front()) : *radial;
}

Values volumetric_strains(const LaboratoryColumns& columns) {
  if (columns.contains("volumetric_strain")) return columns.at("volumetric_strain");
  if (columns.contains("radial_strain")) return plus(columns.at("axial_strain"), 2.0, columns.at("radial_strain"));
  if (!columns.contains("void_ratio") || spread_of(columns.at("void_ratio")) == 0.0) return {};
  const Values& voids = columns.at("void_ratio");
  return plus(Values(voids.size()), -1.0 / (1.0 + voids.front()), shifted(voids, -voids.front()));
}

/// Soil under a rising mean stress contracts at first, however it may dilate later.
bool counts_dilation_positive(const TriaxialRecord& record) {
  const std::size_t peak = record.peak();
  double sum = 0.0;
  double squares = 0.0;
  for (std::size_t i = 1; i < peak && record.deviator[i] / record.deviator[peak] < 0.5; ++i) {
    const double agreement = record.volumetric_strain[i] * (record.mean_stress[i] - record.mean_stress.front());
    sum += agreement;
    squares += agreement * agreement;
  }
  // Noise alone must not turn a column over.
  return record.deviator[peak] > 0.0 && sum < -1.5 * std::sqrt(squares);
}

Drainage drainage_of(const TriaxialRecord& record, const Values& radial) {
  const bool steady = spread_of(radial) < 0.05 * std::abs(radial.front());
  if (record.volumetric_strain.empty()) return steady ? Drainage::drained : Drainage::undrained;
  // A volume gauge drifts, and more drift is believed of a test whose effective confining stress moves.
  const bool keeps_volume =
      spread_of(record.volumetric_strain) < (steady ? 0.005 : 0.02) * spread_of(record.axial_strain);
  return keeps_volume ? Drainage::undrained : Drainage::drained;
}

TriaxialRecord record_of(LaboratoryColumns columns, std::optional<double> confinement, std::optional<Drainage> drainage,
                         Diagnostics& diagnostics) {
  make_compression_positive(columns, diagnostics);
  TriaxialRecord record{.axial_strain = columns.at("axial_strain"),
                        .deviator = deviators_of(columns),
                        .volumetric_strain = volumetric_strains(columns)};
  const Values radial = effective_radial_stresses(columns, record.deviator, confinement, diagnostics);
  record.mean_stress = plus(radial, 1.0 / 3.0, record.deviator);
  if (columns.contains("void_ratio")) record.void_ratio = columns.at("void_ratio").front();
  // Strains that carry on from consolidation are counted from the start of shearing.
  if (std::abs(record.deviator.front()) < 0.05 * std::abs(largest(record.deviator)) &&
      std::abs(record.axial_strain.front()) > 3.0 * std::abs(record.axial_strain[1] - record.axial_strain.front())) {
    record.axial_strain = shifted(record.axial_strain, -record.axial_strain.front());
    diagnostics.assume("strain_origin", "Strains were counted from the first reading.");
  }
  if (!record.volumetric_strain.empty() && record.axial_strain.front() == 0.0) {
    record.volumetric_strain = shifted(record.volumetric_strain, -record.volumetric_strain.front());
  }
  record.drainage = drainage.value_or(drainage_of(record, radial));
  if (!drainage) {
    diagnostics.assume("drainage", fmt::format("The test was taken as {}, from its {}; --drainage overrides that.",
                                               name_of(record.drainage),
                                               record.volumetric_strain.empty() ? "confining stress" : "volume"));
  }
  if (record.drainage == Drainage::undrained) record.volumetric_strain.clear();
  if (!record.volumetric_strain.empty() && counts_dilation_positive(record)) {
    record.volumetric_strain = negated(record.volumetric_strain);
    diagnostics.assume("volume_sign",
                       "The volumetric strain starts by falling, so dilation was taken as positive in the file.");
  }
  return record;
}

Values void_ratios_of(LaboratorySheet& sheet, LaboratoryColumns& columns, std::optional<double> first,
                      std::optional<double> height, Diagnostics& diagnostics) {
  if (sheet.take("void_ratio")) {
    columns = sheet.read(diagnostics);
    return columns.at("void_ratio");
  }
  const bool has_strain = sheet.take("axial_strain") || sheet.take("volumetric_strain") || sheet.take("height") ||
                          (height && sheet.take("settlement"));
  if (!has_strain || !first) {
    throw sheet.lacks("void ratio", "void_ratio",
                      ", or give the first one with --void-ratio if the file has strains or heights (and --height-mm "
                      "too for settlements)");
  }
  columns = sheet.read(diagnostics);
  const auto& [quantity, readings] =
      *std::ranges::find_if(columns, [](const auto& column) { return !column.first.ends_with("_stress"); });
  const double length = quantity == "height" ? readings.front() : quantity == "settlement" ? *height : 1.0;
  const Values change = shifted(readings, -readings.front());
  // The specimen ends up thinner, whichever way the file counts.
  return plus(Values(change.size(), *first), -std::copysign(1.0 + *first, largest(change)) / length, change);
}

}  // namespace

std::vector<TriaxialRecord> read_triaxial_files(const std::vector<fs::path>& files, const LaboratoryOptions& options,
                                                Diagnostics& diagnostics) {
  Findings findings;
  std::vector<LaboratoryColumns> tests;
  for (const fs::path& file : files) {
    LaboratorySheet sheet(file, options.columns, false);
    take_triaxial_columns(sheet, !options.confining_stresses.empty());
    Diagnostics of_file;
    const std::vector<LaboratoryColumns> parts = split_tests(sheet.read(of_file));
    for (std::size_t i = 0; i < parts.size(); ++i) {
      if (parts[i].at("axial_strain").size() < 5) {
        throw InputError(file.string(), "", "a test has fewer than five readings", "Give the whole curve of each test");
      }
      findings.emplace_back(file.filename().string() + (parts.size() > 1 ? fmt::format(" ({})", i + 1) : ""), of_file);
      tests.push_back(parts[i]);
    }
  }
  std::vector<TriaxialRecord> records;
  for (std::size_t i = 0; i < tests.size(); ++i) {
    const auto confinement = value_for(options.confining_stresses, i, tests.size(), "--confining-kpa");
    TriaxialRecord& record =
        records.emplace_back(record_of(tests[i], confinement, options.drainage, findings[i].second));
    record.name = findings[i].first;
    if (const auto given = value_for(options.void_ratios, i, tests.size(), "--void-ratio")) record.void_ratio = given;
    if (std::abs(largest(record.axial_strain)) < 1.0) continue;
    throw InputError(record.name, "", "the axial strain reaches 100%",
                     "Give its unit with --column axial_strain=NUMBER:percent");
  }
  join_findings(findings, diagnostics);
  return records;
}

std::vector<OedometerRecord> read_oedometer_files(const std::vector<fs::path>& files, const LaboratoryOptions& options,
                                                  Diagnostics& diagnostics) {
  if (options.specimen_height.value_or(1.0) <= 0.0)
    throw InputError("", "--height-mm", "this is not above 0", "Correct it");
  Findings findings;
  std::vector<OedometerRecord> records;
  for (const fs::path& file : files) {
    LaboratorySheet sheet(file, options.columns, true);
    const std::string stress = sheet.has("effective_axial_stress") ? "effective_axial_stress" : "axial_stress";
    if (!sheet.take(stress)) throw sheet.lacks("vertical stress", "axial_stress");
    auto& [name, own] = findings.emplace_back(file.filename().string(), Diagnostics());
    LaboratoryColumns columns;
    const Values void_ratios =
        void_ratios_of(sheet, columns, value_for(options.void_ratios, records.size(), files.size(), "--void-ratio"),
                       options.specimen_height, own);
    const Values& stresses = columns.at(stress);
    records.push_back({name, largest(stresses) < 0.0 ? negated(stresses) : stresses, void_ratios});
  }
  join_findings(findings, diagnostics);
  return records;
}

}  // namespace stratawave
