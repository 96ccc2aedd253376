#include "stratawave/passive/detail/noise_ridge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/core/parallel.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/passive/detail/plane_waves.hpp"
#include "stratawave/passive/detail/sensor_checks.hpp"

namespace stratawave::detail {
namespace {

// Set on simulated noise and on one field array, unless a reason is given.
constexpr std::size_t noise_velocities = 130;  // Steps of 3%.
/// The search goes beyond the array's limits by these factors, so that a wave outside them is seen to be.
constexpr double search_shorter = 1.5;
constexpr double search_longer = 2.5;
/// The mean squared coherency must be so many times that of unrelated channels, and one velocity explain this much.
constexpr double least_coherence = 3.0;
constexpr double least_explained = 0.45;
constexpr double beyond_rayleigh = 1.1;           // In frequency.
constexpr double better_orientation_share = 0.7;  // Of the misfit.
constexpr double least_love_share = 0.2;          // Of the horizontal power.

// Terms of a pick's relative error, added in quadrature.
constexpr double least_noise_error = 0.015;
constexpr double capon_gap_share = 0.4;
constexpr double straight_array_error = 0.08;  // The bias of noise from 22 degrees off the line.
constexpr double most_noise_error = 0.2;
constexpr double refining_step = 0.015;  // In ln velocity.

// A curve is the longest run of picks whose steps in ln velocity stay within these slopes against ln frequency.
constexpr double steepest_fall = 1.6;
constexpr double steepest_rise = 0.2;
constexpr double step_allowance = 0.06;
constexpr double longest_gap_ratio = 1.3;  // In frequency.
constexpr std::size_t fewest_noise_picks = 5;

constexpr double full_turn = 2.0 * std::numbers::pi;

enum class Finding { incoherent, unexplained, outside_limits, pick };

struct BandResult {
  Finding finding = Finding::incoherent;
  DispersionPick pick;
};

bool is_coherent(const Coherency& coherency) {
  double squares = 0.0;
  double count = 0.0;
  for (std::size_t row = 0; row < coherency.size; ++row) {
    for (std::size_t column = (row / coherency.components + 1) * coherency.components; column < coherency.size;
         ++column) {
      squares += std::norm(coherency.at(row, column) * static_cast<double>(coherency.components));
      count += 1.0;
    }
  }
  return squares * coherency.estimates > least_coherence * count;
}

/// Fits one band.
class BandFit {
 public:
  BandFit(const PlaneWaves& waves, const CrossSpectra& spectra, std::span<const std::size_t> sensors,
          const DispersionResult& rayleigh)
      : waves_(waves), spectra_(spectra), sensors_(sensors), whole_(spectra.coherency(sensors)) {
    if (whole_.components == 1 || rayleigh.picks.empty()) return;
    const std::vector<double> frequencies = numbers_of(rayleigh.picks, &DispersionPick::frequency);
    rayleigh_ = wavenumber_of(
        interpolate(frequencies, numbers_of(rayleigh.picks, &DispersionPick::velocity), whole_.frequency));
  }

  /// Fills the band's row of the image.
  [[nodiscard]] BandResult search(const ArrayLimits& limits, std::span<const double> velocities,
                                  std::span<double> row) const {
    if (whole_.frequency == 0.0 || !is_coherent(whole_)) return {};
    const auto index_of = [&](double wavelength) {
      return static_cast<std::size_t>(std::ranges::lower_bound(velocities, wavelength * whole_.frequency) -
                                      velocities.begin());
    };
    const std::size_t first = index_of(limits.shortest / search_shorter);
    const std::size_t end = index_of(limits.longest * search_longer);
    std::vector<double> wavenumbers;
    for (std::size_t i = first; i < end; ++i)
      row[i] = std::max(waves_.fit(whole_, wavenumbers.emplace_back(wavenumber_of(velocities[i])), rayleigh_).explained,
                        0.0);
    const auto top = static_cast<std::size_t>(std::ranges::max_element(row) - row.begin());
    if (row[top] < least_explained) return {Finding::unexplained};
    if (top == first || top + 1 == end) return {Finding::outside_limits};
    const double velocity =
        refined(whole_, velocities[top] * std::pow(velocities[1] / velocities[0], vertex_offset(row, top)));
    const double wavelength = velocity / whole_.frequency;
    if (wavelength < limits.shortest || wavelength > limits.longest) return {Finding::outside_limits};
    const WaveShare share = waves_.fit(whole_, wavenumber_of(velocity), rayleigh_);
    const double other = limits.straight ? straight_array_error : capon_gap_share * capon_gap(velocity, wavenumbers);
    const double error = std::hypot(std::hypot(least_noise_error, other), scatter_of(velocity),
                                    width_of(row, top, share) * std::log(velocities[1] / velocities[0]));
    if (share.own_power < least_love_share || error > most_noise_error) return {Finding::unexplained};
    return {Finding::pick,
            {.frequency = whole_.frequency,
             .velocity = velocity,
             .error = error * velocity,
             .source = PickSource::passive}};
  }

