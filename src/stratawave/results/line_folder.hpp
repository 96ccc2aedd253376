#pragma once

#include <filesystem>
#include <vector>

#include "stratawave/formats/tables/table.hpp"
#include "stratawave/results/archives/dispersion_archive.hpp"
#include "stratawave/results/archives/noise_archive.hpp"
#include "stratawave/results/archives/refraction_archive.hpp"
#include "stratawave/results/archives/shot_views_archive.hpp"
#include "stratawave/results/file_names.hpp"
#include "stratawave/results/tables/channel_table.hpp"
#include "stratawave/results/tables/profile_table.hpp"

namespace stratawave {

/// The files of one line, each read into its type when it is asked for and whether or not it is up to date. An absent
/// file gives an empty result, but for the layout.
class LineFolder {
 public:
  /// Results may come from someone else, and a link among them could show any file of the user's.
  enum class Links { follow, refuse };

  explicit LineFolder(std::filesystem::path path, Links links = Links::follow)
      : path_(std::move(path)), links_(links) {}

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// The path of one of result_files. A link that is refused is an InputError.
  [[nodiscard]] std::filesystem::path file(const char* name) const;
  [[nodiscard]] bool has(const char* name) const { return std::filesystem::exists(file(name)); }
  [[nodiscard]] ArchiveGroup archive(const char* name) const;
  /// A table with whatever columns it has.
  [[nodiscard]] Table table(const char* name) const;

  [[nodiscard]] LineLayout layout() const;
  [[nodiscard]] std::vector<KilledChannel> killed_channels() const;
  /// These two give the picks that count, after a person's edits.
  [[nodiscard]] std::vector<FirstBreak> first_breaks(const LineLayout& layout) const;
  [[nodiscard]] std::vector<DispersionPick> curves(const std::vector<StationImages>& images) const;
  [[nodiscard]] std::vector<DispersionPick> rejected_picks(const std::vector<StationImages>& images) const;
  [[nodiscard]] LineRefraction refraction() const;
  [[nodiscard]] std::vector<StationImages> images() const;
  [[nodiscard]] LineNoise noise() const;
  /// As images, for showing: with the picks from noise, and with the noise's image below the shots' lowest pick.
  [[nodiscard]] std::vector<StationImages> shown_images() const;
  [[nodiscard]] std::vector<FittedPick> fitted_picks() const;
  [[nodiscard]] std::vector<FittedCurve> fitted_curves(double station) const;
  [[nodiscard]] std::map<Wave, RecordFit> record_fits(double station) const;
  /// Of the profile, or of one of the design tables.
  [[nodiscard]] std::vector<StationRows> rows(const char* name = result_files::profile) const;
  /// The first release wrote no layers, so there they are condensed from the rows.
  [[nodiscard]] std::vector<StationRows> layers() const;
  [[nodiscard]] ShotViews shot_views() const;

 private:
  std::filesystem::path path_;
  Links links_;
};

/// The folders of the processed lines in the output folder of a run, by name. Throws InputError if there is none.
[[nodiscard]] std::vector<std::filesystem::path> line_folders_in(const std::filesystem::path& results);

}  // namespace stratawave
