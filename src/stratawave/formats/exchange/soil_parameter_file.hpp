#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stratawave/formats/settings.hpp"
#include "stratawave/soil/cam_clay.hpp"
#include "stratawave/soil/description.hpp"
#include "stratawave/soil/hyperbolic.hpp"

namespace stratawave {

/// The keys of a soil parameter file. Those at the top of the file are also options of `stratawave triaxial`.
[[nodiscard]] std::span<const SettingKey> soil_parameter_keys();

/// What parameter files and options say of one soil, by key, in the unit that ends the key. It may be incomplete.
struct SoilParameters {
  std::map<std::string, double> numbers;
  std::map<std::string, std::string> words;
  std::map<double, double> intercepts;  ///< mu by suction, both in kPa.

  [[nodiscard]] std::optional<double> number(const std::string& key) const;
  /// Takes over what the other has, with Cc, Cr and M as lambda, kappa and the friction angle. Throws
  /// std::invalid_argument for a number outside its range, or for one that is given in both forms.
  void update(const SoilParameters& other);
};

/// Any fault is an InputError.
[[nodiscard]] SoilParameters read_soil_parameters(const std::filesystem::path& file);

/// TOML, under the comment lines of the heading. `remarks` become comments after the keys that they name.
[[nodiscard]] std::string format_soil_parameters(const SoilParameters& parameters,
                                                 const std::vector<std::string>& heading,
                                                 const std::map<std::string, std::string>& remarks = {});

// These throw std::invalid_argument for parameters that are missing or impossible, and say what they assumed.

[[nodiscard]] CamClay cam_clay_of(const SoilParameters& parameters, Diagnostics& diagnostics);
[[nodiscard]] DuncanChang duncan_chang_of(const SoilParameters& parameters, Diagnostics& diagnostics);
/// The strength and the stress history. The void ratio of a specimen is not taken for that of the ground.
[[nodiscard]] SoilDescription description_of(const SoilParameters& parameters);

/// The law of this name in the parameter file; throws std::invalid_argument for any other.
[[nodiscard]] VolumeLaw volume_law_named(const std::string& name);

}  // namespace stratawave
