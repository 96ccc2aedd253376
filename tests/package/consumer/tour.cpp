// Uses the laboratory and the results through the installed headers alone: tour EXAMPLES OUTPUT_OF_A_RUN
#include <cmath>
#include <cstdio>
#include <stratawave/bender/reading.hpp>
#include <stratawave/design/design.hpp>
#include <stratawave/formats/oscilloscope.hpp>
#include <stratawave/results/line_results.hpp>
#include <stratawave/soil/fits/cam_clay_fit.hpp>
#include <stratawave/soil/fits/hyperbolic_fit.hpp>
#include <stratawave/soil/fits/oedometer.hpp>

using namespace stratawave;

namespace {

BenderRecord bender_record_in(const std::filesystem::path& file) {
  const ScopeRecord scope = read_oscilloscope(file);
  const std::vector channels{scope.channels.at(0).volts, scope.channels.at(1).volts};
  const BenderChannels found = recognise_bender_channels(channels);
  return {channels[found.transmitter], channels[found.receiver], scope.sample_interval, scope.first_sample};
}

double bender_velocity(const std::filesystem::path& folder) {
  const SystemDelay delay = measure_system_delay(bender_record_in(folder / "tip_to_tip.csv"));
  const CleanBenderRecord record = clean_bender_record(bender_record_in(folder / "sv_050kpa.csv"));
  const BenderReading reading = read_bender_record(record, {.polarity = delay.polarity});
  return 0.1938 / (reading.by(BenderMethod::best).value().time - delay.time);
}

TriaxialRecord triaxial_record_of(const ElementTest& test) {
  TriaxialRecord record{.name = "simulated", .void_ratio = 1.0};
  for (const ElementState& state : test.states) {
    record.axial_strain.push_back(state.axial_strain);
    record.deviator.push_back(state.deviator);
    record.mean_stress.push_back(state.mean_stress);
  }
  return record;
}

double hyperbolic_modulus_number() {
  const DuncanChang sand{400.0, 0.5, 0.8, {36.0}};
  const std::vector tests{triaxial_record_of(simulate_duncan_chang(sand, {.confining_stress = 100e3}))};
  return fit_hyperbolic(tests, {.modulus_exponent = 0.5}).soil.modulus_number;
}

double cam_clay_friction_angle() {
  const std::vector tests{triaxial_record_of(simulate_cam_clay({0.2, 0.04, 25.0}, {200e3, 200e3, 1.0}, {}, {0.2}))};
  return fit_cam_clay(tests, {.lambda = 0.2, .kappa = 0.04}).clay.friction_angle_deg;
}

double compression_index() {
  const std::vector<OedometerRecord> tests{{"virgin", {1e4, 1e5, 1e6}, {1.5, 1.1, 0.7}}};
  return find_estimate(fit_oedometer(tests).estimates, "compression_index")->value;
}

double design_vertical_stress() {
  ProfileRow row{.top = 0.0, .bottom = 2.0};
  row[Quantity::vsv] = {200.0};
  row[Quantity::density] = {2000.0};
  const std::vector<SoilDescription> soils{{.kind = SoilKind::sand}};
  return design_profile({row}, {.water_table = 5.0}, soils).rows.at(0).at(Quantity::vertical_stress).value;
}

}  // namespace

int main(int count, char** words) {
  if (count != 3) return 2;
  int faults = 0;
  const auto expect = [&](const char* name, double found, double truth) {
    std::printf("%s = %g, expected %g\n", name, found, truth);
    faults += std::abs(found / truth - 1.0) < 0.02 ? 0 : 1;
  };
  expect("V_SV, m/s", bender_velocity(std::filesystem::path(words[1]) / "bender"), 223.25);
  expect("K", hyperbolic_modulus_number(), 400.0);
  expect("friction angle", cam_clay_friction_angle(), 25.0);
  expect("Cc", compression_index(), 0.4);
  expect("vertical stress at 1 m, kPa", design_vertical_stress(), 19.62);
  const LineResults line = read_results(words[2]).at(0);
  return faults == 0 && line.layout.line == "L1" && line.stages.contains(Stage::refraction) ? 0 : 1;
}
