#include "stratawave/laboratory/soil/report.hpp"

#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/json.hpp"
#include "stratawave/plot/render.hpp"

namespace stratawave {
namespace {

void put_figures(const std::vector<NamedEstimate>& figures, Json& object) {
  const auto put = [&](const std::string& name, std::optional<double> value, int digits) {
    if (const Json rounded = value ? json_number(*value, digits) : Json(); !rounded.is_null()) object[name] = rounded;
  };
  for (const auto& [key, figure] : figures) {
    put(key, figure.value, 5);
    put(key + "_standard_error", figure.standard_error, 2);
    if (!figure.interval) continue;
    put(key + "_p05", figure.interval->p05, 4);
    put(key + "_p95", figure.interval->p95, 4);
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
