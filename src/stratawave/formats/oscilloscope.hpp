#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stratawave/core/diagnostics.hpp"

namespace stratawave {

struct ScopeChannel {
  std::string name;  ///< As the file has it, such as "CH1"; empty if it has none.
  std::vector<double> volts;
};

/// The channels of one capture, all of one length.
struct ScopeRecord {
  double sample_interval = 0.0;  ///< s
  double first_sample = 0.0;     ///< Time of the first sample after the trigger, s.
  std::vector<ScopeChannel> channels;
  Diagnostics diagnostics;                ///< The messages do not name the file.
  std::optional<double> specimen_height;  ///< m. These two are stated only by a bender system's own files.
  std::optional<bool> compression_wave;
};

/// Reads an export of a Keysight, Tektronix, Rigol or PicoScope instrument, LabVIEW waveform text, a GDS .bes file, or
/// plain columns of time and volts, as text or a workbook. The layout is known from the content. Times that are printed
/// too coarsely to differ are restored; a gap in them is an InputError. A `sample_interval` (s) overrides the file's,
/// or supplies it.
[[nodiscard]] ScopeRecord read_oscilloscope(const std::filesystem::path& file,
                                            std::optional<double> sample_interval = {});

/// As read_oscilloscope, for bytes in memory; `name` stands for the file in messages.
[[nodiscard]] ScopeRecord parse_oscilloscope(std::string_view bytes, const std::string& name,
                                             std::optional<double> sample_interval = {});

}  // namespace stratawave