  /// The least share that waves near this velocity leave unexplained.
  [[nodiscard]] double least_misfit_near(double velocity) const {
    constexpr double reach = 2.0;
    constexpr std::size_t steps = 25;
    const auto misfit_at = [&](double trial) {
      return 1.0 - waves_.fit(whole_, wavenumber_of(trial), rayleigh_).explained;
    };
    const std::vector<double> trials = log_spaced(velocity / reach, velocity * reach, steps);
    const std::vector<double> misfits = numbers_of(trials, misfit_at);
    return misfit_at(refined(whole_, trials[std::ranges::min_element(misfits) - misfits.begin()]));
  }

 private:
  [[nodiscard]] double wavenumber_of(double velocity) const { return full_turn * whole_.frequency / velocity; }

  /// Climbs to the nearest peak, and takes the vertex of a parabola there.
  [[nodiscard]] double refined(const Coherency& coherency, double velocity) const {
    constexpr int most_steps = 20;
    const auto explained_at = [&](int step) {
      return waves_.fit(coherency, wavenumber_of(velocity * std::exp(refining_step * step)), rayleigh_).explained;
    };
    std::array values{explained_at(-1), explained_at(0), explained_at(1)};
    const int direction = values[2] > values[0] ? 1 : -1;
    int step = 0;
    while (values[1 + direction] > values[1] && std::abs(step) < most_steps) {
      step += direction;
      values = direction > 0 ? std::array{values[1], values[2], explained_at(step + 1)}
                             : std::array{explained_at(step - 1), values[0], values[1]};
    }
    return velocity * std::exp(refining_step * (step + vertex_offset(values, 1)));
  }

  /// The standard error of ln velocity, from leaving out each part of the recording in turn.
  [[nodiscard]] double scatter_of(double velocity) const {
    std::vector<double> logarithms;
    for (std::size_t part = 0; part < spectra_.parts(); ++part) {
      const Coherency others = spectra_.coherency(sensors_, [&](std::size_t i) { return i != part; });
      logarithms.push_back(std::log(refined(others, velocity)));
    }
    return std::sqrt(variance(logarithms) * static_cast<double>(logarithms.size() - 1));
  }

  /// How far from the peak, in steps, the misfit has grown by one of its degrees of freedom. The pairs of an array are
  /// far from independent, so each sensor counts for two.
  [[nodiscard]] double width_of(std::span<const double> row, std::size_t top, const WaveShare& share) const {
    const double pairs =
        static_cast<double>(sensors_.size() * (sensors_.size() - 1) * whole_.components * whole_.components);
    const double freedom =
        std::clamp(pairs - static_cast<double>(share.directions), 1.0, 2.0 * static_cast<double>(whole_.size));
    const double level = row[top] - std::max(1.0 - row[top], 1e-3) / freedom;
    double width = 0.0;
    for (const int direction : {-1, 1}) {
      std::size_t i = top;
      while (i + direction < row.size() && row[i + direction] > level) i += direction;
      width += std::abs(static_cast<double>(i) - static_cast<double>(top));
      if (i + direction < row.size()) width += (row[i] - level) / (row[i] - row[i + direction]);
    }
    return 0.5 * width;
  }

  /// Between this velocity and the median of the beams' over the parts of the recording, in the logarithm. Only beams
  /// near it count: one on another mode or another wave says nothing of this one's error.
  [[nodiscard]] double capon_gap(double velocity, std::vector<double> wavenumbers) const {
    constexpr double reach = 0.35;
    std::erase_if(wavenumbers, [&](double k) { return std::abs(std::log(k / wavenumber_of(velocity))) > reach; });
    std::vector<double> peaks;
    for (std::size_t part = 0; part < spectra_.parts(); part += 2)
      peaks.push_back(waves_.capon_peak(spectra_.coherency(sensors_, [&](std::size_t i) { return i / 2 == part / 2; }),
                                        wavenumbers));
    return std::log(wavenumber_of(velocity) / median(peaks));
  }

