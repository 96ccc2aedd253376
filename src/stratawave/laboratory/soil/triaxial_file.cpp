// Triaxial tests from a laboratory's files.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/wording.hpp"
#include "stratawave/laboratory/soil/detail/laboratory_readings.hpp"
#include "stratawave/laboratory/soil/laboratory_file.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace detail {
namespace {

/// A deviator column agrees with the principal stresses within this share, which leaves room for the corrections of
/// area and membrane. By judgement.
constexpr double deviator_tolerance = 0.15;
/// The sign of the volume is settled by so many standard errors, so that noise alone does not turn it. By judgement.
constexpr double clear_volume_trend = 1.5;

/// The difference of the principal stresses over the deviator column, at its peak.
std::optional<double> stress_difference_ratio(LaboratorySheet sheet) {
  const std::string kind =
      sheet.has("effective_axial_stress") && sheet.has("effective_radial_stress") ? "effective_" : "";
  if (!sheet.take("deviator") || !sheet.take(kind + "axial_stress") || !sheet.take(kind + "radial_stress")) return {};
  try {
    Diagnostics unused;
    LaboratoryColumns columns = sheet.read(unused);
    const Values stated = columns.extract("deviator").mapped();
    const Values differences = deviators_of(columns);
    const std::size_t peak = place_of_largest(stated);
    // Steady stresses are those of consolidation.
    if (stated[peak] == 0.0 || spread_of(differences) < deviator_tolerance * spread_of(stated)) return {};
    return std::abs(differences[peak] / stated[peak]);
  } catch (const InputError&) {
    return {};  // A fault matters only in a column that is needed, and is reported when that is read.
  }
}

/// In the MIT convention q is half the deviator, and p the mean of two stresses and not of three.
void check_deviator_column(LaboratorySheet& sheet, Diagnostics& diagnostics) {
  const double ratio = stress_difference_ratio(sheet).value_or(1.0);
  if (std::abs(ratio / 2.0 - 1.0) < deviator_tolerance) {
    for (const char* quantity : {"deviator", "mean_stress", "effective_mean_stress"}) sheet.ignore(quantity);
    diagnostics.assume("half_deviator",
                       "The column of q is half the difference of the principal stresses, as in the "
                       "MIT convention. That difference was used, and not q or p.");
  } else if (std::abs(ratio - 1.0) > deviator_tolerance) {
    diagnostics.warn("deviator_mismatch",
                     fmt::format("The principal stresses differ by {:.2g} times the deviator column, which was used. "
                                 "Check their units, or choose with --column.",
                                 ratio));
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
  // The cell pressure tells a stage of consolidation from one of shearing.
  if (sheet.take("stage")) sheet.take("radial_stress");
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

/// Programs that count compression as negative differ on the pore pressure. It is positive at the start of any test
/// that has a back pressure, and by half the peak of a compression test.
void make_pore_pressure_positive(LaboratoryColumns& columns) {
  const Values deviators = deviators_of(columns);
  const double peak = largest(deviators);
  const auto half = std::ranges::find_if(deviators, [&](double q) { return peak < 0.0 || q >= 0.5 * peak; });
  for (auto& [quantity, values] : columns) {
    if (quantity.ends_with("_pressure") && values[half - deviators.begin()] < 0.0) values = negated(values);
  }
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
  if (turned) make_pore_pressure_positive(columns);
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
    if (columns.contains(kind + name)) return add_scaled(columns.at(kind + name), -share, deviators);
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
    pore = add_scaled(pore, 1.0, columns.at(name));
    has_pore = true;
  }
  if (!radial) {
    radial = radial_stresses(columns, "", deviators).value_or(Values(deviators.size(), confinement.value_or(0.0)));
    // A cell pressure is steady, so a stress that mirrors the pore pressure is effective already.
    const bool mirrors = spread_of(pore) > 0.05 * radial->front() &&
                         spread_of(add_scaled(*radial, 1.0, pore)) < 0.5 * spread_of(*radial);
    const bool total = has_pore && !mirrors && (confinement || radial->front() > pore.front());
    if (total) radial = add_scaled(*radial, -1.0, pore);
    if (!confinement) {
      diagnostics.assume("effective_stress",
                         total ? "The stresses were taken as total, and the pore pressure was subtracted."
                               : "The stresses were taken as effective. If they include a back "
                                 "pressure, give the effective ones with --confining-kpa.");
    }
  }
  return confinement ? shifted(*radial, *confinement - radial->front()) : *radial;
}

/// A specimen that is shortened by shear widens, so a radial strain with the sign of the axial one counts outwards.
/// GDSLAB does that, and finds it from the volume without taking the strains as small.
Values volume_from_radius(const Values& axial, Values radial, Diagnostics& diagnostics) {
  const bool outwards = (radial.back() - radial.front()) * (axial.back() - axial.front()) > 0.0;
  if (outwards) {
    radial = negated(radial);
    diagnostics.assume("radial_sign", "The radial strain was taken as positive outwards.");
  }
  Values small = add_scaled(axial, 2.0, radial);
  Values finite(axial.size());
  for (std::size_t i = 0; i < axial.size(); ++i) finite[i] = 1.0 - (1.0 - axial[i]) * std::pow(1.0 - radial[i], 2);
  // In an undrained test, the formula that made the column is the one that keeps the volume.
  if (spread_of(small) < 0.2 * spread_of(finite)) return small;
  return outwards || spread_of(finite) < 0.2 * spread_of(small) ? finite : small;
}

Values volumetric_strains(const LaboratoryColumns& columns, Diagnostics& diagnostics) {
  if (columns.contains("volumetric_strain")) return columns.at("volumetric_strain");
  if (columns.contains("radial_strain"))
    return volume_from_radius(columns.at("axial_strain"), columns.at("radial_strain"), diagnostics);
  if (!columns.contains("void_ratio") || spread_of(columns.at("void_ratio")) == 0.0) return {};
  const Values& voids = columns.at("void_ratio");
  return add_scaled(Values(voids.size()), -1.0 / (1.0 + voids.front()), shifted(voids, -voids.front()));
}

/// Soil under a rising mean stress contracts at first, however it may dilate later. This is how clearly the volumetric
/// strain rises then, in standard errors; nothing if the test cannot show it.
std::optional<double> early_contraction(const TriaxialRecord& record) {
  const std::size_t peak = record.peak();
  if (record.volumetric_strain.empty() || record.deviator[peak] <= 0.0) return {};
  double sum = 0.0;
  double squares = 0.0;
  for (std::size_t i = 1; i < peak && record.deviator[i] / record.deviator[peak] < 0.5; ++i) {
    const double agreement = record.volumetric_strain[i] * (record.mean_stress[i] - record.mean_stress.front());
    sum += agreement;
    squares += agreement * agreement;
  }
  return squares > 0.0 ? std::optional(sum / std::sqrt(squares)) : std::nullopt;
}

/// Tests that are given together share one sign of the volume.
void make_contraction_positive(std::vector<TriaxialRecord>& records, NamedFindings& findings) {
  Values trends;
  for (const TriaxialRecord& record : records) {
    if (const auto trend = early_contraction(record)) trends.push_back(*trend);
  }
  const bool turn =
      !trends.empty() && mean(trends) * std::sqrt(static_cast<double>(trends.size())) < -clear_volume_trend;
  for (std::size_t i = 0; i < records.size(); ++i) {
    if (turn && !records[i].volumetric_strain.empty()) {
      records[i].volumetric_strain = negated(records[i].volumetric_strain);
      findings[i].second.assume(
          "volume_sign", "The volumetric strain starts by falling, so dilation was taken as positive in the file.");
    }
    if (early_contraction(records[i]).value_or(0.0) >= -clear_volume_trend) continue;
    findings[i].second.warn("volume_sign_differs",
                            "With the sign of the volume that the tests share, this one dilates from the start. If its "
                            "file counts the other way, turn that column over.");
  }
}

Drainage drainage_of(const TriaxialRecord& record, const Values& radial) {
  const bool steady = spread_of(radial) < 0.05 * std::abs(radial.front());
  if (record.volumetric_strain.empty()) return steady ? Drainage::drained : Drainage::undrained;
  // A volume gauge drifts, and more drift is believed of a test whose effective confining stress moves.
  const bool keeps_volume =
      spread_of(record.volumetric_strain) < (steady ? 0.005 : 0.02) * spread_of(record.axial_strain);
  return keeps_volume ? Drainage::undrained : Drainage::drained;
}

/// Takes off strains that carry on from consolidation, and the transducers' own offsets. A first reading that is
/// already loaded, at a strain of about one step, is not the start, unless the readings before it show that it is.
void count_from_start(TriaxialRecord& record, bool at_start, Diagnostics& diagnostics) {
  const double peak = largest(record.deviator);
  const double load = record.deviator.front() / peak;
  const double strain = record.axial_strain.front();
  const bool offset =
      load < 0.01 || strain * peak < 0.0 || std::abs(strain) > 3.0 * std::abs(record.axial_strain[1] - strain);
  if (strain != 0.0 && (at_start || (std::abs(load) < 0.05 && offset))) {
    record.axial_strain = shifted(record.axial_strain, -strain);
    diagnostics.assume("strain_origin", "Strains were counted from the first reading.");
  }
  if (!record.volumetric_strain.empty() &&
      std::abs(record.axial_strain.front()) <= 1e-3 * largest_size(record.axial_strain))
    record.volumetric_strain = shifted(record.volumetric_strain, -record.volumetric_strain.front());
}

TriaxialRecord record_of(ShearingPart part, std::optional<double> confinement, std::optional<Drainage> drainage,
                         Diagnostics& diagnostics) {
  LaboratoryColumns& columns = part.columns;
  make_compression_positive(columns, diagnostics);
  TriaxialRecord record{.axial_strain = columns.at("axial_strain"),
                        .deviator = deviators_of(columns),
                        .volumetric_strain = volumetric_strains(columns, diagnostics)};
  const Values radial = effective_radial_stresses(columns, record.deviator, confinement, diagnostics);
  record.mean_stress = add_scaled(radial, 1.0 / 3.0, record.deviator);
  if (columns.contains("void_ratio")) record.void_ratio = columns.at("void_ratio").front();
  count_from_start(record, part.at_start, diagnostics);
  record.drainage = drainage.value_or(drainage_of(record, radial));
  if (!drainage) {
    diagnostics.assume("drainage", fmt::format("The test was taken as {}, from its {}; --drainage overrides that.",
                                               name_of(record.drainage),
                                               record.volumetric_strain.empty() ? "confining stress" : "volume"));
  }
  if (record.drainage == Drainage::undrained) record.volumetric_strain.clear();
  return record;
}

}  // namespace
}  // namespace detail

