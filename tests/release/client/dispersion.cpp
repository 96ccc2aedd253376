#include <stratawave/dispersion/curve.hpp>
#include <stratawave/dispersion/image.hpp>
#include <stratawave/dispersion/windows.hpp>

#include "client.hpp"

using namespace stratawave;

namespace {

CLIENT_TEST(curve_declarations) {
  FIELDS(DispersionOptions, FIELD(min_frequency, std::optional<double>), FIELD(max_frequency, std::optional<double>),
         FIELD(min_velocity, std::optional<double>), FIELD(max_velocity, std::optional<double>),
         FIELD(mute, GatherMute));
  METHOD(DispersionOptions, validate, void() const);
  FIELDS(ShotSpread, FIELD(gather, std::string), FIELD(source, double), FIELD(offsets, std::vector<double>));
  FIELDS(DispersionResult, FIELD(image, DispersionImage), FIELD(picks, std::vector<DispersionPick>),
         FIELD(shortest_wavelength, double), FIELD(longest_wavelength, double), FIELD(spreads, std::vector<ShotSpread>),
         FIELD(diagnostics, Diagnostics));
  FUNCTION(measure_dispersion,
           DispersionResult(std::span<const Gather>, const SpreadWindow&, const DispersionOptions&));
}

CLIENT_TEST(image_declarations) {
  FIELDS(DispersionImage, FIELD(frequencies, std::vector<double>), FIELD(velocities, std::vector<double>),
         FIELD(power, std::vector<double>));
  METHOD(DispersionImage, at, double(std::size_t, std::size_t) const);
  FIELDS(GatherMute, FIELD(min_offset, std::optional<double>), FIELD(max_offset, std::optional<double>),
         FIELD(start_time, std::optional<double>), FIELD(end_time, std::optional<double>),
         FIELD(min_group_velocity, std::optional<double>), FIELD(max_group_velocity, std::optional<double>));
  METHOD(GatherMute, validate, void() const);
  ENUMERATORS(Steering::plane, Steering::cylindrical);
  FIELDS(ImageOptions, FIELD(steering, Steering), FIELD(mute, GatherMute));
  FUNCTION(image_gather,
           DispersionImage(const Gather&, std::span<const double>, std::span<const double>, const ImageOptions&));
}

CLIENT_TEST(windows_declarations) {
  FIELDS(SpreadWindow, FIELD(station, double), FIELD(first_receiver, double), FIELD(last_receiver, double));
  FIELDS(WindowOptions, FIELD(length, std::optional<double>), FIELD(step, std::optional<double>));
  METHOD(WindowOptions, validate, void() const);
  FUNCTION(plan_windows, std::vector<SpreadWindow>(std::span<const Gather>, const WindowOptions&));
}

CLIENT_TEST(an_image_peaks_at_the_velocity_of_the_wave) {
  const auto gather = client::direct_wave<Gather>();
  const std::vector frequencies{30.0};
  const std::vector velocities{150.0, 200.0};
  const DispersionImage image = image_gather(gather, frequencies, velocities);
  CHECK(image.at(0, 0) < 0.2 && image.at(0, 1) > 0.9);
  CHECK(image_gather(gather, frequencies, velocities, {.steering = Steering::plane}).at(0, 1) > 0.9);
}

CLIENT_TEST(a_short_line_has_one_window_and_a_curve) {
  const std::vector gathers{client::direct_wave<Gather>()};
  const std::vector<SpreadWindow> windows = plan_windows(gathers);
  CHECK(windows.size() == 1 && windows.at(0).station == 23);
  CHECK(plan_windows(gathers, {.length = 24, .step = 8}).size() > 1);
  const DispersionResult result = measure_dispersion(gathers, windows.at(0));
  CHECK_WITHIN(result.picks.at(result.picks.size() / 2).velocity, 200, 0.03);
  CHECK(measure_dispersion(gathers, windows.at(0), {.max_frequency = 40}).picks.back().frequency < 40.1);
}

CLIENT_TEST(impossible_options_are_refused) {
  CHECK_THROWS(std::invalid_argument, DispersionOptions{.min_frequency = 50, .max_frequency = 5}.validate());
  CHECK_THROWS(std::invalid_argument, GatherMute{.min_offset = 50, .max_offset = 5}.validate());
  CHECK_THROWS(std::invalid_argument, WindowOptions{.length = -1}.validate());
}

}  // namespace
