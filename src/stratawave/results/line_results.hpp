#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "stratawave/inversion/profile.hpp"
#include "stratawave/results/layout.hpp"
#include "stratawave/results/stage.hpp"

namespace stratawave {

/// What was found under one station.
struct StationResults {
  double station = 0.0;                   ///< Distance along the line, m.
  std::vector<ProfileRow> rows;           ///< Of profile.csv; empty if the station has no profile.
  std::vector<ProfileRow> layers;         ///< Of layers.csv, as every layer table shows them.
  std::vector<ProfileRow> design_rows;    ///< Of design.csv.
  std::vector<ProfileRow> design_layers;  ///< Of fe_layers.csv.
  double resolved_depth = 0.0;            ///< m
  std::optional<Estimate> water_table;    ///< Depth, m.
  bool water_table_given = false;
  bool water_table_may_be_rock = false;
  double dry_depth = 0.0;        ///< With no water table: the ground is dry at least to this depth, m.
  std::optional<Estimate> vs30;  ///< m/s
  bool vs30_extrapolated = false;
  bool vs30_from_vsh = false;  ///< V_SV is assumed over most of the profile.
  SiteClasses classes;
  std::map<Wave, WaveFit> waves;
  std::optional<ChainConvergence> convergence;
  std::optional<Judgement> judgement;  ///< Absent in the results of the first release.
  SiteClassLists possible_classes;     ///< All that the interval of Vs30 touches.
  std::vector<LogComparison> logs;
  std::map<Quantity, double> measured_depths;  ///< m, down to which V_PH, V_SV and V_SH are not assumed.

  /// The row that holds a depth (m), or null below the profile.
  [[nodiscard]] const ProfileRow* row_at(double depth) const;
};

/// What a line's folder holds. Nothing comes from a stage that is out of date: a warning names it.
struct LineResults {
  std::filesystem::path folder;
  int number = 0;  ///< Its place in the survey file, counted from 1.
  LineLayout layout;
  std::set<Stage> stages;       ///< Those that have run and are up to date.
  std::set<Stage> out_of_date;  ///< Those whose settings or inputs have changed since they ran.
  std::vector<StationResults> stations;
  Diagnostics diagnostics;
  std::string inversion_method;
  std::map<std::string, std::string> project;
  std::map<std::string, std::string> settings;   ///< As they were used, by dotted key, each as TOML text.
  std::map<std::string, std::string> checksums;  ///< SHA-256 of each input file.
  std::size_t blows = 0;
};

/// Reads the folder of one line. A damaged file, or one of a newer format, is an InputError.
[[nodiscard]] LineResults read_line_results(const std::filesystem::path& folder);

/// Reads every line in the output folder of a run, in the order of the survey file. Throws InputError if there is none.
[[nodiscard]] std::vector<LineResults> read_results(const std::filesystem::path& folder);

/// Whether two distances name one station. The tables give them to the millimetre.
[[nodiscard]] bool is_same_station(double station, double other);

}  // namespace stratawave