std::vector<TriaxialRecord> read_triaxial_files(const std::vector<std::filesystem::path>& files,
                                                const LaboratoryOptions& options, Diagnostics& diagnostics) {
  using detail::ShearingPart;
  using detail::value_for;
  NamedFindings findings;
  std::vector<ShearingPart> tests;
  std::vector<std::vector<std::string>> unknown_columns;
  for (const std::filesystem::path& file : files) {
    detail::LaboratorySheet sheet(file, options.columns, false);
    Diagnostics of_file;
    detail::check_deviator_column(sheet, of_file);
    detail::take_triaxial_columns(sheet, !options.confining_stresses.empty());
    const std::vector<ShearingPart> parts = detail::shearing_parts(sheet.read(of_file), of_file);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      if (parts[i].columns.at("axial_strain").size() < 5) {
        throw InputError(file.string(), "", "a test has fewer than five readings", "Give the whole curve of each test");
      }
      findings.emplace_back(file.filename().string() + (parts.size() > 1 ? fmt::format(" ({})", i + 1) : ""), of_file);
      tests.push_back(parts[i]);
      unknown_columns.push_back(sheet.unknown_columns());
    }
  }
  std::vector<TriaxialRecord> records;
  for (std::size_t i = 0; i < tests.size(); ++i) {
    const auto confinement = value_for(options.confining_stresses, i, tests.size(), "--confining-kpa");
    TriaxialRecord& record =
        records.emplace_back(detail::record_of(tests[i], confinement, options.drainage, findings[i].second));
    record.name = findings[i].first;
    if (record.drainage == Drainage::drained && record.volumetric_strain.empty() && !unknown_columns[i].empty()) {
      findings[i].second.warn("no_volume_column",
                              fmt::format("No column of volume change was found, and these were not used: {}. If one "
                                          "holds it, give --column volumetric_strain=NUMBER:percent.",
                                          list_in_words(unknown_columns[i], 12)));
    }
    if (const auto given = value_for(options.void_ratios, i, tests.size(), "--void-ratio")) record.void_ratio = given;
    if (largest_size(record.axial_strain) < 1.0) continue;
    throw InputError(record.name, "", "the axial strain reaches 100%",
                     "Give its unit with --column axial_strain=NUMBER:percent");
  }
  detail::make_contraction_positive(records, findings);
  diagnostics.append(join_findings(findings, "Each test"));
  return records;
}

}  // namespace stratawave
