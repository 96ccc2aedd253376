#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/gather.hpp"

namespace stratawave {

/// A place as a header states it, in metres. With x alone it is a distance along the line. Zeros are reported as they
/// stand, although many recorders write them for "not set".
struct Position {
  double x = 0.0;
  std::optional<double> y;
  std::optional<double> z;  ///< Elevation.
  bool angular = false;     ///< x is a longitude and y a latitude, in degrees.

  bool operator==(const Position&) const = default;
};

/// One trace as its file holds it.
struct RecordTrace {
  std::vector<double> samples;  ///< As stored, and all finite.
  double descaling = 1.0;       ///< Stored value x descaling = physical value of the stack, with its polarity.
  std::optional<double> sample_interval;  ///< s; positive.
  double first_sample = 0.0;              ///< Time of the first sample after the blow, s.
  double skew = 0.0;  ///< SEG-2's SKEW, s: the converter's lag within a sample. Not part of first_sample.
  std::optional<Position> source;
  std::optional<Position> receiver;
  std::optional<double> offset;  ///< Signed distance from source to receiver, m, where a header states one besides.
  int shot = 0;                  ///< Field record number; 0 if none.
  int channel = 0;               ///< The recorder's channel number; 0 if none.
  int stack = 1;                 ///< Blows summed by the recorder.
  bool marked_dead = false;      ///< By the header, or because samples were not numbers (they are then all zero).
  bool auxiliary = false;        ///< Not a geophone of the spread: a time break, an uphole, a sweep or a test.
  std::optional<Component> component;
  bool in_line = false;        ///< The header states the horizontal component along the line, which is no Component.
  double length_unit = 1.0;    ///< Metres in the unit that the header states, from which the positions were converted.
  bool unit_stated = false;    ///< If not, the header's numbers were taken as metres.
  int coordinate_scalar = 0;   ///< SEG-Y's, which has been applied; 0 if none.
  bool horizontal = false;     ///< The header states a horizontal sensor, but not its direction relative to the line.
  std::string sensor;          ///< Such as "UT.STN11", where the format names it. Its components share the name.
  std::string sensor_channel;  ///< Such as "BHZ".
  std::optional<double> start_time;  ///< Of the first sample, s after 1970 in UTC, in formats that have no shots.
};

/// The content of one seismic file, which may hold several shots. It has at least one trace; traces may differ in
/// length and interval.
struct Record {
  std::string format;         ///< "SEG-2", "SEG-Y", "SU", "miniSEED", "SAC", "XLSX" or "text".
  std::string sample_format;  ///< Such as "int16", "int32", "packed20", "ibm32", "float32", "float64" or "text".
  std::string byte_order;     ///< "little" or "big"; empty for text.
  std::string instrument;     ///< Empty unless stated.
  std::vector<RecordTrace> traces;
  Diagnostics diagnostics;  ///< The messages do not name the file.
};

struct RecordOptions {
  /// Keeps the whole traces of a file that ends early, with a warning. Messages call it `accept_cut_file`.
  bool accept_cut_file = false;
  /// Replaces the sample format that a SEG-Y header states, such as "float32" for a false "ibm32". Empty trusts the
  /// header. Messages call it `sample_format`.
  std::string sample_format;
};

/// Reads SEG-2, SEG-Y (revisions 0 to 2.1), Seismic Unix, miniSEED 2, SAC, or columns in text or in a workbook,
/// whichever the content shows the file to be. Any fault is an InputError.
[[nodiscard]] Record read_record(const std::filesystem::path& file, const RecordOptions& options = {});

/// As read_record, for bytes in memory; `name` stands for the file in messages.
[[nodiscard]] Record parse_record(std::string_view bytes, const std::string& name, const RecordOptions& options = {});

/// Whether the start of the file is that of a record, even a cut one. Tables of picks, stations or curves are not
/// records. Reads at most 512 KiB, unless it is a workbook, and gives false for a file that cannot be read.
[[nodiscard]] bool looks_like_record(const std::filesystem::path& file);

}  // namespace stratawave
