#include "stratawave/formats/tables/detail/headings.hpp"

#include <algorithm>
#include <array>
#include <numbers>
#include <span>

#include "stratawave/formats/detail/characters.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::detail {
namespace {

using enum Dimension;

constexpr auto units = std::to_array<Unit>({
    {"m", length, 1.0, " m meter meters metre metres "},
    {"cm", length, 0.01, " cm centimeter centimeters centimetre centimetres "},
    {"mm", length, 0.001, " mm millimeter millimeters millimetre millimetres "},
    {"km", length, 1000.0, " km kilometer kilometers kilometre kilometres "},
    {"ft", length, 0.3048, " ft foot feet "},
    {"ftUS", length, 1200.0 / 3937.0, " ftus usft usfoot usfeet surveyfoot surveyfeet ussurveyfoot ussurveyfeet "},
    {"inch", length, 0.0254, " in inch inches "},
    {"yd", length, 0.9144, " yd yard yards "},
    {"s", time, 1.0, " s sec secs second seconds "},
    {"ms", time, 1e-3, " ms msec millisecond milliseconds "},
    {"us", time, 1e-6, " us usec microsecond microseconds "},
    {"ns", time, 1e-9, " ns nanosecond nanoseconds "},
    {"m/s", velocity, 1.0, " ms ms1 mps msec mpers "},
    {"km/s", velocity, 1000.0, " kms kms1 kmps kmsec "},
    {"cm/s", velocity, 0.01, " cms "},
    {"ft/s", velocity, 0.3048, " fts fps ftsec "},
    {"s/m", slowness, 1.0, " sm "},
    {"s/km", slowness, 1e-3, " skm msm "},
    {"Hz", frequency, 1.0, " hz hertz 1s "},
    {"kHz", frequency, 1e3, " khz "},
    {"MHz", frequency, 1e6, " mhz "},
    {"kg/m3", density, 1.0, " kgm3 "},
    {"g/cm3", density, 1000.0, " gcm3 gcc grcm3 "},
    {"Mg/m3", density, 1000.0, " mgm3 tm3 "},
    {"lb/ft3", density, 16.018463374, " lbft3 pcf "},
    {"Pa", pressure, 1.0, " pa nm2 "},
    {"kPa", pressure, 1e3, " kpa knm2 "},
    {"MPa", pressure, 1e6, " mpa mnm2 nmm2 "},
    {"GPa", pressure, 1e9, " gpa "},
    {"psi", pressure, 6894.757293168, " psi "},
    {"ksi", pressure, 6894757.293168, " ksi "},
    {"psf", pressure, 47.880258980, " psf lbft2 "},
    {"ksf", pressure, 47880.258980, " ksf "},
    {"tsf", pressure, 95760.517961, " tsf "},
    {"bar", pressure, 1e5, " bar "},
    {"kgf/cm2", pressure, 98066.5, " kgfcm2 kgcm2 ksc "},
    {"percent", ratio, 0.01, " percent pct "},
    {"deg", angle, 1.0, " deg degree degrees \xC2\xB0 "},
    {"rad", angle, 180.0 / std::numbers::pi, " rad radian radians "},
    {"V", voltage, 1.0, " v volt volts voltage "},
    {"mV", voltage, 1e-3, " mv "},
});

std::string joined(std::span<const std::string> words) {
  std::string text;
  for (const std::string& word : words) text += word;
  return text;
}

// No heading or unit is this long, and titles and notes need not be taken apart.
constexpr std::size_t longest_heading = 100;

struct StatedUnit {
  std::string text;
  const Unit* unit = nullptr;
};

// What the words after a column's stem say of its unit. Nothing if they make it another column, as in "time_s_p05".
std::optional<StatedUnit> unit_after_stem(std::span<const std::string> rest, const std::string& bracketed,
                                          const Unit* own) {
  if (rest.empty()) return StatedUnit{};
  if (rest.size() > 1 && rest.front() == "in") rest = rest.subspan(1);
  const auto dimension = own != nullptr ? std::optional(own->dimension) : std::nullopt;
  const std::size_t bracketed_words = words_of(bracketed).size();
  if (bracketed_words > 0 && rest.size() >= bracketed_words) {
    // A name may keep its own unit before another in brackets, as in "time_s (ms)".
    const std::string before = joined(rest.first(rest.size() - bracketed_words));
    if (before.empty() || (own != nullptr && find_unit(before, dimension) == own)) {
      return StatedUnit{bracketed, find_unit(bracketed, dimension)};
    }
  }
  const Unit* unit = find_unit(joined(rest), dimension);
  return unit != nullptr ? std::optional(StatedUnit{std::string(unit->symbol), unit}) : std::nullopt;
}

}  // namespace

