#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace stratawave {

/// The direction of the blow and of the geophones. Vertical records hold P and Rayleigh waves, transverse records
/// SH and Love waves.
enum class Component { vertical, transverse };

[[nodiscard]] std::string_view name_of(Component component);

/// What one geophone recorded.
struct Trace {
  int channel = 0;        ///< Place in its shot record, counted from 1.
  double receiver = 0.0;  ///< Distance along the line, m.
  std::vector<double> samples;
};

/// One source position recorded on one component. All traces have the same length and time axis; they may come in any
/// order, at any spacing, and on either side of the source.
struct Gather {
  std::string name;  ///< Base name of the file (of the first blow, for a stack).
  Component component = Component::vertical;
  double source = 0.0;           ///< Distance along the line, m.
  double sample_interval = 0.0;  ///< s
  double first_sample = 0.0;     ///< Time of the first sample after the blow, s; negative with a pre-trigger.
  bool has_time_zero = true;     ///< False where the recorder was not triggered by the blow.
  std::vector<Trace> traces;

  [[nodiscard]] std::size_t sample_count() const { return traces.empty() ? 0 : traces.front().samples.size(); }
  /// Time after the blow of a (fractional) sample index, s.
  [[nodiscard]] double time_of(double index) const { return first_sample + index * sample_interval; }
  /// Fractional sample index of a time after the blow; may lie outside the record.
  [[nodiscard]] double index_of(double time) const { return (time - first_sample) / sample_interval; }
  /// Receiver less source, m: negative on the near side of the source.
  [[nodiscard]] double offset_of(const Trace& trace) const { return trace.receiver - source; }
};

/// The gather's traces in order along the line.
[[nodiscard]] std::vector<const Trace*> traces_by_receiver(const Gather& gather);

}  // namespace stratawave
