#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "stratawave/arrivals/first_breaks.hpp"
#include "stratawave/core/depth_column.hpp"
#include "stratawave/core/error.hpp"
#include "stratawave/dispersion/curve.hpp"
#include "stratawave/formats/record.hpp"
#include "stratawave/formats/setting_values.hpp"
#include "stratawave/inversion/options.hpp"
#include "stratawave/refraction/interpretation.hpp"
#include "stratawave/soil/description.hpp"
#include "stratawave/stiffness/moduli.hpp"
#include "stratawave/survey/projection.hpp"

namespace stratawave {

/// One [[line.shots]] block. docs/survey-keys.md describes its keys; an empty list of channels or records means all.
struct ShotSet {
  std::string place;  ///< Where it stands in the survey file, for messages.
  std::vector<std::filesystem::path> files;
  Component component = Component::vertical;
  int polarity = 1;
  std::optional<Distances> sources;
  std::optional<Distances> receivers;
  std::optional<double> sample_interval;
  std::optional<double> first_sample;
  std::vector<int> channels;
  std::vector<int> dead_channels;
  std::vector<int> reversed_channels;
  std::vector<int> records;
  std::optional<double> header_unit;  ///< Metres in the true unit of the headers' positions.
  bool first_breaks = true;
  bool surface_waves = true;
  RecordOptions reading;
};

/// One [[line.passive]] block.
struct NoiseSet {
  std::vector<std::filesystem::path> files;
  std::optional<std::filesystem::path> sensors;
  std::optional<Distances> receivers;
  std::optional<double> sample_interval;
};

/// One [[line.log]] block.
struct LogFile {
  std::filesystem::path file;
  std::optional<double> distance;
  std::optional<std::string> hole;
  bool fitted = false;
};

struct SurveyLine {
  std::string name;
  std::string folder;  ///< The name, made safe as that of a folder.
  LinePath path;
  std::optional<double> water_table;  ///< Depth, m.
  DepthColumn density;                ///< kg/m3
  std::vector<double> layer_depths;   ///< Of a borehole's boundaries, m.
  std::optional<std::filesystem::path> picks;
  std::map<Wave, std::filesystem::path> curves;
  std::vector<ShotSet> shots;
  std::vector<SoilDescription> soils;
  std::vector<std::filesystem::path> soil_files;
  std::optional<std::filesystem::path> station_table;
  SettingTexts settings;
  Diagnostics diagnostics;
  std::optional<InputError> fault;  ///< Why the line cannot be processed; load_line throws it.
  bool accept_unusable = false;     ///< Overrules the verdict `unusable`.
  std::vector<NoiseSet> noise;
  std::vector<LogFile> logs;
};

struct Survey {
  std::filesystem::path file;
  std::string name;
  CoordinateSystem crs;
  std::vector<SurveyLine> lines;
  FirstBreakOptions picking;
  RefractionOptions refraction;
  DispersionOptions dispersion;
  WindowOptions windows;
  InversionOptions inversion;
  StiffnessOptions stiffness;
  DesignOptions design;
  std::map<std::string, std::string> project;  ///< The details for the report, by their keys in [project].
  SettingTexts settings;                       ///< All but the lines.
};

/// Reads a survey file and its station tables, and finds its files without opening them. Any fault is an InputError,
/// except that a fault within one line is kept in that line if another line is sound.
[[nodiscard]] Survey read_survey(const std::filesystem::path& file);

/// The lines of these names in the survey's order, or all if no name is given. An unknown name is an InputError.
[[nodiscard]] std::vector<const SurveyLine*> find_lines(const Survey& survey, const std::vector<std::string>& names);

}  // namespace stratawave
