#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "stratawave/bender/reading.hpp"
#include "stratawave/core/picks.hpp"
#include "stratawave/stiffness/fits/calibration.hpp"
#include "stratawave/stiffness/moduli.hpp"

namespace stratawave {

/// The way that the wave travels and, for a horizontal S wave, the way that the soil moves.
enum class BenderDirection { unknown, vertical, horizontal_vertical, horizontal };

/// What is known of the specimen and the rig for one record, in SI units.
struct BenderConditions {
  BodyWave wave = BodyWave::s;
  BenderDirection direction = BenderDirection::unknown;
  std::optional<double> length;  ///< From tip to tip; otherwise the height less the settlement and the protrusion.
  std::optional<double> height;
  std::optional<double> settlement;
  std::optional<double> protrusion;  ///< Of both elements together.
  std::optional<double> diameter;
  std::optional<double> density;
  std::optional<double> delay;
  std::optional<double> stress;  ///< Mean effective stress.
  std::optional<double> vertical_stress;
  std::optional<double> horizontal_stress;
  std::optional<double> void_ratio;
  std::optional<double> manual_time;  ///< A person's travel time, which replaces `best`.
  std::optional<bool> saturated;
  int polarity = 0;         ///< As in BenderOptions.
  std::string transmitter;  ///< A channel's name, or its place counted from 1; empty to recognise it.
  std::string receiver;
  std::string specimen;
  std::string stage;
};

struct BenderRequest {
  std::vector<std::filesystem::path> files;  ///< Oscilloscope exports, test sheets, or both.
  BenderConditions conditions;               ///< For all records; a sheet's cells override them.
  std::vector<double> stresses;              ///< One for each record that is not on a sheet, Pa.
  bool series = false;                       ///< Those records are one series, in this order.
  bool stack = false;                        ///< Those records are repeats of one reading.
  bool separate = false;                     ///< The rows of a sheet are read one by one, and not as series.
  std::vector<std::filesystem::path> tip_to_tip;
  std::optional<double> sample_interval;
  /// For files with no transmitter channel: one sine cycle of this frequency was sent at time zero.
  std::optional<double> frequency;
  std::optional<std::filesystem::path> folder;  ///< Of the results, where earlier manual readings are found.
  StiffnessOptions stiffness;
};

/// One method's reading of one record. A manual reading with no time rejects the record.
struct BenderValue {
  std::optional<double> time;  ///< Less the system delay, s.
  std::optional<double> relative_error;
  std::optional<double> velocity;
  std::optional<double> modulus;  ///< rho V^2, Pa: G0 for an S wave and the constrained modulus for a P wave.
  Origin origin = Origin::automatic;
};

struct BenderResult {
  std::string name;  ///< The file's base name, or as much of its path as tells it from the others.
  BenderConditions conditions;
  std::optional<CleanBenderRecord> record;
  BenderReading reading;
  std::array<BenderValue, bender_methods.size()> values;
  std::optional<double> spread;  ///< The range of the four methods' velocities over that of `best`.
  std::string error;             ///< Why the record could not be used; empty if it could.
  Diagnostics diagnostics;

  [[nodiscard]] const BenderValue& by(BenderMethod method) const { return values[static_cast<std::size_t>(method)]; }
  /// Whether it has a velocity, or a person has rejected it.
  [[nodiscard]] bool is_settled() const;
};

/// The records of one wave in one direction through one specimen.
struct BenderSeries {
  std::string specimen;
  std::string velocity_name;  ///< "SV", "SH", "PH", "PV", or with no direction "S" or "P".
  std::vector<std::size_t> members;
  std::optional<PowerLawFit> trend;  ///< The velocity against the stress over 100 kPa.
};

/// A state of the specimen at which V_SV and at least one of V_SH and V_PH were measured.
struct BenderStageModuli {
  BenderConditions conditions;
  WaveVelocities velocities;
  Moduli moduli;
};

struct BenderTest {
  std::vector<BenderResult> results;
  std::vector<BenderSeries> series;
  std::vector<BenderStageModuli> stages;
  Diagnostics diagnostics;
};

/// Reads and interprets every record. A fault in one file or row is kept in its result; only a fault in the request,
/// such as a missing length, is an InputError.
[[nodiscard]] BenderTest process_bender_test(const BenderRequest& request);

}  // namespace stratawave
