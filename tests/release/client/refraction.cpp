#include <algorithm>
#include <stratawave/refraction/interpretation.hpp>
#include <stratawave/refraction/layered.hpp>
#include <stratawave/refraction/section.hpp>
#include <stratawave/refraction/surface.hpp>
#include <stratawave/refraction/tomography.hpp>

#include "client.hpp"

using namespace stratawave;

namespace {

CLIENT_TEST(interpretation_declarations) {
  FIELDS(RefractionOptions, FIELD(layered, LayeredOptions), FIELD(tomography, TomographyOptions),
         FIELD(with_tomography, bool));
  FIELDS(Refraction, FIELD(layered, LayeredRefraction), FIELD(section, VelocitySection),
         FIELD(predicted, std::vector<double>), FIELD(rms, double), FIELD(diagnostics, Diagnostics));
  METHOD(Refraction, empty, bool() const);
  FIELDS(StationColumn, FIELD(velocity, DepthColumn), FIELD(uncertainty, DepthColumn), FIELD(resolved_depth, double),
         FIELD(water_table, std::optional<WaterTable>), FIELD(dry_depth, double));
  FUNCTION(interpret_refraction,
           Refraction(std::span<const FirstBreak>, const GroundSurface&, const RefractionOptions&));
  FUNCTION(column_between, StationColumn(const Refraction&, double, double));
}

CLIENT_TEST(layered_declarations) {
  FIELDS(LayeredOptions, FIELD(max_layers, int), FIELD(water_table, std::optional<double>));
  FIELDS(RefractionLayer, FIELD(top, double), FIELD(top_error, double), FIELD(top_slope, double),
         FIELD(velocity, double), FIELD(velocity_error, double), FIELD(base_velocity, double),
         FIELD(base_velocity_error, double), FIELD(exponent, double), FIELD(relief, std::vector<double>));
  FIELDS(WaterTable, FIELD(depth, double), FIELD(error, double), FIELD(given, bool), FIELD(may_be_rock, bool));
  FIELDS(ShotShift, FIELD(file, std::string), FIELD(source, double), FIELD(time, double));
  FIELDS(LayeredRefraction, FIELD(layers, std::vector<RefractionLayer>), FIELD(first_distance, double),
         FIELD(last_distance, double), FIELD(deepest_ray, double), FIELD(resolved_depth, double),
         FIELD(water_table, std::optional<WaterTable>), FIELD(dry_depth, double),
         FIELD(shot_shifts, std::vector<ShotShift>), FIELD(predicted, std::vector<double>), FIELD(rms, double),
         FIELD(misfit, double), FIELD(diagnostics, Diagnostics));
  METHOD(LayeredRefraction, empty, bool() const);
  METHOD(LayeredRefraction, top_at, double(std::size_t, double) const);
  METHOD(LayeredRefraction, velocity_at, double(double, double) const);
  METHOD(LayeredRefraction, column_at, DepthColumn(double) const);
  FUNCTION(fit_layered_refraction,
           LayeredRefraction(std::span<const FirstBreak>, const GroundSurface&, const LayeredOptions&));
}

CLIENT_TEST(section_declarations) {
  FIELDS(SectionGrid, FIELD(distances, std::vector<double>), FIELD(elevations, std::vector<double>),
         FIELD(rows, std::size_t), FIELD(boundary_row, std::size_t), FIELD(depths, std::vector<double>),
         FIELD(velocities, std::vector<double>));
  METHOD(SectionGrid, node, std::size_t(std::size_t, std::size_t) const);
  FIELDS(SectionCell, FIELD(distance, double), FIELD(depth, double), FIELD(elevation, double), FIELD(velocity, double),
         FIELD(coverage, double));
  ENUMERATORS(TomographyStop::not_run, TomographyStop::fitted_to_errors, TomographyStop::no_further_gain,
              TomographyStop::iteration_limit);
  FUNCTION(name_of, std::string_view(TomographyStop));
  FIELDS(VelocitySection, FIELD(grid, SectionGrid), FIELD(coverage, std::vector<double>),
         FIELD(predicted, std::vector<double>), FIELD(rms, double), FIELD(misfit, double), FIELD(smoothing, double),
         FIELD(iterations, int), FIELD(stop, TomographyStop), FIELD(diagnostics, Diagnostics));
  METHOD(VelocitySection, empty, bool() const);
  METHOD(VelocitySection, cells, std::vector<SectionCell>() const);
  METHOD(VelocitySection, velocity_at, std::optional<double>(double, double) const);
  METHOD(VelocitySection, boundary_at, std::optional<double>(double) const);
  FIELDS(RayPoint, FIELD(distance, double), FIELD(elevation, double));
  FIELDS(FirstArrivalRay, FIELD(time, double), FIELD(path, std::vector<RayPoint>));
  FUNCTION(trace_first_arrivals, std::vector<FirstArrivalRay>(const SectionGrid&, std::span<const FirstBreak>));
}

CLIENT_TEST(surface_declarations) {
  FIELDS(GroundSurface, FIELD(distances, std::vector<double>), FIELD(elevations, std::vector<double>));
  METHOD(GroundSurface, elevation_at, double(double) const);
  METHOD(GroundSurface, validate, void() const);
}

CLIENT_TEST(tomography_declarations) {
  FIELDS(TomographyOptions, FIELD(cell_width, double), FIELD(vertical_weight, double), FIELD(smoothing, double),
         FIELD(max_iterations, int));
  FUNCTION(invert_travel_times, VelocitySection(std::span<const FirstBreak>, const GroundSurface&,
                                                const LayeredRefraction&, const TomographyOptions&));
}

/// 4 m of 400 m/s over 1600 m/s.
std::vector<FirstBreak> two_layer_picks() {
  const double intercept = 8 * std::sqrt(1 / 400.0 / 400 - 1 / 1600.0 / 1600);
  std::vector<FirstBreak> picks;
  for (const double source : {-1.0, 11.0, 23.0, 35.0, 47.0}) {
    for (int channel = 1; channel <= 24; ++channel) {
      const double receiver = 2.0 * (channel - 1);
      const double offset = std::abs(receiver - source);
      picks.push_back({"", channel, source, receiver, Component::vertical,
                       std::min(offset / 400, intercept + offset / 1600), 5e-4});
    }
  }
  return picks;
}

CLIENT_TEST(two_layers_are_recovered) {
  const std::vector<FirstBreak> picks = two_layer_picks();
  const LayeredRefraction model = fit_layered_refraction(picks, {}, {.max_layers = 2});
  CHECK(!model.empty());
  CHECK_WITHIN(model.top_at(1, 23), 4, 0.05);
  CHECK_WITHIN(model.velocity_at(23, 1), 400, 0.05);
  CHECK_WITHIN(value_at(model.column_at(23), 5), 1600, 0.05);

  const VelocitySection section = invert_travel_times(picks, {}, model, {.max_iterations = 1});
  CHECK(!section.empty() && !section.cells().empty());
  CHECK_WITHIN(section.boundary_at(23).value(), 4, 0.1);
  CHECK_WITHIN(section.velocity_at(23, 0.5).value(), 400, 0.1);
  CHECK(section.grid.node(2, 1) == 2 * section.grid.rows + 1);
  CHECK_WITHIN(trace_first_arrivals(section.grid, picks).at(23).time, picks[23].time, 0.05);

  const Refraction whole = interpret_refraction(picks, {}, {.layered = {.max_layers = 2}, .with_tomography = false});
  CHECK(!whole.empty() && whole.section.empty());
  CHECK_WITHIN(column_between(whole, 10, 36).water_table.value().depth, 4, 0.05);
}

CLIENT_TEST(no_picks_give_no_model) {
  CHECK(fit_layered_refraction({}, {}).diagnostics.has("too_few_picks"));
  CHECK(invert_travel_times({}, {}, {}).diagnostics.has("no_tomography"));
  CHECK(interpret_refraction({}, {}).empty());
}

CLIENT_TEST(stops_keep_their_spellings) {
  CHECK(name_of(TomographyStop::not_run) == "not_run");
  CHECK(name_of(TomographyStop::fitted_to_errors) == "fitted_to_errors");
  CHECK(name_of(TomographyStop::no_further_gain) == "no_further_gain");
  CHECK(name_of(TomographyStop::iteration_limit) == "iteration_limit");
}

CLIENT_TEST(the_surface_is_linear_between_its_points) {
  CHECK_NEAR(GroundSurface({{0, 10}, {100, 102}}).elevation_at(5), 101);
  CHECK_THROWS(std::invalid_argument, GroundSurface{{0, 10}, {100}}.validate());
}

}  // namespace
