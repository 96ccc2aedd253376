#include "stratawave/laboratory/soil/fit_report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stratawave/core/wording.hpp"
#include "stratawave/formats/exchange/soil_parameter_file.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/laboratory/soil/detail/triaxial_panels.hpp"

namespace stratawave {
namespace {

using detail::TriaxialView;
using Records = std::span<const TriaxialRecord>;

void add_row(CsvWriter& csv, const NamedEstimate& figure) {
  const std::optional<Interval>& interval = figure.estimate.interval;
  csv.text(figure.name).number(figure.estimate.value, 4).number(figure.estimate.standard_error, 2);
  csv.number(interval ? std::optional(interval->p05) : std::nullopt, 4);
  csv.number(interval ? std::optional(interval->p95) : std::nullopt, 4).end_row();
}

/// Adds the table of the figures, and the file of those that are parameters.
void add_parameters(SoilReport& report, SoilParameters parameters) {
  CsvWriter csv({"parameter", "value", "standard_error", "p05", "p95"});
  std::map<std::string, std::string> remarks;
  for (const auto& [name, figure] : report.figures) {
    const std::optional<Interval>& interval = figure.interval;
    add_row(csv, {name, figure});
    // The file holds one form of each parameter, so that it stays consistent when it is edited.
    if (name.ends_with("_index") || name == "critical_state_ratio") continue;
    parameters.numbers[name] = figure.value;
    remarks[name] = interval
                        ? fmt::format("90%: {} to {}", format_number(interval->p05, 3), format_number(interval->p95, 3))
                        : "not fitted";
  }
  std::vector<std::string> names;
  names.reserve(report.tests.size());
  for (const SoilTestFigures& test : report.tests) names.push_back(test.name);
  std::vector<std::string> heading{
      fmt::format("From `stratawave fit {}` on {}.", report.model, list_in_words(names, 10)), report.summary.back()};
  for (const Diagnostic& warning : report.diagnostics.warnings) heading.push_back("Warning: " + warning.message);
  report.table = csv.str();
  report.files["parameters.toml"] = format_soil_parameters(parameters, heading, remarks);
}

std::vector<ElementState> measured_states(const TriaxialRecord& record) {
  std::vector<ElementState> states;
  for (std::size_t i = 0; i < record.deviator.size(); ++i) {
    states.push_back({record.axial_strain[i], record.mean_stress[i], record.deviator[i]});
    if (!record.volumetric_strain.empty()) states.back().volumetric_strain = record.volumetric_strain[i];
  }
  return states;
}

Panel comparison(const TriaxialView& view, const TriaxialFit& fit, Records records, bool labelled) {
  Panel panel = view.panel();
  std::vector<PlotLayer> models;
  for (std::size_t i = 0; i < records.size(); ++i) {
    PlotLine measured = view.line(measured_states(records[i]), palette_colour(i).with_opacity(0.55));
    measured.width = 2.2;
    PlotLine model = view.line(fit.tests[i].model, colours::black);
    model.width = 0.8;
    if (labelled) {
      measured.label = fmt::format("{:.0f} kPa", fit.tests[i].initial_stress / 1e3);
      model.label = "Model";
    }
    panel.layers.emplace_back(std::move(measured));
    models.emplace_back(std::move(model));
  }
  panel.layers.insert(panel.layers.end(), models.begin(), models.end());
  return panel;
}

std::string curves_of(const TriaxialFit& fit, Records records) {
  CsvWriter csv({"test", "axial_strain", "deviator_kpa", "model_deviator_kpa", "mean_effective_stress_kpa",
                 "model_mean_effective_stress_kpa", "volumetric_strain", "model_volumetric_strain"});
  for (std::size_t t = 0; t < records.size(); ++t) {
    const std::vector<ElementState> states = measured_states(records[t]);
    for (std::size_t i = 0; i < fit.tests[t].readings.size(); ++i) {
      const ElementState& measured = states[fit.tests[t].readings[i]];
      const ElementState& model = fit.tests[t].model[i];
      csv.text(records[t].name)
          .number(measured.axial_strain)
          .number(measured.deviator / 1e3)
          .number(model.deviator / 1e3);
      csv.number(measured.mean_stress / 1e3).number(model.mean_stress / 1e3);
      csv.number(measured.volumetric_strain).number(model.volumetric_strain).end_row();
    }
  }
  return csv.str();
}

SoilReport triaxial_report(const std::string& model, const std::string& title, const TriaxialFit& fit,
                           Records records) {
  SoilReport report{.name = "fit", .model = model, .figures = fit.estimates, .diagnostics = fit.diagnostics};
  report.figures.push_back({"rms_fraction", {fit.rms_fraction}});
  std::string misfit = fmt::format("The rms misfit is {:.1f}% of the peak deviator", 100.0 * fit.rms_fraction);
  if (fit.mean_stress_rms_fraction) {
    report.figures.push_back({"mean_stress_rms_fraction", {*fit.mean_stress_rms_fraction}});
    misfit += fmt::format(", and {:.1f}% of p'0 in the mean stress", 100.0 * *fit.mean_stress_rms_fraction);
  }
  if (fit.volumetric_rms) {
    report.figures.push_back({"volumetric_strain_rms", {*fit.volumetric_rms}});
    misfit += fmt::format(", and {:.2g}% of volumetric strain", 100.0 * *fit.volumetric_rms);
  }
  for (std::size_t i = 0; i < records.size(); ++i) {
    const FittedTriaxialTest& test = fit.tests[i];
    const double peak = records[i].deviator[records[i].peak()] / 1e3;
    report.tests.push_back({records[i].name,
                            {{"confining_stress_kpa", {test.initial_stress / 1e3}},
                             {"peak_deviator_kpa", {peak}},
                             {"rms_fraction", {test.rms_fraction}}}});
    report.summary.push_back(fmt::format("{}: {} from {:.0f} kPa, peak {:.0f} kPa, rms {:.1f}%", records[i].name,
                                         name_of(records[i].drainage), test.initial_stress / 1e3, peak,
                                         100.0 * test.rms_fraction));
  }
  report.summary.push_back(misfit + ".");
  report.files["curves.csv"] = curves_of(fit, records);

  report.figure = {.title = title,
                   .panels = {comparison(detail::deviator_view, fit, records, true)},
                   .width = 560.0,
                   .height = 300.0,
                   .note = report.summary.back()};
  if (fit.mean_stress_rms_fraction)
    report.figure.panels.push_back(comparison(detail::stress_path_view, fit, records, false));
  if (fit.volumetric_rms) report.figure.panels.push_back(comparison(detail::volume_view, fit, records, false));
  report.figure.columns = report.figure.panels.size();
  return report;
}

PlotLine line_over(const CompressionLine& line, double from, double to, const char* label, LineStyle style) {
  return {
      {from / 1e3, to / 1e3}, {line.void_ratio_at(from), line.void_ratio_at(to)}, label, colours::black, 0.9, style};
}

void draw_test(const OedometerRecord& record, const FittedOedometerTest& test, Colour colour, Panel& panel) {
  PlotLine path{.y = record.void_ratio, .colour = colour.with_opacity(0.5)};
  for (const double stress : record.stress) path.x.push_back(stress < least_oedometer_load ? 0.0 : stress / 1e3);
  panel.layers.emplace_back(path);
  panel.layers.emplace_back(PlotMarkers{.x = path.x, .y = path.y, .label = record.name, .colour = colour, .size = 3.5});
  const double start = test.preconsolidation.value_or(record.stress[test.virgin.readings.front()]);
  panel.layers.emplace_back(
      line_over(test.virgin, start, record.stress[test.virgin.readings.back()], "Virgin line, Cc", LineStyle::solid));
  for (const CompressionLine& line : test.swelling) {
    panel.layers.emplace_back(line_over(line, record.stress[line.readings.front()], record.stress[line.readings.back()],
                                        "Swelling lines, Cr", LineStyle::dashed));
  }
  if (!test.preconsolidation) return;
  const CompressionLine reloading{test.swelling.front().index, start, test.virgin.void_ratio_at(start)};
  const double first =
      *std::ranges::find_if(record.stress, [](double stress) { return stress >= least_oedometer_load; });
  panel.layers.emplace_back(line_over(reloading, first, start, "", LineStyle::dotted));
  panel.layers.emplace_back(
      PlotMarkers{{start / 1e3}, {reloading.void_ratio}, "Preconsolidation", colours::black, MarkerShape::diamond});
}

std::string values_in_words(const FittedOedometerTest& test) {
  std::string words = fmt::format("Cc {:.3g}", test.virgin.index);
  if (!test.swelling.empty()) words += fmt::format(", Cr {:.2g}", test.swelling.front().index);
  if (test.preconsolidation) words += fmt::format(", preconsolidation {:.0f} kPa", *test.preconsolidation / 1e3);
  return words;
}

std::string specimens_of(const std::vector<SoilTestFigures>& tests) {
  CsvWriter csv({"specimen", "parameter", "value", "standard_error", "p05", "p95"});
  for (const SoilTestFigures& test : tests) {
    for (const NamedEstimate& figure : test.figures) add_row(csv.text(test.name), figure);
  }
  return csv.str();
}

}  // namespace

SoilReport report_soil_fit(const HyperbolicFit& fit, Records records) {
  SoilReport report = triaxial_report("hyperbolic", "Duncan-Chang, fitted up to each peak", fit, records);
  const auto [least, most] = std::ranges::minmax_element(fit.tests, {}, &FittedTriaxialTest::initial_stress);
  add_parameters(report, {{{"least_tested_stress_kpa", least->initial_stress / 1e3},
                           {"greatest_tested_stress_kpa", most->initial_stress / 1e3}},
                          {{"model", "hyperbolic"}}});
  return report;
}

SoilReport report_soil_fit(const CamClayFit& fit, Records records) {
  SoilReport report = triaxial_report("cam-clay", "Modified Cam-Clay", fit, records);
  add_parameters(report, {.words = {{"model", "cam-clay"}}});
  return report;
}

SoilReport report_soil_fit(const OedometerFit& fit, std::span<const OedometerRecord> records) {
  SoilReport report{.name = "fit", .model = "oedometer", .figures = fit.estimates, .diagnostics = fit.diagnostics};
  report.figures.push_back({"void_ratio_rms", {fit.rms_void_ratio}});
  Panel panel{.x = {.label = "Vertical effective stress (kPa)", .log = true}, .y = {"Void ratio"}};
  CsvWriter csv({"test", "line", "vertical_effective_stress_kpa", "void_ratio", "model_void_ratio"});
  for (const FittedOedometerTest& test : fit.tests) {
    const OedometerRecord& record = records[test.record];
    report.tests.push_back({record.name, test.estimates});
    report.tests.back().figures.push_back({"void_ratio", {record.void_ratio.front()}});
    report.summary.push_back(fmt::format(
        "{}: Cc from {} between {:.4g} and {:.4g} kPa", record.name, counted(test.virgin.readings.size(), "reading"),
        record.stress[test.virgin.readings.front()] / 1e3, record.stress[test.virgin.readings.back()] / 1e3));
    if (fit.tests.size() > 1) report.summary.back() += "; " + values_in_words(test);
    draw_test(record, test, palette_colour(test.record), panel);
    const auto list = [&](const CompressionLine& line, const char* name) {
      for (const std::size_t i : line.readings) {
        csv.text(record.name).text(name).number(record.stress[i] / 1e3).number(record.void_ratio[i]);
        csv.number(line.void_ratio_at(record.stress[i])).end_row();
      }
    };
    list(test.virgin, "virgin");
    for (const CompressionLine& line : test.swelling) list(line, "swelling");
  }
  report.summary.push_back(fmt::format("The rms misfit of the lines is {:.2g} in void ratio.", fit.rms_void_ratio));
  report.files["curves.csv"] = csv.str();
  if (fit.tests.size() > 1) report.files["specimens.csv"] = specimens_of(report.tests);
  report.figure = {.title = "Oedometer test", .panels = {panel}, .note = report.summary.back()};
  add_parameters(report, {.words = {{"model", "cam-clay"}}});
  return report;
}

}  // namespace stratawave