  const PlaneWaves& waves_;
  const CrossSpectra& spectra_;
  std::span<const std::size_t> sensors_;
  Coherency whole_;
  std::optional<double> rayleigh_;
};

/// Takes off what the Rayleigh wave explains at every velocity, which would wash out the image of the Love wave.
void stretch(std::span<double> row) {
  double least = 1.0;
  for (const double value : row) least = value > 0.0 ? std::min(least, value) : least;
  for (double& value : row) value = std::max(value - least, 0.0);
}

std::vector<DispersionPick> longest_run(const std::vector<DispersionPick>& picks) {
  std::vector<std::vector<DispersionPick>> runs;  // The longest that ends at each pick.
  for (const DispersionPick& pick : picks) {
    std::vector<DispersionPick> best;
    for (const std::vector<DispersionPick>& run : runs) {
      const double step = std::log(pick.frequency / run.back().frequency);
      const double change = std::log(pick.velocity / run.back().velocity);
      const bool follows = step < std::log(longest_gap_ratio) && change < steepest_rise * step + step_allowance &&
                           change > -steepest_fall * step - step_allowance;
      if (follows && run.size() >= best.size()) best = run;
    }
    best.push_back(pick);
    runs.push_back(std::move(best));
  }
  return runs.empty() ? picks : std::ranges::max(runs, {}, &std::vector<DispersionPick>::size);
}

/// With x and y swapped, or the grid at right angles to the sensors, the Rayleigh wave's motion along its path passes
/// for a Love wave. The true layout then explains the horizontal motion much better.
bool fits_another_orientation(const std::vector<NoiseSensor>& places, const ArraySpectra& spectra,
                              std::span<const std::size_t> sensors, const DispersionResult& rayleigh,
                              const std::vector<BandResult>& bands) {
  constexpr std::array<std::array<double, 4>, 4> turns{{{1, 0, 0, 1}, {0, 1, 1, 0}, {0, 1, -1, 0}, {-1, 0, 0, 1}}};
  std::array<double, turns.size()> misfits{};
  const double largest_wavenumber = full_turn / limits_of(places).shortest;
  parallel_for(turns.size(), [&](std::size_t k) {
    std::vector<NoiseSensor> turned;
    turned.reserve(places.size());
    for (const NoiseSensor& place : places) {
      turned.push_back({.east = turns[k][0] * place.east + turns[k][1] * place.north,
                        .north = turns[k][2] * place.east + turns[k][3] * place.north});
    }
    const PlaneWaves waves(turned, false, largest_wavenumber);
    for (std::size_t i = 0; i < bands.size(); i += 2) {
      if (bands[i].finding != Finding::pick) continue;
      misfits[k] += BandFit(waves, spectra.horizontal[i], sensors, rayleigh).least_misfit_near(bands[i].pick.velocity);
    }
  });
  return std::ranges::min(misfits) < better_orientation_share * misfits.front();
}

std::string why_no_curve(const std::vector<BandResult>& bands, const ArrayLimits& limits) {
  const auto count = [&](Finding finding) {
    return static_cast<std::size_t>(std::ranges::count(bands, finding, &BandResult::finding));
  };
  if (bands.size() - count(Finding::incoherent) < fewest_noise_picks) {
    return "the sensors share no coherent wave. Check that their clocks agree, and record for longer or with a smaller "
           "array";
  }
  if (count(Finding::outside_limits) > count(Finding::unexplained)) {
    return fmt::format(
        "what the sensors share is not {:.3g} to {:.3g} m long, as this array needs. Record with a larger or a smaller "
        "one",
        limits.shortest, limits.longest);
  }
  return "what the sensors share does not travel at one velocity. Check their coordinates, names and orientation";
}

}  // namespace

DispersionResult follow_noise_ridge(Wave wave, const NoiseArray& array, const ArraySpectra& spectra,
                                    std::span<const std::size_t> sensors, const DispersionResult& rayleigh) {
  const std::vector<NoiseSensor> places = places_of(array, sensors);
  const ArrayLimits limits = limits_of(places);
  const PlaneWaves waves(places, limits.straight, full_turn / limits.shortest);
  DispersionResult result{
      {spectra.frequencies, {}, std::vector<double>(spectra.frequencies.size() * noise_velocities)}};
  DispersionImage& image = result.image;
  image.velocities = log_spaced(slowest_noise_wave, fastest_noise_wave, noise_velocities);
  std::vector<BandResult> bands(image.frequencies.size());
  parallel_for(bands.size(), [&](std::size_t i) {
    const BandFit fit(waves, (wave == Wave::love ? spectra.horizontal : spectra.vertical)[i], sensors, rayleigh);
    bands[i] =
        fit.search(limits, image.velocities, std::span(image.power).subspan(i * noise_velocities, noise_velocities));
    bands[i].pick.wave = wave;
    if (wave == Wave::rayleigh) return;
    stretch(std::span(image.power).subspan(i * noise_velocities, noise_velocities));
    // Below its own curve the Rayleigh wave's velocity rises too fast to be guessed.
    if (bands[i].finding == Finding::pick && image.frequencies[i] < rayleigh.picks.front().frequency / beyond_rayleigh)
      bands[i].finding = Finding::outside_limits;
  });
  for (const BandResult& band : bands) {
    if (band.finding == Finding::pick) result.picks.push_back(band.pick);
  }
  result.picks = longest_run(result.picks);
  const bool is_turned = wave == Wave::love && fits_another_orientation(places, spectra, sensors, rayleigh, bands);
  if (is_turned || result.picks.size() < fewest_noise_picks) {
    result.picks.clear();
    const std::string reason = is_turned
                                   ? "the horizontal motion does not fit the layout. Make x run along the sensors' "
                                     "east components, and y along their north ones"
                                   : why_no_curve(bands, limits);
    result.diagnostics.warn(fmt::format("no_noise_{}", name_of(wave)),
                            fmt::format("The noise gives no {} curve: {}.", title_of(wave), reason));
    return result;
  }
  const auto [shortest, longest] = std::ranges::minmax(numbers_of(result.picks, &DispersionPick::wavelength));
  std::tie(result.shortest_wavelength, result.longest_wavelength) = std::pair(shortest, longest);
  return result;
}

}  // namespace stratawave::detail