std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words;
  bool in_word = false;
  for (const char c : lower_case(folded(text))) {
    const bool letter = (c >= 'a' && c <= 'z') || is_digit(c) || static_cast<unsigned char>(c) >= 0x80;
    if (letter && !in_word) words.emplace_back();
    if (letter) words.back().push_back(c);
    if (c == '%') words.emplace_back("percent");
    in_word = letter;
  }
  return words;
}

std::string bracketed_part(std::string_view text) {
  const std::string plain = folded(text);
  const std::size_t open = plain.find_last_of("([");
  if (open == std::string::npos || (!plain.ends_with(')') && !plain.ends_with(']'))) return {};
  return std::string(trimmed(std::string_view(plain).substr(open + 1, plain.size() - open - 2)));
}

const Unit* find_unit(std::string_view text, std::optional<Dimension> dimension) {
  if (text.size() > longest_heading) return nullptr;
  const std::vector<std::string> words = words_of(text);
  const std::string spelling = " " + joined(words) + " ";
  for (const Unit& unit : units) {
    // "m/s" and "m_s" are not milliseconds.
    if ((dimension && unit.dimension != *dimension) || (unit.dimension == time && words.size() > 1)) continue;
    if (unit.spellings.find(spelling) != std::string_view::npos) return &unit;
  }
  return nullptr;
}

const Unit* unit_of_name(std::string_view name) {
  const std::string lower = lower_case(name);
  const Unit* longest = nullptr;
  for (const Unit& unit : units) {
    std::string suffix = "_" + lower_case(unit.symbol);
    std::ranges::replace(suffix, '/', '_');
    if (lower.ends_with(suffix) && (longest == nullptr || unit.symbol.size() > longest->symbol.size())) longest = &unit;
  }
  return longest;
}

HeadingMatcher::HeadingMatcher(const TableSchema& schema) {
  const auto add = [&](std::string_view heading, const std::string& column, bool alias) {
    const Unit* unit = unit_of_name(column);
    if (const Unit* own = unit_of_name(heading)) heading.remove_suffix(own->symbol.size() + 1);
    entries_.push_back({column, joined(words_of(heading)), unit, alias});
  };
  for (const std::string& column : schema.required) add(column, column, false);
  for (const std::string& column : schema.optional) add(column, column, false);
  for (const ColumnAlias& alias : schema.aliases) add(alias.heading, alias.column, true);
}

std::optional<HeadingMatch> HeadingMatcher::match(std::string_view heading) const {
  if (heading.size() > longest_heading) return std::nullopt;
  const std::vector<std::string> words = words_of(heading);
  const std::string bracketed = bracketed_part(heading);

  std::optional<HeadingMatch> best;
  std::string stem;
  for (std::size_t count = 1; count <= words.size(); ++count) {
    stem += words[count - 1];
    for (const Entry& entry : entries_) {
      if (entry.stem != stem) continue;
      const auto stated = unit_after_stem(std::span(words).subspan(count), bracketed, entry.unit);
      if (!stated) continue;
      const int rank = entry.alias ? 1 : stated->unit == entry.unit ? 3 : 2;
      if (!best || best->rank <= rank) best = {entry.column, stated->text, rank};
    }
  }
  return best;
}

}  // namespace stratawave::detail
