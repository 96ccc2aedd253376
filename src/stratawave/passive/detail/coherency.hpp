#pragma once

#include <complex>
#include <optional>

#include "stratawave/passive/noise.hpp"

namespace stratawave::detail {

inline constexpr double highest_band_share = 0.4;  ///< Of the slowest sample rate.

struct ArrayAxis {
  double azimuth = 0.0;  ///< Of its longest extent, rad from east towards north.
  double width = 0.0;    ///< Over its length.
};

[[nodiscard]] ArrayAxis axis_of(std::span<const NoiseSensor> sensors);

/// Of all pairs of channels at one frequency. The channels of a sensor stand together.
struct Coherency {
  std::size_t components = 1;  ///< Of each sensor: the vertical, or east and north.
  std::size_t size = 0;
  std::vector<std::complex<double>> values;  ///< Row by row; 0 for a pair that shares no window.
  double frequency = 0.0;                    ///< The mean over the band, weighted by power, Hz.
  double estimates = 0.0;                    ///< How many independent ones it is the mean of.

  [[nodiscard]] std::complex<double> at(std::size_t row, std::size_t column) const {
    return values[row * size + column];
  }
};

/// Sums of cross-spectra over one band, kept apart for each part of the recording.
class CrossSpectra {
 public:
  CrossSpectra(std::size_t sensors, std::size_t components, std::size_t parts);

  /// One bin of one window, by channel; zeros for a sensor that has none.
  void add(std::size_t part, double frequency, std::span<const std::complex<double>> bin);

  [[nodiscard]] std::size_t parts() const { return parts_.size(); }
  /// Among some of the sensors, over the parts for which `wanted` holds.
  [[nodiscard]] Coherency coherency(std::span<const std::size_t> sensors,
                                    const std::function<bool(std::size_t)>& wanted = {}) const;

 private:
  struct Part {
    std::vector<std::complex<double>> products;
    std::vector<double> powers;  ///< Of one sensor, while another records too.
    double weighted_frequency = 0.0;
    double weight = 0.0;
    double bins = 0.0;
  };

  std::size_t sensors_;
  std::size_t components_;
  std::vector<Part> parts_;
};

/// An array's noise, reduced to what the fit needs.
struct ArraySpectra {
  std::vector<double> frequencies;       ///< The middles of the bands, Hz.
  std::vector<CrossSpectra> vertical;    ///< One for each band.
  std::vector<CrossSpectra> horizontal;  ///< Likewise; none without horizontal components.
  std::size_t windows = 0;
  /// For the vertical and for the horizontal components, by sensor.
  std::array<std::vector<std::size_t>, 2> used;
  std::vector<std::size_t> transients;
  std::vector<std::size_t> flat;
};

/// Each window of each sensor is scaled by its power around each band, so that no loud minute or sensor rules.
[[nodiscard]] ArraySpectra spectra_of(const NoiseArray& array, const std::vector<TimeSpan>& spans,
                                      double lowest_frequency, double highest_frequency, bool with_horizontal);

}  // namespace stratawave::detail
