#include "stratawave/survey/keys.hpp"

#include <fmt/format.h>

#include <vector>

namespace stratawave {
namespace {

constexpr double far = 1e7;  // m

// clang-format off
const std::vector<SurveyKey> keys{
    {"", "name", "the folder's name", "Name of the site."},
    {"", "crs", "a local grid, or the UTM zone of GPS stations", "Projected coordinate system of x and y, such as `\"EPSG:32639\"`."},

    {"project", "title", "left out", "Title of the project, for the report and `site.ags`."},
    {"project", "number", "left out", "Number of the project, in quotes."},
    {"project", "client", "left out", "Whom the report is for."},
    {"project", "location", "left out", "Where the site is, in words."},
    {"project", "contractor", "left out", "The firm that made the survey."},
    {"project", "author", "left out", "Who prepared the report."},
    {"project", "checked_by", "left out", "Who checked it."},
    {"project", "status", "`Draft` in `site.ags`", "Such as `\"Final\"`."},
    {"project", "remarks", "left out", "A few sentences for the first page."},

    {"line", "name", "L1, L2, ...", "Name of the line, and of its folder of results."},
    {"line", "stations", "the headers' coordinates, if any", "A table file of surveyed points, or a list of them. See `line.stations`."},
    {"line", "receivers_m", "the headers", "Distance of each channel in use, as a list or `{ first, spacing }`.", -far, far},
    {"line", "water_table_m", "found from V_PH", "Depth of the water table. A depth below the profile means dry ground.", 0, 1000},
    {"line", "density", "1800 above the water table, 2000 below", "A list of `{ top_m, kg_m3 }` from the surface down."},
    {"line", "layer_depths_m", "found from the data", "Depths of the boundaries seen in a borehole, as a rising list. The inversion keeps them and may add others, unless it is `separate`.", 0, 1000},
    {"line", "accept_unusable", "false", "Gives moduli, Vs30 and a class at stations that are judged `unusable`. The report says that the verdict was overruled."},
    {"line", "picks", "picked from the shots", "First breaks made elsewhere: `.sgt`, or a table `source_m,receiver_m,time_s`. They replace the automatic ones."},
    {"line", "rayleigh_curve", "picked from the shots", "A Rayleigh curve made elsewhere: a table `frequency_hz,velocity_m_s`, or Geopsy text."},
    {"line", "love_curve", "picked from the shots", "A Love curve made elsewhere, in the same forms."},

    {"line.stations", "distance_m", "measured along the line that fits x and y best", "Horizontal distance along the line.", -far, far},
    {"line.stations", "x", "unknown", "Easting in `crs`.", -1e8, 1e8},
    {"line.stations", "y", "unknown", "Northing in `crs`.", -1e8, 1e8},
    {"line.stations", "latitude", "unknown", "WGS 84, decimal degrees, in place of x and y.", -90, 90},
    {"line.stations", "longitude", "unknown", "WGS 84, decimal degrees.", -360, 360},
    {"line.stations", "elevation_m", "unknown", "Elevation of the ground.", -11000, 11000},

    {"line.density", "top_m", "required", "Depth from which the density holds; the first is 0.", 0, 1000},
    {"line.density", "kg_m3", "required", "Bulk density.", 500, 4500},

    {"line.shots", "files", "required", "A file, a pattern with `*` or `?`, or a list of them. Blows with one geometry and component are stacked."},
    {"line.shots", "component", "required", "Direction of the blow and the geophones.", 0, 0, "vertical transverse"},
    {"line.shots", "polarity", "1", "-1 for the opposite strike of a shear source.", -1, 1},
    {"line.shots", "source_m", "the headers", "Distance of the source: one number, or one for each shot as a list or `{ first, spacing }`.", -far, far},
    {"line.shots", "receivers_m", "that of the line", "Distance of each channel in use, as a list or `{ first, spacing }`.", -far, far},
    {"line.shots", "sample_interval_s", "the headers", "Time between samples.", 1e-7, 0.02},
    {"line.shots", "first_sample_s", "the headers", "Time of the first sample after the blow; negative with a pre-trigger.", -60, 2},
    {"line.shots", "channels", "all", "Traces of each shot to use, counted from 1, as a list or `{ first, last, step }`.", 1, 1e6},
    {"line.shots", "dead_channels", "found from the traces", "Channels to leave out. They keep their place in `receivers_m`.", 1, 1e6},
    {"line.shots", "reversed_channels", "found from the traces", "Channels to turn over.", 1, 1e6},
    {"line.shots", "records", "all", "Shots to use from a file that holds several, counted from 1, as a list or `{ first, last, step }`.", 1, 1e6},
    {"line.shots", "header_unit", "the headers", "Unit of the headers' positions, in place of any that they state. `us-ft` is the US survey foot.", 0, 0, "m ft us-ft cm"},
    {"line.shots", "first_breaks", "true", "`false` if the records have no true time zero: they then serve for surface waves only."},
    {"line.shots", "surface_waves", "true", "`false` to use the records for first breaks only."},
    {"line.shots", "accept_cut_file", "false", "`true` goes on with the whole traces of a file that ends early."},
    {"line.shots", "sample_format", "the header", "Replaces a false SEG-Y sample format.", 0, 0, "ibm32 float32 float64 int8 int16 int24 int32 int64 uint8 uint16 uint24 uint32 uint64"},

    {"line.passive", "files", "required", "Records of ambient noise from one array: a file, a pattern or a list. See [Ambient noise](noise.md)."},
    {"line.passive", "sensors", "the line's own geophones", "A table of `name` with `x,y` or `latitude,longitude`."},
    {"line.passive", "receivers_m", "that of the line, or the headers", "Without `sensors`: the distance of each channel, as a list or `{ first, spacing }`.", -far, far},
    {"line.passive", "sample_interval_s", "the headers", "Time between samples.", 1e-5, 1},

    {"line.log", "file", "required", "Velocities from a borehole or a seismic cone, as a table or AGS4. See [Velocity logs](noise.md#velocity-logs)."},
    {"line.log", "distance_m", "the middle of the line", "Where it is along the line. It belongs to the nearest station.", -far, far},
    {"line.log", "hole", "the only one", "In a file of several: its `LOCA_ID` in AGS4, or its name in the column `hole`."},
    {"line.log", "use", "`compare`", "A log that is fitted constrains the profile, and is no check of it.", 0, 0, "compare fit"},

    {"line.soil", "top_m", "required", "Depth from which this description holds. See [Soil models](soil-models.md).", 0, 1000},
    {"line.soil", "bottom_m", "the next soil's top", "Depth at which it ends.", 0, 1000},
    {"line.soil", "kind", "other", "Chooses the empirical G0; `other` has none.", 0, 0, "sand gravel silty-gravel clay other"},
    {"line.soil", "void_ratio", "unknown", "In the ground, for the empirical G0.", 0.05, 30},
    {"line.soil", "relative_density_percent", "unknown", "Of sand or gravel, if the void ratio is unknown.", 1, 100},
    {"line.soil", "plasticity_index", "unknown", "Of clay, in percent.", 0, 1000},
    {"line.soil", "fines_percent", "unknown", "Silt in a silty gravel.", 0, 100},
    {"line.soil", "sand_to_gravel", "unknown", "Ratio by weight in a silty gravel.", 0.01, 100},
    {"line.soil", "hardin_a_mpa", "the relation of the `kind`", "A of the soil's own G0 = A F(e) (p'/100 kPa)^n, as `fit hardin` gives it.", 0.1, 1e4},
    {"line.soil", "hardin_exponent", "the relation of the `kind`", "Its exponent n.", 0.01, 1},
    {"line.soil", "hardin_constant", "2.17", "The constant of its F(e).", 1, 10},
    {"line.soil", "ocr", "from `parameters`, or 1", "Greatest past vertical effective stress over the present one.", 1, 1000},
    {"line.soil", "k0", "from the friction angle and the OCR", "Horizontal over vertical effective stress.", 0.1, 6},
    {"line.soil", "parameters", "none", "A parameter file of `fit` or `triaxial`, or a list of them. Later files, and the keys here, win."},
    {"line.soil", "friction_angle_deg", "unknown", "Effective friction angle.", 0, 70},
    {"line.soil", "cohesion_kpa", "0", "Effective cohesion.", 0, 1e5},
    {"line.soil", "undrained_strength_kpa", "unknown, or from Cam-Clay `parameters`", "su.", 0.1, 1e5},
    {"line.soil", "failure_ratio", "0.9", "Rf: the strength over the hyperbola's asymptote.", 0.01, 1},

    {"picking", "low_cut_hz", "found from the records", "Corner of a causal filter.", 0.1, 1e4},
    {"picking", "high_cut_hz", "found from the records", "Corner of a causal filter.", 1, 1e5},
    {"picking", "min_offset_m", "no limit", "Traces nearer to the source are left unpicked.", 0, 1e5},
    {"picking", "max_offset_m", "no limit", "Traces further from the source are left unpicked.", 0.01, 1e5},
    {"picking", "min_velocity_m_s", "no limit", "No pick is later than offset over this.", 10, 1e4},
    {"picking", "max_velocity_m_s", "no limit", "No pick is earlier than offset over this.", 10, 2e4},
    {"picking", "max_time_s", "no limit", "No pick is later than this.", 1e-3, 10},

    {"refraction", "method", "tomography", "`layered` stops at the layered model.", 0, 0, "tomography layered"},
    {"refraction", "max_layers", "4", "Most layers of the layered model, the half-space included.", 1, 5},
    {"refraction", "cell_width_m", "from the receiver spacing", "Width of the section's cells.", 0.05, 1000},
    {"refraction", "smoothing", "from the misfit", "Weight of roughness in the tomography.", 1e-3, 1e6},

    {"dispersion", "min_frequency_hz", "found from the records", "Lowest frequency of the curves.", 0.1, 1e4},
    {"dispersion", "max_frequency_hz", "found from the records", "Highest frequency of the curves.", 0.1, 1e4},
    {"dispersion", "min_velocity_m_s", "found from the records", "Lowest phase velocity.", 10, 1e4},
    {"dispersion", "max_velocity_m_s", "found from the records", "Highest phase velocity.", 10, 1e4},
    {"dispersion", "min_offset_m", "chosen for each window", "Traces nearer to the source are left out.", 0, 1e5},
    {"dispersion", "max_offset_m", "chosen for each window", "Traces further from the source are left out.", 0.01, 1e5},
    {"dispersion", "start_time_s", "no mute", "What comes earlier after the blow is muted.", 0, 60},
    {"dispersion", "end_time_s", "no mute", "What comes later after the blow is muted.", 1e-3, 60},
    {"dispersion", "min_group_velocity_m_s", "no mute", "What comes after offset over this is muted.", 10, 1e4},
    {"dispersion", "max_group_velocity_m_s", "no mute", "What comes before offset over this is muted.", 10, 1e4},
    {"dispersion", "window_length_m", "the whole line up to about 100 m", "Length of the rolling windows. Longer ones see deeper and blur changes along the line.", 0.5, 1e5},
    {"dispersion", "window_step_m", "up to a third of the length", "Distance between stations.", 0.1, 1e5},

    {"inversion", "method", "wavefield", "`wavefield` fits the records themselves, and is `joint` at a station that has none; `joint` fits the curves with one anisotropic model; `separate` fits each curve alone and gives no intervals.", 0, 0, "wavefield joint separate"},
    {"inversion", "effort", "1", "Multiplies the breadth of the search and the longest length of the chains. Raise it if they do not settle.", 0.01, 100},
    {"inversion", "allow_reversals", "true", "`false` forbids a layer that is slower than the one above it."},
    {"inversion", "min_vs_m_s", "from the curves", "Lower bound on V_SV and V_SH.", 10, 5000},
    {"inversion", "max_vs_m_s", "from the curves", "Upper bound on V_SV and V_SH.", 10, 5000},

    {"stiffness", "method", "bound", "Which estimate the `drained_` columns hold for saturated soil.", 0, 0, "bound calibrated known_poisson"},
    {"stiffness", "law", "pegah2025", "E'h/E'v as a function of Ghh/Gvh.", 0, 0, "pegah2025 pegah2023 graham-houlsby static"},
    {"stiffness", "law_file", "none", "A law of your own with its scatter, from `stratawave fit anisotropy -o`."},
    {"stiffness", "law_factor", "1", "The factor a of your own law, a (Ghh/Gvh)^n.", 0.2, 5},
    {"stiffness", "law_exponent", "no law of your own", "Its exponent n.", 0, 5},
    {"stiffness", "poisson_hh", "0.18", "Drained Poisson ratio of the `calibrated` estimate.", -0.99, 0.49},
    {"stiffness", "poisson_vh", "unknown", "Drained Poisson ratio of the `known_poisson` estimate, which it makes the default.", -0.99, 0.49},

    {"design", "method", "calibrated, or `known_poisson` if the profile has that", "The drained constants of the design values. `direct` keeps those measured in dry ground; `known_poisson` and `bound` keep those as well as their own. Never put the bound's Poisson ratios into a model.", 0, 0, "calibrated direct known_poisson bound"},
    {"design", "strain", "0.001", "Axial strain of the secant moduli, as a fraction.", 1e-7, 0.05},
    {"design", "stress_level", "the strain is used", "Deviator over its value at failure, in place of the strain.", 0.001, 0.99},
};
// clang-format on

std::string heading_of(std::string_view section) {
  if (section.empty()) return "At the top";
  if (section == "line" || section == "line.shots" || section == "line.soil") return fmt::format("`[[{}]]`", section);
  return fmt::format(fmt::runtime(section.starts_with("line.") ? "`{}`" : "`[{}]`"), section);
}

std::string choices_in_words(std::string_view choices) {
  if (choices.empty()) return {};
  std::string text = " One of `";
  for (const char letter : choices) text += letter == ' ' ? "`, `" : std::string(1, letter);
  return text + "`.";
}

}  // namespace

std::span<const SurveyKey> survey_keys() { return keys; }

std::string survey_key_reference() {
  std::string page =
      "# Survey keys\n\nEvery key of the survey file, as `stratawave keys` prints them. [The survey file](survey.md) "
      "shows how they fit together.\n";
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const SurveyKey& key = keys[i];
    if (i == 0 || key.section != keys[i - 1].section) {
      page += fmt::format("\n## {}\n\n| Key | Meaning | If absent |\n|---|---|---|\n", heading_of(key.section));
    }
    page += fmt::format("| `{}` | {}{} | {} |\n", key.name, key.help, choices_in_words(key.choices), key.if_absent);
  }
  return page;
}

}  // namespace stratawave
