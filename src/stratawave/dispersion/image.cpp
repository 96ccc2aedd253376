#include "stratawave/dispersion/image.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "stratawave/core/error.hpp"
#include "stratawave/core/parallel.hpp"
#include "stratawave/dispersion/detail/beam.hpp"
#include "stratawave/dispersion/detail/spectra.hpp"

namespace stratawave {
namespace {

bool is_positive(double value) { return value > 0 && std::isfinite(value); }

bool is_axis(std::span<const double> values) {
  return std::ranges::all_of(values, is_positive) &&
         std::ranges::adjacent_find(values, std::greater_equal()) == values.end();
}

}  // namespace

void detail::require_positive_range(std::optional<double> low, std::optional<double> high, const char* message) {
  require((!low || is_positive(*low)) && (!high || is_positive(*high)) && (!low || !high || *low < *high), message);
}

void GatherMute::validate() const {
  detail::require_positive_range(min_offset == 0.0 ? std::nullopt : min_offset, max_offset,
                                 "offset limits are distances from the source: not negative, and the smaller first");
  detail::require_positive_range(min_group_velocity, max_group_velocity,
                                 "group-velocity limits must be positive, and the smaller first");
  require(std::isfinite(start_time.value_or(0)) && is_positive(end_time.value_or(1)) &&
              (!start_time || !end_time || *start_time < *end_time),
          "the time window must end after it starts, and after the blow");
}

DispersionImage detail::image_of(std::span<const SideSpectra> sides, std::span<const double> frequencies,
                                 std::span<const double> velocities, Steering steering) {
  DispersionImage image{{frequencies.begin(), frequencies.end()},
                        {velocities.begin(), velocities.end()},
                        std::vector<double>(frequencies.size() * velocities.size())};
  double traces = 0;
  for (const SideSpectra& side : sides) traces += static_cast<double>(side.offsets.size());
  std::vector<double> slownesses;
  for (const double velocity : velocities) slownesses.push_back(1 / velocity);

  parallel_for(frequencies.size(), [&](std::size_t row) {
    std::vector<double> wavenumbers = slownesses;
    for (double& wavenumber : wavenumbers) wavenumber *= frequencies[row];
    const auto power = std::span(image.power).subspan(row * velocities.size(), velocities.size());
    for (const SideSpectra& side : sides) {
      add_beam_power(side.row(row), side.offsets, wavenumbers, steering,
                     static_cast<double>(side.offsets.size()) / traces, power);
    }
    for (double& value : power) value = std::min(value, 1.0);  // Rounding can pass 1.
  });
  return image;
}

DispersionImage image_gather(const Gather& gather, std::span<const double> frequencies,
                             std::span<const double> velocities, const ImageOptions& options) {
  options.mute.validate();
  require(is_axis(frequencies), "the frequencies of an image must be positive and rise");
  require(is_axis(velocities), "the velocities of an image must be positive and rise");
  constexpr double endless = std::numeric_limits<double>::infinity();
  std::vector<detail::SideSpectra> spectra;
  for (const detail::Side& side : detail::sides_of(gather, options.mute, -endless, endless)) {
    spectra.push_back(detail::spectra_of(side, frequencies, detail::time_limits_for(gather, options.mute),
                                         detail::Balance::phase_only));
  }
  return detail::image_of(spectra, frequencies, velocities, options.steering);
}

}  // namespace stratawave
