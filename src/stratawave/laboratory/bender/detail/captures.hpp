#pragma once

#include <span>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/oscilloscope.hpp"
#include "stratawave/laboratory/bender/bender_test.hpp"

namespace stratawave::detail {

/// What the oscilloscope took at one trigger, from one file or from one file a channel.
struct Capture {
  std::filesystem::path file;  ///< The first of them.
  ScopeRecord scope;
  std::string error;
};

/// Files of one channel are joined if their names differ only in the channel (F0001CH1, F0001CH2; a_tx, a_rx), or else
/// two by two as they are listed.
[[nodiscard]] std::vector<Capture> load_captures(std::span<const std::filesystem::path> files,
                                                 const BenderRequest& request);

/// The stack of the captures' transmitter and receiver. Any fault is an InputError.
[[nodiscard]] BenderRecord record_from(std::span<const Capture> captures, const BenderConditions& conditions,
                                       const BenderRequest& request, Diagnostics& diagnostics);

/// A fault of a numerical module, as an error that names the file.
[[nodiscard]] InputError unusable_record(const std::filesystem::path& file, const std::invalid_argument& fault);

}  // namespace stratawave::detail
