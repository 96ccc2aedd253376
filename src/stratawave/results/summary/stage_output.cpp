#include "stratawave/results/summary/stage_output.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stratawave/formats/exchange/first_break_file.hpp"
#include "stratawave/formats/exchange/geopsy.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/results/archives/inversion_archive.hpp"
#include "stratawave/results/archives/records_archive.hpp"
#include "stratawave/results/sections.hpp"
#include "stratawave/results/summary/station_summary.hpp"
#include "stratawave/results/tables/dispersion_table.hpp"
#include "stratawave/results/tables/first_break_table.hpp"

namespace stratawave {
namespace {

void add_section(const SectionField& field, const LineLayout& layout, StageOutput& output) {
  if (field.depth <= 0.0) return;
  output.files[fmt::format("sections/{}.tif", field.name)] = format_geotiff(raster_of(field, layout));
  if (std::string mesh = format_section_vtk(field, layout); !mesh.empty()) {
    output.files[fmt::format("sections/{}.vtk", field.name)] = std::move(mesh);
  }
  output.archive.groups.push_back(archive_of(field, layout));
}

Json summary_of(const SavedRefraction& saved) {
  const Refraction& model = saved.model;
  Json part{{"picks", saved.picks.size()},
            {"method", model.empty()           ? "none"
                       : model.section.empty() ? "layered"
                                               : "tomography"}};
  if (model.empty()) return part;
  part["rms_s"] = json_number(model.rms, 3);
  part["layered_rms_s"] = json_number(model.layered.rms, 3);
  part["resolved_depth_m"] = json_number(model.layered.resolved_depth, 3);
  if (const auto& table = model.layered.water_table) {
    part["water_table_m"] = json_number(table->depth, 3);
    part["water_table_error_m"] = json_number(table->error, 2);
    if (!table->given) {
      part["vph_rise_m"] = part["water_table_m"];
      part["vph_rise_error_m"] = part["water_table_error_m"];
    }
  }
  for (const RefractionLayer& layer : model.layered.layers) {
    part["layers"].push_back({{"top_m", json_number(layer.top, 3)},
                              {"top_error_m", json_number(layer.top_error, 2)},
                              {"top_slope", json_number(layer.top_slope, 2)},
                              {"velocity_m_s", json_number(layer.velocity)},
                              {"velocity_error_m_s", json_number(layer.velocity_error, 2)},
                              {"base_velocity_m_s", json_number(layer.base_velocity)}});
  }
  if (!model.section.empty()) {
    part["tomography"] = {{"iterations", model.section.iterations},
                          {"stop", name_of(model.section.stop)},
                          {"smoothing", json_number(model.section.smoothing, 3)},
                          {"weighted_misfit", json_number(model.section.misfit, 3)}};
  }
  return part;
}

Json summary_of(const StationImages& station) {
  Json part{{"station_m", station.window.station},
            {"first_receiver_m", station.window.first_receiver},
            {"last_receiver_m", station.window.last_receiver}};
  for (const auto& [wave, result] : station.waves) {
    Json& curve = part[name_of(wave)] = {{"picks", result.picks.size()}, {"spreads", result.spreads.size()}};
    if (result.picks.empty()) continue;
    curve["shortest_wavelength_m"] = json_number(result.shortest_wavelength, 3);
    curve["longest_wavelength_m"] = json_number(result.longest_wavelength, 3);
  }
  return part;
}

void add_geopsy_files(const InvertedStation& station, StageOutput& output) {
  const GroundModel& ground = station.inversion.best;
  for (const auto& [wave, fit] : station.inversion.waves) {
    const std::string stem = fmt::format("exchange/{}_{:g}m", name_of(wave), station.window.station);
    LayeredModel layers;
    for (std::size_t i = 0; i < ground.size(); ++i) {
      const GroundLayer& layer = ground[i];
      layers.push_back(isotropic_layer(i + 1 < ground.size() ? ground[i + 1].top - layer.top : 0.0, layer.vph,
                                       wave == Wave::love ? layer.vsh : layer.vsv, layer.density));
    }
    output.files[stem + "_model.txt"] = format_geopsy_model(layers, wave);
    std::map<int, std::vector<DispersionPick>> by_mode;
    for (const DispersionPick& pick : station.data.picks) {
      if (pick.wave == wave) by_mode[pick.mode].push_back(pick);
    }
    for (const auto& [mode, picks] : by_mode)
      output.files[fmt::format("{}_mode{}.txt", stem, mode)] = format_geopsy_curves(picks);
  }
}

}  // namespace

StageOutput records_output(const LineLayout& layout, const LineData& data,
                           const std::map<std::string, std::string>& input_checksums) {
  StageOutput output{.archive = archive_of(layout)};
  Json& gathers = output.summary["gathers"] = Json::array();
  for (std::size_t i = 0; i < data.gathers.size(); ++i) {
    const Gather& gather = data.gathers[i];
    gathers.push_back({{"component", name_of(gather.component)},
                       {"source_m", gather.source},
                       {"live_channels", gather.traces.size()},
                       {"sample_interval_s", gather.sample_interval},
                       {"first_sample_s", gather.first_sample},
                       {"files", data.stacks[i].files}});
  }
  output.summary["input_sha256"] = input_checksums;
  std::string& listing = output.archive.texts["input_sha256"];
  for (const auto& [file, checksum] : input_checksums) listing += fmt::format("{}  {}\n", checksum, file);
  return output;
}

StageOutput pick_output(std::span<const FirstBreak> picks, const std::map<Component, std::size_t>& pickable,
                        const LineFolder& folder) {
  StageOutput output;
  for (const Component component : {Component::vertical, Component::transverse}) {
    std::vector<double> errors;
    for (const FirstBreak& pick : picks) {
      if (pick.component == component) errors.push_back(pick.error);
    }
    if (pickable.contains(component)) {
      output.summary[name_of(component)] = {
          {"origin", name_of(Origin::automatic)},
          {"traces", pickable.at(component)},
          {"picks", errors.size()},
          {"median_error_s", errors.empty() ? Json() : json_number(median(errors), 2)}};
    } else if (!errors.empty()) {
      output.summary[name_of(component)] = {{"origin", name_of(Origin::imported)}, {"picks", errors.size()}};
    }
  }
  output.files[result_files::written_picks] = first_breaks_as_written(picks, folder.file(result_files::written_picks));
  output.files[result_files::picks] =
      format_first_break_table(picks, folder.layout(), folder.file(result_files::picks));
  return output;
}

StageOutput refraction_output(const LineRefraction& refraction, const LineLayout& layout) {
  StageOutput output{.summary = summary_of(SavedRefraction()), .archive = archive_of(refraction)};
  std::vector<FirstBreak> fitted;
  std::vector<double> predicted;
  for (const auto& [component, saved] : refraction) {
    (component == Component::vertical ? output.summary : output.summary["shear"]) = summary_of(saved);
    output.files[component == Component::vertical ? "exchange/p_picks.sgt" : "exchange/s_picks.sgt"] =
        format_sgt(saved.picks, [&](double distance) { return layout.path.surface.elevation_at(distance); });
    if (saved.model.empty()) continue;
    fitted.insert(fitted.end(), saved.picks.begin(), saved.picks.end());
    predicted.insert(predicted.end(), saved.model.predicted.begin(), saved.model.predicted.end());
    if (saved.model.section.empty()) continue;
    const SectionField field = field_of(saved.model.section, component);
    output.files[field.name + "_section.csv"] = format_section_table(saved.model.section, component);
    add_section(field, layout, output);
  }
  output.files[result_files::picks_fit] = format_first_break_fit(fitted, predicted);
  return output;
}

StageOutput dispersion_output(const std::vector<StationImages>& stations, const LineNoise& noise,
                              std::span<const DispersionPick> picks, const LineFolder& folder) {
  StageOutput output{.summary = {{"stations", Json::array()}}, .archive = archive_of(stations)};
  for (const StationImages& station : stations) output.summary["stations"].push_back(summary_of(station));
  if (!noise.arrays.empty()) output.archive.groups.push_back(archive_of(noise));
  for (const NoiseCurves& array : noise.arrays) output.summary["arrays"].push_back(summary_of(array));
  for (const HvCurve& curve : noise.ratios) output.summary["hv"].push_back(summary_of(curve));
  if (!noise.ratios.empty()) output.files["hv.csv"] = format_hv_table(noise.ratios);
  output.files[result_files::written_dispersion] = format_dispersion_table(picks, {}, {});
  output.files[result_files::dispersion] =
      format_dispersion_table(picks, windows_of(stations), folder.file(result_files::dispersion));
  return output;
}

StageOutput inversion_output(std::span<const InvertedStation> stations, const InversionOptions& options,
                             const LineLayout& layout) {
  const bool any_records =
      std::ranges::any_of(stations, [](auto& station) { return !station.inversion.records.empty(); });
  const InversionMethod method =
      options.method == InversionMethod::wavefield && !any_records ? InversionMethod::joint : options.method;
  StageOutput output{.summary = {{"method", name_of(method)}, {"seed", options.seed}, {"stations", Json::array()}}};
  std::vector<StationRows> profiles;
  std::vector<StationRows> layers;
  std::vector<FittedPick> fits;
  for (const InvertedStation& station : stations) {
    const double place = station.window.station;
    profiles.push_back({place, station.profile.rows});
    layers.push_back({place, station.profile.layers});
    fits.insert(fits.end(), station.inversion.fits.begin(), station.inversion.fits.end());
    output.summary["stations"].push_back(summary_of(station));
    output.archive.groups.push_back(
        archive_of(fmt::format("station_{}", profiles.size()), place, station.inversion, station.profile));
    if (!station.profile.judgement.withholds()) add_geopsy_files(station, output);
  }
  output.files[result_files::profile] = format_profile_table(profiles, layout);
  output.files[result_files::layers] = format_profile_table(layers, layout, RowKind::layer);
  output.files[result_files::dispersion_fit] = format_dispersion_fit(fits);
  for (const SectionField& field : fields_between(profiles)) add_section(field, layout, output);
  return output;
}

StageOutput design_output(std::span<const StationDesign> stations, const DesignOptions& options,
                          std::size_t soil_count) {
  return {{{options.stress_level ? "stress_level" : "strain", options.stress_level.value_or(options.strain)},
           {"soils", soil_count}},
          {{result_files::design, format_design_table(stations)},
           {result_files::fe_layers, format_fe_layer_table(stations)}}};
}

StageOutput report_output(const ShotViews& views, const std::map<std::string, std::string>& project) {
  return {.summary = {{"project", project}}, .archive = archive_of(views)};
}

}  // namespace stratawave
