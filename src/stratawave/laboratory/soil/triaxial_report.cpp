#include "stratawave/laboratory/soil/triaxial_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/laboratory/soil/detail/triaxial_panels.hpp"

namespace stratawave {
namespace {

using detail::TriaxialView;

std::string table_of(const ElementTest& test) {
  CsvWriter csv({"axial_strain", "shear_strain", "volumetric_strain", "mean_effective_stress_kpa", "deviator_kpa",
                 "excess_pore_pressure_kpa", "preconsolidation_kpa", "void_ratio", "phase"});
  for (const ElementState& state : test.states) {
    csv.decimals(state.axial_strain, 9).decimals(state.shear_strain(), 9).decimals(state.volumetric_strain, 9);
    csv.number(state.mean_stress / 1e3).number(state.deviator / 1e3).decimals(state.excess_pore_pressure / 1e3, 4);
    csv.number(state.preconsolidation.value_or(std::nan("")) / 1e3).number(state.void_ratio);
    csv.text(name_of(state.phase)).end_row();
  }
  return csv.str();
}

void add_state(const std::string& name, const ElementState& state, Drainage drainage, SoilReport& report) {
  report.figures.push_back({name + "_mean_effective_stress_kpa", {state.mean_stress / 1e3}});
  report.figures.push_back({name + "_deviator_kpa", {state.deviator / 1e3}});
  std::string words =
      fmt::format("At {}: p' = {:.2f} kPa, q = {:.2f} kPa", name, state.mean_stress / 1e3, state.deviator / 1e3);
  if (drainage == Drainage::undrained) {
    report.figures.push_back({name + "_excess_pore_pressure_kpa", {state.excess_pore_pressure / 1e3}});
    words += fmt::format(", excess pore pressure {:.2f} kPa", state.excess_pore_pressure / 1e3);
  } else if (state.volumetric_strain) {
    report.figures.push_back({name + "_volumetric_strain", {*state.volumetric_strain}});
  }
  if (std::isfinite(state.axial_strain)) {
    report.figures.push_back({name + "_axial_strain", {state.axial_strain}});
    words += fmt::format(", axial strain {:.3g}%", 100.0 * state.axial_strain);
  }
  report.summary.push_back(words);
}

/// The view of the test, with its yield and failure states.
Panel panel_of(const TriaxialView& view, const ElementTest& test, bool labelled = false) {
  Panel panel = view.panel();
  panel.layers.emplace_back(view.line(test.states, colours::blue));
  const auto mark = [&](const std::optional<ElementState>& state, const char* label, Colour colour, MarkerShape shape) {
    if (!state || (std::isfinite(state->axial_strain) && state->phase == ElementPhase::failure &&
                   state->axial_strain > test.states.back().axial_strain)) {
      return;
    }
    const PlotLine point = view.line({*state}, colour);
    if (std::isfinite(point.x[0]))
      panel.layers.emplace_back(PlotMarkers{point.x, point.y, labelled ? label : "", colour, shape});
  };
  mark(test.yield, "Yield", colours::green, MarkerShape::circle);
  mark(test.failure, "Failure", colours::vermilion, MarkerShape::square);
  return panel;
}

SoilReport report_of(const std::string& model, const ElementTest& test, Drainage drainage) {
  SoilReport report{.name = "triaxial", .model = model, .table = table_of(test), .diagnostics = test.diagnostics};
  report.files["triaxial.csv"] = report.table;
  if (test.yield) add_state("yield", *test.yield, drainage, report);
  if (test.failure) add_state("failure", *test.failure, drainage, report);
  return report;
}

PlotLine ellipse_of(double ratio, double preconsolidation, const char* label, LineStyle style) {
  PlotLine line{.label = label, .colour = colours::grey, .width = 0.8, .style = style};
  for (int i = 0; i <= 90; ++i) {
    const double angle = std::acos(-1.0) * i / 90.0;
    line.x.push_back(0.5 * preconsolidation * (1.0 - std::cos(angle)) / 1e3);
    line.y.push_back(0.5 * preconsolidation * ratio * std::sin(angle) / 1e3);
  }
  return line;
}

Figure clay_figure(const CamClay& clay, const ClaySpecimen& specimen, const StressPath& path, const ElementTest& test) {
  const bool extension = path.direction == ShearDirection::extension;
  const double ratio = critical_state_ratio(clay.friction_angle_deg, path.direction) * (extension ? -1.0 : 1.0);
  const double last = *test.states.back().preconsolidation;
  const double reach = 0.65 * std::max(last, specimen.preconsolidation) / 1e3;
  Panel stresses = panel_of(detail::stress_path_view, test);
  stresses.layers.insert(
      stresses.layers.begin(),
      {ellipse_of(ratio, specimen.preconsolidation, "First yield surface", LineStyle::solid),
       ellipse_of(ratio, last, "Last yield surface", LineStyle::dotted),
       PlotLine{{0.0, reach}, {0.0, ratio * reach}, "Critical state line", colours::black, 0.8, LineStyle::dashed}});

  Panel voids = panel_of(detail::void_ratio_view, test, true);
  const auto [least, most] = std::ranges::minmax(test.states, {}, &ElementState::mean_stress);
  PlotLine critical{.label = "Critical state line", .colour = colours::black, .width = 0.8, .style = LineStyle::dashed};
  for (int i = 0; i <= 40; ++i) {
    critical.x.push_back(std::lerp(0.8 * least.mean_stress, 1.2 * most.mean_stress, i / 40.0) / 1e3);
    critical.y.push_back(critical_void_ratio(clay, specimen) - clay.lambda * std::log(critical.x.back()));
  }
  voids.layers.insert(voids.layers.begin(), critical);
  return {
      .title = fmt::format("Modified Cam-Clay: {} {} from {:g} kPa", name_of(path.drainage),
                           extension ? "extension" : "compression", specimen.mean_stress / 1e3),
      .panels = {panel_of(detail::deviator_view, test), stresses,
                 panel_of(path.drainage == Drainage::drained ? detail::volume_view : detail::pore_pressure_view, test),
                 voids},
      .columns = 2,
      .height = 420.0};
}

double preconsolidation_of(const SoilParameters& parameters, const TriaxialRequest& request, const CamClay& clay,
                           Diagnostics& diagnostics) {
  if (request.overconsolidation_ratio) return *request.overconsolidation_ratio * request.initial_stress;
  if (const auto given = parameters.number("preconsolidation_kpa")) return *given * 1e3;
  if (const auto vertical = parameters.number("vertical_preconsolidation_kpa")) {
    const double mean = mean_stress_at_rest(*vertical, earth_pressure_at_rest(clay.friction_angle_deg));
    diagnostics.assume("preconsolidation",
                       fmt::format("p'c was taken as {:.4g} kPa, the mean stress under the vertical "
                                   "preconsolidation stress with K0 = 1 - sin phi.",
                                   mean));
    return mean * 1e3;
  }
  diagnostics.assume("preconsolidation", "The soil was taken as normally consolidated.");
  return request.initial_stress;
}

SoilReport report_cam_clay(const SoilParameters& parameters, const TriaxialRequest& request) {
  require(request.suction == 0.0 && request.unload_at.empty(), "suction and unloading need the hyperbolic model");
  Diagnostics assumed;
  const CamClay clay = cam_clay_of(parameters, assumed);
  require(parameters.numbers.contains("void_ratio"), "the parameter `void_ratio` is missing");
  const ClaySpecimen specimen{request.initial_stress, preconsolidation_of(parameters, request, clay, assumed),
                              *parameters.number("void_ratio")};
  const ElementTest test = simulate_cam_clay(clay, specimen, request.path, request.steps);
  SoilReport report = report_of("cam-clay", test, request.path.drainage);
  report.diagnostics.append(assumed);
  const double ratio = critical_state_ratio(clay.friction_angle_deg, request.path.direction);
  const double modulus = initial_shear_modulus(clay, specimen) / 1e6;
  const double gamma = critical_void_ratio(clay, specimen);
  const double strength =
      undrained_strength(clay, specimen.mean_stress, specimen.preconsolidation, request.path.direction) / 1e3;
  report.figures.insert(report.figures.begin(), {{"critical_state_ratio", {ratio}},
                                                 {"critical_void_ratio", {gamma}},
                                                 {"shear_modulus_mpa", {modulus}},
                                                 {"undrained_strength_kpa", {strength}}});
  report.summary.insert(
      report.summary.begin(),
      fmt::format("M = {:.4f}, void ratio of the critical state at 1 kPa {:.3f}, G = {:.4g} MPa, su = {:.2f} kPa",
                  ratio, gamma, modulus, strength));
  report.figure = clay_figure(clay, specimen, request.path, test);
  return report;
}

void add_state_surface(const StateSurface& surface, const TriaxialRequest& request, SoilReport& report) {
  const double stress = request.initial_stress;
  report.figures.push_back({"bulk_modulus_mpa", {surface.bulk_modulus(stress, request.suction) / 1e6}});
  if (request.suction <= 0.0 || surface.suction_weight == 0.0) return;
  const double wetting = surface.volumetric_strain(stress, request.suction, stress, 0.0);
  report.figures.push_back({"suction_modulus_mpa", {surface.suction_modulus(stress, request.suction) / 1e6}});
  report.figures.push_back({"wetting_volumetric_strain", {wetting}});
  report.summary.push_back(fmt::format("Wetted to no suction before shearing, the soil would {} by {:.3g}%",
                                       wetting > 0.0 ? "collapse" : "swell", 100.0 * std::abs(wetting)));
}

SoilReport report_hyperbolic(const SoilParameters& parameters, const TriaxialRequest& request) {
  const StressPath& path = request.path;
  require(path.drainage == Drainage::drained && path.direction == ShearDirection::compression && path.slope == 3.0 &&
              !request.overconsolidation_ratio,
          "the hyperbolic model is for drained compression at constant cell pressure, with no stress history; other "
          "tests need Cam-Clay");
  Diagnostics assumed;
  const DuncanChang soil = duncan_chang_of(parameters, assumed);
  const double stress = request.initial_stress;
  const ElementTest test =
      simulate_duncan_chang(soil, {stress, request.suction, request.unload_at, request.unload_to}, request.steps);
  SoilReport report = report_of("hyperbolic", test, Drainage::drained);
  report.diagnostics.append(assumed);
  if (stress < 0.5e3 * parameters.number("least_tested_stress_kpa").value_or(0.0) ||
      stress > 2e3 * parameters.number("greatest_tested_stress_kpa").value_or(HUGE_VAL)) {
    report.diagnostics.warn("outside_tested_stress",
                            "The stress is far from those of the tests behind the parameters.");
  }
  const Hyperbola curve = soil.hyperbola(stress, request.suction);
  const double half = curve.secant_modulus(curve.strain_at_level(0.5)) / 1e6;
  report.figures.push_back({"initial_modulus_mpa", {curve.initial_modulus / 1e6}});
  report.figures.push_back({"secant_modulus_50_mpa", {half}});
  report.summary.insert(report.summary.begin(),
                        fmt::format("Ei = {:.4g} MPa, E50 = {:.4g} MPa", curve.initial_modulus / 1e6, half));
  if (soil.unloading_modulus_number) {
    report.figures.push_back({"unloading_modulus_mpa", {soil.unloading_modulus(stress, request.suction) / 1e6}});
  }
  if (soil.volume && soil.volume->law == VolumeLaw::duncan1980)
    add_state_surface(soil.volume->surface, request, report);

  report.figure = {.title = fmt::format("Duncan-Chang: drained compression at {:g} kPa", stress / 1e3),
                   .panels = {panel_of(detail::deviator_view, test, true)},
                   .height = 240.0};
  if (request.suction > 0.0) report.figure.title += fmt::format(", suction {:g} kPa", request.suction / 1e3);
  if (soil.volume) report.figure.panels.push_back(panel_of(detail::volume_view, test));
  report.figure.columns = report.figure.panels.size();
  return report;
}

}  // namespace

SoilReport report_triaxial_test(const SoilParameters& parameters, const TriaxialRequest& request) {
  const auto named = parameters.words.find("model");
  bool hyperbolic = parameters.numbers.contains("modulus_number");
  if (named != parameters.words.end()) {
    hyperbolic = named->second == "hyperbolic";
  } else {
    require(hyperbolic != parameters.numbers.contains("lambda"),
            "the model is not clear: Cam-Clay has `lambda`, the hyperbolic model has `modulus_number`, and `model` "
            "chooses between them");
  }
  return hyperbolic ? report_hyperbolic(parameters, request) : report_cam_clay(parameters, request);
}

}  // namespace stratawave
