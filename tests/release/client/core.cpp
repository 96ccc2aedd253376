#include <stratawave/core/depth_column.hpp>
#include <stratawave/core/diagnostics.hpp>
#include <stratawave/core/error.hpp>
#include <stratawave/core/gather.hpp>
#include <stratawave/core/layered_model.hpp>
#include <stratawave/core/parallel.hpp>
#include <stratawave/core/picks.hpp>
#include <stratawave/core/version.hpp>

#include "client.hpp"

using namespace stratawave;

namespace {

CLIENT_TEST(depth_column_declarations) {
  FIELDS(DepthStep, FIELD(top, double), FIELD(value, double));
  ALIAS(DepthColumn, std::vector<DepthStep>);
  FUNCTION(value_at, double(const DepthColumn&, double));
  FUNCTION(harmonic_mean, double(const DepthColumn&, double, double));
}

CLIENT_TEST(diagnostics_declarations) {
  FIELDS(Diagnostic, FIELD(code, std::string), FIELD(message, std::string));
  static_assert(std::equality_comparable<Diagnostic>);
  FIELDS(Diagnostics, FIELD(assumptions, std::vector<Diagnostic>), FIELD(warnings, std::vector<Diagnostic>));
  METHOD(Diagnostics, assume, void(std::string, std::string));
  METHOD(Diagnostics, warn, void(std::string, std::string));
  METHOD(Diagnostics, append, void(const Diagnostics&, std::string_view));
  METHOD(Diagnostics, has, bool(std::string_view) const);
}

CLIENT_TEST(error_declarations) { FUNCTION(require, void(bool, const char*)); }

CLIENT_TEST(gather_declarations) {
  ENUMERATORS(Component::vertical, Component::transverse);
  FUNCTION(name_of, std::string_view(Component));
  FIELDS(Trace, FIELD(channel, int), FIELD(receiver, double), FIELD(samples, std::vector<double>));
  FIELDS(Gather, FIELD(name, std::string), FIELD(component, Component), FIELD(source, double),
         FIELD(sample_interval, double), FIELD(first_sample, double), FIELD(has_time_zero, bool),
         FIELD(traces, std::vector<Trace>));
  METHOD(Gather, sample_count, std::size_t() const);
  METHOD(Gather, time_of, double(double) const);
  METHOD(Gather, index_of, double(double) const);
  METHOD(Gather, offset_of, double(const Trace&) const);
  FUNCTION(traces_by_receiver, std::vector<const Trace*>(const Gather&));
}

CLIENT_TEST(layered_model_declarations) {
  FIELDS(VtiStiffness, FIELD(c11, double), FIELD(c33, double), FIELD(c13, double), FIELD(c44, double),
         FIELD(c66, double));
  METHOD(VtiStiffness, is_positive_definite, bool() const);
  FIELDS(ElasticLayer, FIELD(thickness, double), FIELD(density, double), FIELD(stiffness, VtiStiffness));
  ALIAS(LayeredModel, std::vector<ElasticLayer>);
  FUNCTION(isotropic_layer, ElasticLayer(double, double, double, double));
}

CLIENT_TEST(parallel_declarations) {
  FUNCTION(parallel_for, void(std::size_t, const std::function<void(std::size_t)>&));
  FUNCTION(with_threads, void(int, const std::function<void()>&));
}

CLIENT_TEST(picks_declarations) {
  ENUMERATORS(Origin::automatic, Origin::manual, Origin::imported);
  ENUMERATORS(Wave::rayleigh, Wave::love);
  FUNCTION(name_of, std::string_view(Origin));
  FUNCTION(name_of, std::string_view(Wave));
  FUNCTION(wave_on, Wave(Component));
  FIELDS(FirstBreak, FIELD(file, std::string), FIELD(channel, int), FIELD(source, double), FIELD(receiver, double),
         FIELD(component, Component), FIELD(time, double), FIELD(error, double), FIELD(origin, Origin));
  FIELDS(DispersionPick, FIELD(station, double), FIELD(wave, Wave), FIELD(mode, int), FIELD(frequency, double),
         FIELD(velocity, double), FIELD(error, double), FIELD(origin, Origin));
  METHOD(DispersionPick, wavelength, double() const);
}

CLIENT_TEST(version_declarations) { FUNCTION(version, std::string_view()); }

CLIENT_TEST(columns_give_values_and_travel_time_averages) {
  const DepthColumn column{{0, 100}, {.top = 10, .value = 300}};
  CHECK(value_at(column, 10) == 300);
  CHECK_NEAR(harmonic_mean(column, 0, 20), 150);
}

CLIENT_TEST(diagnostics_keep_repeats_once) {
  Diagnostics found;
  found.assume("density", "Assumed.");
  found.warn("noise", "Noisy.");
  Diagnostics all;
  all.append(found);
  all.append(found);
  CHECK(all.has("density") && !all.has("other"));
  CHECK(all.warnings == std::vector<Diagnostic>{{"noise", "Noisy."}});
  all.append(found, "Station 24 m");
  CHECK(all.warnings.back().message.starts_with("Station 24 m"));
}

CLIENT_TEST(errors_are_standard_exceptions) {
  const InputError error("a.csv", "row 2", "it is empty", "Fill it");
  const std::runtime_error& base = error;
  CHECK(std::string(base.what()) == "a.csv: row 2: it is empty. Fill it.");
  require(true, "holds");
  CHECK_THROWS(std::invalid_argument, require(false, "fails"));
}

CLIENT_TEST(gathers_know_their_time_axis_and_order) {
  const Gather gather{"a.sg2", Component::transverse, -4, 0.5, -1, true, {{1, 6, {0, 0, 0}}, {2, 2, {0, 0, 0}}}};
  CHECK(gather.sample_count() == 3 && gather.time_of(4) == 1 && gather.index_of(1) == 4);
  CHECK(gather.offset_of(gather.traces[0]) == 10);
  CHECK(traces_by_receiver(gather).front()->channel == 2);
  CHECK(Gather().has_time_zero && Gather().component == Component::vertical);
  CHECK(name_of(Component::vertical) == "vertical" && name_of(Component::transverse) == "transverse");
}

CLIENT_TEST(isotropic_layers_have_lames_constants) {
  const ElasticLayer layer = isotropic_layer(2, 400, 200, 2000);
  CHECK(layer.thickness == 2 && layer.density == 2000 && layer.stiffness.is_positive_definite());
  CHECK_NEAR(layer.stiffness.c11, 320e6);
  CHECK_NEAR(layer.stiffness.c13, 160e6);
  CHECK_NEAR(layer.stiffness.c66, 80e6);
}

CLIENT_TEST(parallel_loops_visit_every_index) {
  std::vector<std::size_t> squares(4);
  with_threads(2, [&] { parallel_for(squares.size(), [&](std::size_t i) { squares[i] = i * i; }); });
  CHECK(squares == std::vector<std::size_t>{0, 1, 4, 9});
}

CLIENT_TEST(picks_keep_their_spellings) {
  static_assert(wave_on(Component::vertical) == Wave::rayleigh && wave_on(Component::transverse) == Wave::love);
  CHECK(name_of(Origin::automatic) == "auto" && name_of(Origin::manual) == "manual");
  CHECK(name_of(Origin::imported) == "imported");
  CHECK(name_of(Wave::rayleigh) == "rayleigh" && name_of(Wave::love) == "love");
  const DispersionPick pick{.frequency = 20, .velocity = 200};
  CHECK(pick.wavelength() == 10 && pick.wave == Wave::rayleigh && pick.mode == 0 && pick.origin == Origin::automatic);
}

CLIENT_TEST(the_version_has_three_parts) { CHECK(version().find('.') < version().rfind('.')); }

}  // namespace
