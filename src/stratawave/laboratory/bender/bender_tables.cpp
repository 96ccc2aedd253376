#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/tables/manual_rows.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/laboratory/bender/bender_output.hpp"
#include "stratawave/laboratory/bender/detail/bender_steps.hpp"
#include "stratawave/laboratory/bender/detail/manual_readings.hpp"
#include "stratawave/plot/render.hpp"
#include "stratawave/stiffness/columns.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;

std::optional<double> times(std::optional<double> value, std::optional<double> factor) {
  return value && factor ? std::optional(*value * *factor) : std::nullopt;
}

std::string flags_of(const BenderResult& result) {
  std::vector<std::string> flags;
  if (!result.error.empty()) flags.emplace_back("bad_input");
  for (const auto* entries : {&result.diagnostics.warnings, &result.diagnostics.assumptions}) {
    for (const Diagnostic& entry : *entries) flags.push_back(entry.code);
  }
  return fmt::format("{}", fmt::join(flags, " "));
}

void add_reading(CsvWriter& csv, const BenderResult& result, BenderMethod method) {
  const BenderValue& value = result.by(method);
  const BenderConditions& conditions = result.conditions;
  // A person's time keeps all its digits.
  csv.text(result.name).text(name_of(method)).number(value.time, value.origin == Origin::automatic ? 5 : 12);
  csv.number(value.velocity, 5).number(times(value.modulus, 1e-6), 5);
  csv.number(times(value.time, value.relative_error), 2).number(times(value.velocity, value.relative_error), 2);
  csv.number(times(times(value.modulus, 2e-6), value.relative_error), 2).decimals(times(result.spread, 100.0), 1);
  csv.text(conditions.specimen).text(conditions.length ? lower_case(detail::velocity_name(conditions)) : "");
  csv.number(times(conditions.length, 1e3)).number(conditions.density).number(times(conditions.stress, 1e-3));
  const bool sine = result.record && !result.record->pulse.square;
  csv.number(conditions.void_ratio).number(sine ? std::optional(1.0 / result.record->pulse.period) : std::nullopt, 3);
  csv.number(conditions.delay, 4);
  const std::optional<ArrivalPoints>& points = result.reading.points;
  for (const auto point : {&ArrivalPoints::a, &ArrivalPoints::b, &ArrivalPoints::c, &ArrivalPoints::d})
    csv.number(points ? std::optional((*points).*point - conditions.delay.value_or(0.0)) : std::nullopt, 5);
  csv.text(name_of(value.origin)).text(flags_of(result));
}

std::string reading_table(const BenderTest& test, const detail::ManualReadings& manual) {
  std::vector<std::string> columns = detail::reading_columns();
  const std::vector<std::string> added =
      manual.readings.empty() ? std::vector<std::string>() : manual.table->unknown_columns();
  columns.insert(columns.end(), added.begin(), added.end());
  CsvWriter csv(columns);
  std::set<std::size_t> placed;
  for (const BenderResult& result : test.results) {
    for (const BenderMethod method : bender_methods) {
      add_reading(csv, result, method);
      const detail::ManualReading* kept = manual.find(result.name, method);
      if (kept != nullptr) placed.insert(kept->row);
      for (const std::string& column : added)
        csv.text(kept != nullptr ? manual.table->normalised(kept->row, column) : "");
      csv.end_row();
    }
  }
  for (const detail::ManualReading& reading : manual.readings) {
    if (placed.contains(reading.row)) continue;
    std::vector<std::string> cells = cells_in(*manual.table, reading.row, columns);
    const auto cell = [&](const char* name) -> std::string& {
      return cells[std::ranges::find(columns, name) - columns.begin()];
    };
    cell("origin") = name_of(Origin::manual);
    cell("time_s") = reading.time ? format_number(*reading.time, 12) : "";
    csv.add_row(cells);
  }
  return csv.str();
}

/// The velocities and the anisotropic moduli of each stage.
std::string bender_stage_table(const BenderTest& test) {
  std::vector<std::string> columns{
      "specimen", "stage",   "stress_kpa", "vertical_stress_kpa", "horizontal_stress_kpa", "void_ratio",
      "vph_m_s",  "vsv_m_s", "vsh_m_s",    "density_kg_m3"};
  for (const StiffnessColumn& column : stiffness_columns()) columns.emplace_back(name_of(column.quantity));
  columns.insert(columns.end(), {"drained_method", "flags"});
  CsvWriter csv(columns);
  for (const auto& [conditions, velocities, moduli] : test.stages) {
    csv.text(conditions.specimen).text(conditions.stage);
    for (const auto& stress : {conditions.stress, conditions.vertical_stress, conditions.horizontal_stress})
      csv.number(times(stress, 1e-3));
    csv.number(conditions.void_ratio).number(velocities.vph, 5).number(velocities.vsv, 5).number(velocities.vsh, 5);
    csv.number(moduli.density);
    for (const StiffnessColumn& column : stiffness_columns()) csv.number(column.value(moduli), 5);
    csv.text(name_of(moduli.method)).text(fmt::format("{}", fmt::join(moduli.flags, " "))).end_row();
  }
  return csv.str();
}

/// Under names that are safe on any system and differ from each other.
void write_figures(const BenderTest& test, const fs::path& folder, const std::vector<std::string>& formats) {
  std::set<std::string> taken;
  const auto write = [&](const Figure& figure, const std::string& wanted) {
    std::string name = safe_file_name(wanted.substr(0, 160));
    std::ranges::replace_if(name, [](char letter) { return letter == ' ' || letter == '.'; }, '_');
    while (!taken.insert(lower_case(name)).second) name += '_';
    for (const std::string& format : formats) {
      write_file(folder / fmt::format("{}.{}", name, format), format == "svg"   ? render_svg(figure)
                                                              : format == "pdf" ? render_pdf(figure)
                                                                                : render_png(figure));
    }
  };
  if (const auto figure = bender_stiffness_figure(test)) write(*figure, "stiffness");
  for (const BenderSeries& series : test.series) {
    if (series.members.size() < 2) continue;
    write(bender_series_figure(test, series),
          fmt::format("series_{}{}{}", series.specimen, series.specimen.empty() ? "" : "_",
                      lower_case(series.velocity_name)));
  }
  for (const BenderResult& result : test.results) {
    if (result.record)
      write(bender_record_figure(result), "record_" + fs::path(result.name).replace_extension().string());
  }
}

}  // namespace

std::string bender_reading_table(const BenderTest& test) { return reading_table(test, {}); }

void write_bender_results(const BenderTest& test, const fs::path& folder,
                          const std::vector<std::string>& figure_formats) {
  for (const std::string& format : figure_formats) {
    if (format != "svg" && format != "png" && format != "pdf")
      throw InputError("", "", fmt::format("{} is not a format for figures", in_quotes(format)),
                       "Give svg, png or pdf");
  }
  const std::string readings = reading_table(test, detail::read_manual_readings(folder));
  // An old copy beside a new table would make every row look edited.
  fs::remove(folder / detail::written_readings_file);
  write_file(folder / detail::readings_file, readings);
  write_file(folder / detail::written_readings_file, readings);
  if (test.stages.empty()) {
    fs::remove(folder / detail::stages_file);
  } else {
    write_file(folder / detail::stages_file, bender_stage_table(test));
  }
  write_figures(test, folder / "figures", figure_formats);
}

}  // namespace stratawave
