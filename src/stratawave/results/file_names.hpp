#pragma once

#include <array>

/// The names of the result files. docs/results.md describes them.
namespace stratawave::result_files {

/// Of summary.json and the HDF5 files.
inline constexpr int format_version = 1;

inline constexpr const char* geopackage = "site.gpkg";
inline constexpr const char* archive = "results.h5";
inline constexpr const char* report_index = "figures/.report-index";
inline constexpr const char* ags = "site.ags";
inline constexpr const char* workbook = "site.xlsx";
inline constexpr const char* kml = "site.kml";

// In the folder of a line.
inline constexpr const char* summary = "summary.json";
inline constexpr const char* channels = "channels.csv";
inline constexpr const char* picks = "picks.csv";
inline constexpr const char* picks_fit = "picks_fit.csv";
inline constexpr const char* dispersion = "dispersion.csv";
inline constexpr const char* dispersion_fit = "dispersion_fit.csv";
inline constexpr const char* profile = "profile.csv";
inline constexpr const char* layers = "layers.csv";
inline constexpr const char* design = "design.csv";
inline constexpr const char* fe_layers = "fe_layers.csv";
inline constexpr const char* written_picks = "stages/picks.csv";
inline constexpr const char* written_dispersion = "stages/dispersion.csv";
inline constexpr const char* records_archive = "stages/records.h5";
inline constexpr const char* refraction_archive = "stages/refraction.h5";
inline constexpr const char* dispersion_archive = "stages/dispersion.h5";
inline constexpr const char* inversion_archive = "stages/inversion.h5";
inline constexpr const char* shot_views_archive = "stages/shot_views.h5";

/// The tables that may hold a person's `manual` rows.
inline constexpr std::array editable{channels, picks, dispersion};

}  // namespace stratawave::result_files
