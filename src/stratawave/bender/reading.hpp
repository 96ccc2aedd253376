#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "stratawave/bender/conditioning.hpp"
#include "stratawave/core/diagnostics.hpp"

namespace stratawave {

enum class BodyWave { s, p };

enum class BenderMethod { best, first_arrival, peak_to_peak, cross_correlation, cross_spectrum };
inline constexpr std::array bender_methods{BenderMethod::best, BenderMethod::first_arrival, BenderMethod::peak_to_peak,
                                           BenderMethod::cross_correlation, BenderMethod::cross_spectrum};

/// The spelling in tables: "s", "p"; "best", "first-arrival" and so on.
[[nodiscard]] std::string_view name_of(BodyWave wave);
[[nodiscard]] std::string_view name_of(BenderMethod method);

struct BenderOptions {
  BodyWave wave = BodyWave::s;
  /// +1 if the receiver's first main swing has the sign of the pulse, -1 if the opposite, 0 to judge from the records.
  int polarity = 0;
};

/// The points of Lee and Santamarina (2005), in s from the start of the pulse. Without a near-field deflection, as for
/// a P wave, A and B fall on C.
struct ArrivalPoints {
  double a = 0.0;  ///< Start of the deflection.
  double b = 0.0;  ///< Its extreme.
  double c = 0.0;  ///< The zero crossing after it: the arrival.
  double d = 0.0;  ///< The first main peak.
};

struct BenderTime {
  double time = 0.0;   ///< s, with the system delay still in it.
  double error = 0.0;  ///< One standard deviation, s.
};

struct BenderReading {
  std::optional<ArrivalPoints> points;  ///< Empty, like all the times, if the record shows no arrival.
  std::array<std::optional<BenderTime>, bender_methods.size()> times;  ///< In the order of bender_methods.
  int polarity = 0;                                                    ///< Of the first main swing.
  Diagnostics diagnostics;

  /// Empty if the method could not read this record.
  [[nodiscard]] const std::optional<BenderTime>& by(BenderMethod method) const {
    return times[static_cast<std::size_t>(method)];
  }
};

/// Finds the first main swing of the wave, and reads the travel time of that swing in four ways:
/// - first arrival: point C;
/// - peak to peak: D less the first peak of the pulse;
/// - cross-correlation (Viggiani and Atkinson 1995): that swing's peak, which need not be the highest;
/// - cross-spectrum: the group delay, from the slope of the phase over the band that both signals share.
///
/// `best` is the first arrival, drawn towards the cross-correlation as far as the wave has kept the pulse's shape. Its
/// error grows with the disagreement of the methods. The record must come from clean_bender_record; one that does not
/// is a std::invalid_argument.
[[nodiscard]] BenderReading read_bender_record(const CleanBenderRecord& record, const BenderOptions& options = {});

/// One record of a series on one pair of elements.
struct BenderStage {
  const CleanBenderRecord* record = nullptr;  ///< Not owned; it must last until the series has been read.
  std::optional<double> stress;               ///< Effective stress, Pa; used if every stage has it.
  std::optional<double> known_time;  ///< A person's reading with the system delay in it, s. It guides its neighbours.
  std::optional<int> sweep;  ///< Records with one number are of one state of the specimen, at several frequencies.
};

/// The same readings for records in the order of the test. All are kept on one swing of the wave. As
/// the soil stiffens, the whole record shrinks in time; that shrinkage, measured between neighbours, checks each step.
[[nodiscard]] std::vector<BenderReading> read_bender_series(std::span<const BenderStage> stages,
                                                            const BenderOptions& options = {});

/// Several series on one pair of elements, of which any may be a single record. All are read with one polarity, and
/// the records of a sweep on one swing. The readings are in the order of the stages, series after series.
[[nodiscard]] std::vector<BenderReading> read_bender_rig(std::span<const std::vector<BenderStage>> series,
                                                         const BenderOptions& options = {});

}  // namespace stratawave
