#include "stratawave/results/line_folder.hpp"

#include "stratawave/results/archives/format_version.hpp"
#include "stratawave/results/archives/inversion_archive.hpp"
#include "stratawave/results/archives/records_archive.hpp"
#include "stratawave/results/tables/dispersion_table.hpp"
#include "stratawave/results/tables/first_break_table.hpp"

#include <cmath>
#include <set>

#include "stratawave/formats/file_io.hpp"
#include "stratawave/inversion/layer_table.hpp"

namespace stratawave {

std::filesystem::path LineFolder::file(const char* name) const {
  std::filesystem::path file = path_ / name;
  if (links_ == Links::refuse &&
      std::filesystem::weakly_canonical(file) != std::filesystem::weakly_canonical(path_) / name)
    throw InputError(file.string(), "", "this is a link", "Put the file itself here");
  return file;
}

ArchiveGroup LineFolder::archive(const char* name) const {
  return has(name) ? read_result_archive(file(name)) : ArchiveGroup();
}

Table LineFolder::table(const char* name) const {
  // The `source` of a curve's pick is not a `source_m` that lacks its unit.
  const bool has_shots = !std::string_view(name).starts_with("dispersion");
  return read_table(file(name), {.optional = {"station_m", "top_m", has_shots ? "source_m" : "source", "receiver_m"}});
}

LineLayout LineFolder::layout() const { return layout_from(read_result_archive(file(result_files::records_archive))); }

std::vector<KilledChannel> LineFolder::killed_channels() const {
  return read_channel_table(file(result_files::channels));
}

std::vector<FirstBreak> LineFolder::first_breaks(const LineLayout& layout) const {
  if (!has(result_files::picks)) return {};
  return read_first_break_table(file(result_files::picks), layout);
}

std::vector<DispersionPick> LineFolder::curves(const std::vector<StationImages>& images) const {
  if (!has(result_files::dispersion)) return {};
  return read_dispersion_table(file(result_files::dispersion), windows_of(images));
}

std::vector<DispersionPick> LineFolder::rejected_picks(const std::vector<StationImages>& images) const {
  if (!has(result_files::dispersion)) return {};
  const std::filesystem::path table = file(result_files::dispersion);
  std::vector<DispersionPick> picks = parse_dispersion_table(read_file(table), table.string(), windows_of(images));
  std::erase_if(picks, [](const DispersionPick& pick) { return !std::isnan(pick.velocity); });
  return picks;
}

std::map<Wave, RecordFit> LineFolder::record_fits(double station) const {
  return record_fits_from(archive(result_files::inversion_archive), station);
}

LineRefraction LineFolder::refraction() const { return refraction_from(archive(result_files::refraction_archive)); }

std::vector<StationImages> LineFolder::images() const { return images_from(archive(result_files::dispersion_archive)); }

std::vector<FittedPick> LineFolder::fitted_picks() const {
  if (!has(result_files::dispersion_fit)) return {};
  return read_dispersion_fit(file(result_files::dispersion_fit));
}

std::vector<FittedCurve> LineFolder::fitted_curves(double station) const {
  return fitted_curves_from(archive(result_files::inversion_archive), station);
}

std::vector<StationRows> LineFolder::rows(const char* name) const {
  return has(name) ? read_profile_table(file(name)) : std::vector<StationRows>();
}

std::vector<StationRows> LineFolder::layers() const {
  if (has(result_files::layers)) return rows(result_files::layers);
  std::vector<StationRows> stations = rows();
  for (StationRows& station : stations) station.rows = condense_profile(station.rows, most_table_layers);
  return stations;
}

ShotViews LineFolder::shot_views() const { return shot_views_from(archive(result_files::shot_views_archive)); }

std::vector<std::filesystem::path> line_folders_in(const std::filesystem::path& results) {
  refuse_newer_site(results);
  std::set<std::filesystem::path> lines;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(results, ignored)) {
    if (std::filesystem::exists(entry.path() / result_files::records_archive, ignored)) lines.insert(entry.path());
  }
  if (lines.empty()) {
    throw InputError(results.string(), "", "this folder holds no processed line",
                     "Name the folders that `run` was given with -o");
  }
  return {lines.begin(), lines.end()};
}

}  // namespace stratawave
