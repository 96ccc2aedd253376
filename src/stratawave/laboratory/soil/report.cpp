#include "stratawave/laboratory/soil/report.hpp"

#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/json.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/plot/render.hpp"

namespace stratawave {
namespace {

void put_figures(const std::vector<SoilEstimate>& figures, Json& object) {
  const auto put = [&](const std::string& name, std::optional<double> value, int digits) {
    if (const auto rounded = parse_number(value ? format_number(*value, digits) : "")) object[name] = *rounded;
  };
  for (const SoilEstimate& figure : figures) {
    put(figure.name, figure.value, 5);
    put(figure.name + "_standard_error", figure.standard_error, 2);
    put(figure.name + "_p05", figure.p05, 4);
    put(figure.name + "_p95", figure.p95, 4);
  }
}

}  // namespace

std::string format_soil_json(const SoilReport& report) {
  Json whole{{"model", report.model}};
  put_figures(report.figures, whole);
  for (const SoilTestFigures& test : report.tests) {
    put_figures(test.figures, whole["tests"].emplace_back(Json{{"name", test.name}}));
  }
  put_diagnostics(whole, report.diagnostics);
  return format_json(whole);
}

void write_soil_report(const SoilReport& report, const std::filesystem::path& folder) {
  for (const auto& [name, bytes] : report.files) write_file(folder / name, bytes);
  write_file(folder / (report.name + ".json"), format_soil_json(report));
  write_file(folder / (report.name + ".png"), render_png(report.figure));
  write_file(folder / (report.name + ".svg"), render_svg(report.figure));
}

}  // namespace stratawave
