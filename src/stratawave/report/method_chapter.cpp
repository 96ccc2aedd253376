#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "stratawave/core/version.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/report/detail/chapters.hpp"
#include "stratawave/results/digest.hpp"

namespace stratawave::detail {
namespace {

/// TOML text on one line, with its numbers as they were typed and not as their binary values print.
std::string shown_setting(const std::string& toml) {
  constexpr std::size_t longest = 1200;
  std::string text = toml;
  if (toml.find_first_of("'\"") == std::string::npos) {
    text.clear();
    std::istringstream words(toml);
    for (std::string word; words >> word;) {
      const bool comma = word.ends_with(',');
      const auto number = parse_number(std::string_view(word).substr(0, word.size() - (comma ? 1 : 0)));
      text += fmt::format("{}{}{}", text.empty() ? "" : " ", number ? format_number(*number, 13) : word,
                          number && comma ? "," : "");
    }
  }
  return text.size() <= longest ? shown_name(text) : shown_name(text.substr(0, longest)) + "… (whole in summary.json)";
}

/// Without the stations, the wave or the stage that it was said of.
std::string_view without_context(std::string_view message) {
  for (const char* start : {"Design values: ", "S refraction: ", "At ", "Rayleigh: ", "Love: "}) {
    const std::size_t colon = message.find(": ");
    const bool is_context = message.starts_with(start) && colon != std::string_view::npos &&
                            (start != std::string_view("At ") || message.substr(0, colon).ends_with(" m"));
    if (is_context) message.remove_prefix(colon + 2);
  }
  return message;
}

/// Whether a block of shots only repeats the geophones of its line.
bool is_inherited(const LineResults& line, const std::string& key, const std::string& value) {
  const auto own = line.settings.find("line.receivers_m");
  return key.starts_with("line.shots.") && key.ends_with(".receivers_m") && own != line.settings.end() &&
         own->second == value;
}

}  // namespace

bool has_noise(const LineResults& line) {
  return std::ranges::any_of(line.settings, [](const auto& entry) { return entry.first.starts_with("line.passive."); });
}

ReportBlocks method_chapter(std::span<const LineResults> lines) {
  ReportBlocks blocks{ReportHeading{1, "Method"}};
  const auto say = [&](std::string_view prose) { blocks.emplace_back(ReportParagraph{typeset(prose)}); };
  const auto used = [&](const char* method) {
    return std::ranges::count(lines, method, &LineResults::inversion_method) > 0;
  };
  say("The ground is taken as layers that are alike in all horizontal directions. V_PH is the velocity of P waves that "
      "travel horizontally; V_SV and V_SH are those of S waves polarised vertically and horizontally. Each step below "
      "was taken where the line's records allow it.");
  say("Repeated blows are stacked and dead channels left out. First breaks are picked automatically unless they were "
      "imported, and a manual pick replaces either. They are fitted with layers by the intercept-time equation, and "
      "then by tomography with shortest-path rays (Moser 1991). Unless it is given, the water table is where V_PH "
      "rises to that of saturated soil.");
  say("Surface waves are imaged by phase shifts (Park, Miller and Xia 1998) in a window of geophones round each "
      "station, and the ridges of the images are picked. Rayleigh waves give V_SV and Love waves V_SH, down to half "
      "the longest wavelength; with `wavefield`, S first breaks may carry V_SH deeper. A profile is an average of the "
      "ground under its window.");
  if (std::ranges::any_of(lines, has_noise)) {
    say("Ambient noise gives the longer waves: plane waves from all directions are fitted to the coherency between the "
        "sensors of an array (after Aki 1957). Its curves are fitted with the rest. The ratio of horizontal to "
        "vertical noise (H/V) is compared with the profile's resonance, and is not fitted.");
  }
  if (used("wavefield")) {
    say("The `wavefield` inversion fits the complex spectra of the traces, and the P and S first breaks, with one "
        "damped anisotropic model whose number of layers is free (after Forbriger 2003). The picks only set its band "
        "and its start, unless a person made them. The tables give the medians and 90% intervals of the models that "
        "fit. The intervals widen with the changes along the spread that the records show, and with what stays "
        "unexplained.");
  }
  if (used("joint")) {
    say("The `joint` inversion fits the curves and the P first breaks with one anisotropic model, whose number of "
        "layers is free. Markov chains sample the models that fit; the tables give their medians and 90% intervals. "
        "The intervals allow for the changes of usual soils within the window, but not for a wrong pick.");
  }
  if (used("separate")) {
    say("The `separate` inversion fits each curve alone with isotropic layers. It gives one best model and no "
        "intervals.");
  }
  say("The shear moduli are Gvh = ρ V_SV² and Ghh = ρ V_SH². The ratio E'h/E'v is not measured: it follows from "
      "Ghh/Gvh by a law fitted to laboratory tests. The drained moduli then come from one of these methods:");
  blocks.emplace_back(ReportList{
      {typeset("`direct`, for dry ground and rock: V_PH gives the Poisson ratio of the skeleton."),
       typeset("`bound`, for saturated soil: the published conversion of undrained to drained moduli (Pegah 2025). It "
               "takes a limit as an equality, and so gives an upper bound."),
       typeset(
           "`calibrated`: the shear moduli with an assumed drained Poisson ratio. It is this program's own estimate, "
           "and stands in where the bound gives no stable solid or saturation is unknown."),
       typeset("`known ν`: the published conversion with a drained Poisson ratio given in the survey file.")}});
  say("Vs30 is the travel-time average of V_SV over the top 30 m, and needs a profile of at least 10 m. The classes of "
      "rock allow only 5 m of weaker cover (Eurocode 8, Standard 2800) or 3 m (NEHRP, ASCE 7-22).");
  say("The verdict comes from checks that set the records, the first breaks and the shots against each other. No check "
      "can see an error that all of them share, such as a wrong spacing of all the geophones.");
  ReportList standing;
  for (const LineResults& line : lines) {
    for (const Diagnostic& entry : digest_of(line).standing) {
      const std::string sentence = typeset(without_context(entry.message));
      if (std::ranges::count(standing.items, sentence) == 0) standing.items.push_back(sentence);
    }
  }
  if (!standing.items.empty()) blocks.insert(blocks.end(), {ReportHeading{3, "What the method assumes"}, standing});
  blocks.emplace_back(ReportHeading{1, "Settings and inputs"});
  say(fmt::format(
      "Made by stratawave {}. A setting that is not listed has its default. Beside this report are its "
      "figures in figures/, its tables in site.xlsx and site.ags, and the map in site.gpkg{}",
      version(),
      lines.front().layout.crs.is_local() ||
              std::ranges::all_of(lines, [](auto& line) { return line.layout.path.points.empty(); })
          ? ". There is no site.kml: it needs the lines' coordinates in a named system (`stations` and `crs`)."
          : " and site.kml."));
  return blocks;
}

ReportBlocks provenance(const LineResults& line) {
  // The keys of one block or station go on one row. Blanks before a block's number put 2 ahead of 10.
  std::map<std::string, std::vector<ReportCell>> rows;
  for (const auto& [key, value] : line.settings) {
    // The inputs have a table of their own.
    if (key.starts_with("project.") || key.ends_with("_sha256") || key.ends_with(".files_used")) continue;
    if (is_inherited(line, key, value)) continue;
    const std::size_t dot = key.rfind('.');
    const std::string section = dot == std::string::npos ? "" : key.substr(0, dot);
    const std::size_t digit = std::min(section.find_first_of("0123456789"), section.size());
    const std::size_t end = std::min(section.find('.', digit), section.size());
    auto& row = rows[fmt::format("{}{:>8}{}", section.substr(0, digit), section.substr(digit, end - digit),
                                 section.substr(end))];
    if (row.empty()) row = {{section.empty() ? "top" : shown_name(section)}, {}};
    row[1].text += fmt::format("{}{} = {}", row[1].text.empty() ? "" : ", ", key.substr(dot + 1), shown_setting(value));
  }
  ReportTable settings{title_of(line) + ": settings.", {{"Section"}, {"Keys"}}, {}, 2};
  for (auto& [order, row] : rows) settings.rows.push_back(std::move(row));
  ReportTable inputs{title_of(line) + ": input files.", {{"File"}, {"SHA-256"}}, {}, 2};
  for (const auto& [file, checksum] : line.checksums) inputs.rows.push_back({{shown_name(file)}, {checksum}});
  ReportBlocks blocks;
  for (ReportTable* table : {&settings, &inputs}) {
    if (!table->rows.empty()) blocks.emplace_back(std::move(*table));
  }
  return blocks;
}

}  // namespace stratawave::detail
