#include "stratawave/laboratory/bender/bender_report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stratawave/core/error.hpp"
#include "stratawave/core/version.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/document/document.hpp"
#include "stratawave/formats/checksum.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/laboratory/bender/bender_output.hpp"
#include "stratawave/numerics/spread.hpp"

namespace stratawave {
namespace {

constexpr std::size_t most_records_drawn = 12;

ReportCell cell_of(std::optional<double> value, double scale = 1.0, int digits = 3) {
  return {value ? format_number(*value * scale, digits) : "–"};
}

std::vector<ReportCell> reading_row(const BenderResult& result) {
  const BenderValue& best = result.by(BenderMethod::best);
  std::vector<ReportCell> row{{shown_name(result.name)},
                              {result.conditions.wave == BodyWave::s ? "S" : "P"},
                              cell_of(result.conditions.stress, 1e-3),
                              cell_of(best.time, 1e6),
                              cell_of(best.velocity),
                              cell_of(best.modulus, 1e-6),
                              {result.spread ? fmt::format("{:.1f}", 100.0 * *result.spread) : "–"}};
  if (best.origin == Origin::manual) row[3].detail = best.time ? "manual" : "rejected";
  if (!result.is_settled()) row[3].detail = result.error.empty() ? "no arrival" : "not read";
  if (best.velocity && best.relative_error)
    row[4].detail = "± " + format_number(*best.velocity * *best.relative_error, 1);
  return row;
}

ReportTable reading_table(const BenderTest& test) {
  ReportTable table{
      "The best reading of each record.",
      {{"Record"},
       {"Wave"},
       {"p′", "kPa"},
       {"Travel time", "µs"},
       {"Velocity", "m/s"},
       {"Modulus", "MPa"},
       {"Spread", "%"}},
      {},
      2,
      typeset("± one standard deviation. The modulus is G0 for an S wave and the constrained modulus for a P "
              "wave, and needs a density. The spread is the range of the four methods; bender.csv has each.")};
  for (const BenderResult& result : test.results) table.rows.push_back(reading_row(result));
  return table;
}

ReportTable stage_table(const BenderTest& test) {
  ReportTable table{"Small-strain drained moduli of each stage.", {{"Specimen"}, {"Stage"}, {"p′", "kPa"}}, {}, 2};
  for (const char* symbol : {"Gvh", "Ghh", "E'v", "E'h"}) table.headings.push_back({typeset(symbol), "MPa"});
  table.headings.insert(table.headings.end(),
                        {{"Method"}, {typeset("E'v"), "calibr., MPa"}, {typeset("E'h"), "calibr., MPa"}});
  for (const auto& [conditions, velocities, moduli] : test.stages) {
    const ElasticConstants drained = moduli.drained();
    ReportCell ghh = cell_of(drained.ghh, 1e-6);
    if (!velocities.vsh) ghh = {ghh.text + "*", "", true};
    table.rows.push_back({{conditions.specimen.empty() ? "–" : shown_name(conditions.specimen)},
                          {conditions.stage.empty() ? "–" : shown_name(conditions.stage)},
                          cell_of(conditions.stress, 1e-3),
                          cell_of(drained.gvh, 1e-6),
                          ghh,
                          cell_of(drained.ev, 1e-6),
                          cell_of(drained.eh, 1e-6),
                          {std::string(name_of(moduli.method))},
                          cell_of(moduli.calibrated.ev, 1e-6),
                          cell_of(moduli.calibrated.eh, 1e-6)});
    if (!velocities.vsh) table.note = "* Assumed, not measured. ";
  }
  table.note +=
      "The published drained moduli (‘bound’) are an upper bound; the calibrated estimate stands beside them.";
  return table;
}

ReportBlocks results_of(const BenderTest& test) {
  const auto read = std::ranges::count_if(
      test.results, [](auto& result) { return result.by(BenderMethod::best).velocity.has_value(); });
  ReportList facts{{fmt::format("{} of {} gave a velocity.", read, counted(test.results.size(), "record"))}};
  for (const BenderSeries& series : test.series) {
    if (!series.trend) continue;
    facts.items.push_back(fmt::format("{}{} = {:.0f} m/s × {}, with R² = {:.3f}.",
                                      series.specimen.empty() ? "" : shown_name(series.specimen) + ": ",
                                      subscripted("V", series.velocity_name), series.trend->law.factor,
                                      superscripted("(p′/100 kPa)", fmt::format("{:.2f}", series.trend->law.exponent)),
                                      series.trend->quality.r_squared));
  }
  ReportBlocks blocks{ReportHeading{1, "Results"}, facts, reading_table(test)};
  if (!test.stages.empty()) blocks.emplace_back(stage_table(test));
  if (auto figure = bender_stiffness_figure(test)) {
    blocks.emplace_back(ReportFigure{"", std::move(*figure), "The best readings against the effective stress."});
  }
  return blocks;
}

ReportBlocks evidence_of(const BenderTest& test) {
  ReportBlocks blocks{ReportHeading{1, "Evidence"}};
  for (const BenderSeries& series : test.series) {
    if (series.members.size() < 2) continue;
    blocks.emplace_back(ReportFigure{"", bender_series_figure(test, series),
                                     "A series of records with their picks, and the velocity by each method."});
  }
  std::vector<const BenderResult*> records;
  for (const BenderResult& result : test.results) {
    if (result.record) records.push_back(&result);
  }
  if (records.empty()) blocks.emplace_back(missing("No record could be read, so there is nothing to draw."));
  if (records.size() > most_records_drawn) {
    blocks.emplace_back(ReportParagraph{
        fmt::format("{} of the {} records follow; figures/ holds them all.", most_records_drawn, records.size())});
  }
  for (const BenderResult* result : spread_among(records, most_records_drawn)) {
    blocks.emplace_back(
        ReportFigure{"", bender_record_figure(*result),
                     shown_name(result->name) + ": the pulse, the received wave and each method's reading."});
  }
  return blocks;
}

ReportBlocks method_of(const BenderRequest& request, const BenderTest& test) {
  ReportTable conditions{"What was given for each record.",
                         {{"Record"}, {"Path", "mm"}, {"Delay", "µs"}, {"Density", "kg/m³"}}};
  for (const BenderResult& result : test.results) {
    conditions.rows.push_back({{shown_name(result.name)},
                               cell_of(result.conditions.length, 1e3, 5),
                               cell_of(result.conditions.delay, 1e6),
                               cell_of(result.conditions.density, 1.0, 4)});
  }
  ReportTable inputs{"The files that were named to the program.", {{"File"}, {"SHA-256"}}, {}, 2};
  for (const auto* files : {&request.files, &request.tip_to_tip}) {
    for (const std::filesystem::path& file : *files) {
      std::vector<ReportCell>& row = inputs.rows.emplace_back(1, ReportCell{shown_name(file.filename().string())});
      try {
        row.push_back({sha256_of(read_file(file))});
      } catch (const InputError&) {
        row.push_back({"could not be read", "", true});
      }
    }
  }
  return {
      ReportHeading{1, "Method"},
      ReportParagraph{fmt::format(
          "The travel time of one swing of the received wave is read in four ways: first arrival (point C of Lee and "
          "Santamarina 2005), peak to peak, cross-correlation (Viggiani and Atkinson 1995) and cross-spectrum. The "
          "best reading is the first arrival, drawn towards the cross-correlation as far as the wave has kept the "
          "pulse's shape; a manual reading replaces it. The velocity is the path from tip to tip over that time, "
          "less the system delay, and the modulus is ρV². Made by stratawave {}.",
          version())},
      conditions, inputs};
}

}  // namespace

void write_bender_report(const std::filesystem::path& folder, const BenderRequest& request, const BenderTest& test,
                         const Diagnostics& findings) {
  const std::string title = "Bender-element test";
  Diagnostics all = findings;
  for (const BenderResult& result : test.results) {
    if (!result.error.empty()) all.warn("unread", result.error);
  }
  write_report(folder, title, [&](const ReportSink& add) {
    add({ReportHeading{0, title}, ReportParagraph{"Date of report: " + report_date()}});
    add(results_of(test));
    add({ReportHeading{1, "Assumptions and warnings"}});
    add(caveats(all));
    add(evidence_of(test));
    add(method_of(request, test));
  });
}

}  // namespace stratawave
