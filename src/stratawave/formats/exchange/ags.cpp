#include "stratawave/formats/exchange/ags.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <set>

namespace stratawave {
namespace {

std::string cell_of(const FieldValue& value, const AgsHeading& heading) {
  if (const auto* text = std::get_if<std::string>(&value)) return heading.type == "DMS" ? *text : ags_text(*text);
  const auto* number = std::get_if<double>(&value);
  if (number == nullptr || !std::isfinite(*number)) return {};
  const int decimals = heading.type.ends_with("DP") ? heading.type.front() - '0' : 0;
  return fmt::format("{:.{}f}", std::abs(*number) < 0.5 * std::pow(10.0, -decimals) ? 0.0 : *number, decimals);
}

std::string quoted_cell(std::string_view cell) {
  std::string text = ",\"";
  for (const char letter : cell) text.append(letter == '"' ? 2 : 1, letter);
  return text + '"';
}

std::string text_of(const AgsGroup& group) {
  std::string text = "\"GROUP\"" + quoted_cell(group.name);
  for (const auto& [label, member] : {std::pair("HEADING", &AgsHeading::name), std::pair("UNIT", &AgsHeading::unit),
                                      std::pair("TYPE", &AgsHeading::type)}) {
    text += fmt::format("\r\n\"{}\"", label);
    for (const AgsHeading& heading : group.headings) text += quoted_cell(heading.*member);
  }
  for (const auto& row : group.rows) {
    text += "\r\n\"DATA\"";
    for (const AgsHeading& heading : group.headings) {
      text += quoted_cell(row.contains(heading.name) ? cell_of(row.at(heading.name), heading) : "");
    }
  }
  return text + "\r\n\r\n";
}

AgsGroup dictionary_of(const std::vector<const AgsGroup*>& groups) {
  AgsGroup dictionary{"DICT",
                      {{"DICT_TYPE", "PA"},
                       {"DICT_GRP"},
                       {"DICT_HDNG"},
                       {"DICT_STAT", "PA"},
                       {"DICT_DTYP", "PT"},
                       {"DICT_DESC"},
                       {"DICT_UNIT", "PU"},
                       {"DICT_PGRP"}}};
  for (const AgsGroup* group : groups) {
    if (!group->description.empty()) {
      dictionary.rows.push_back({{"DICT_TYPE", "GROUP"},
                                 {"DICT_GRP", group->name},
                                 {"DICT_DESC", group->description},
                                 {"DICT_PGRP", group->parent}});
    }
    for (const AgsHeading& heading : group->headings) {
      if (heading.description.empty()) continue;
      dictionary.rows.push_back({{"DICT_TYPE", "HEADING"},
                                 {"DICT_GRP", group->name},
                                 {"DICT_HDNG", heading.name},
                                 {"DICT_STAT", heading.key ? "KEY" : "OTHER"},
                                 {"DICT_DTYP", heading.type},
                                 {"DICT_DESC", heading.description},
                                 {"DICT_UNIT", heading.unit}});
    }
  }
  return dictionary;
}

/// Of a type or a unit.
std::string meaning_of(const std::string& code) {
  static const std::map<std::string, std::string> meanings{{"X", "Text"},
                                                           {"ID", "Unique identifier"},
                                                           {"PA", "Text listed in ABBR group"},
                                                           {"PT", "Text listed in TYPE group"},
                                                           {"PU", "Text listed in UNIT group"},
                                                           {"YN", "Yes or no"},
                                                           {"DMS", "Degrees:Minutes:Seconds"},
                                                           {"DT", "Date in international format"},
                                                           {"m", "metre"},
                                                           {"ft", "foot"},
                                                           {"m/s", "metres per second"},
                                                           {"MPa", "megapascal"},
                                                           {"Mg/m3", "megagrams per cubic metre"},
                                                           {"yyyy-mm-dd", "year, month and day"}};
  if (code.ends_with("DP")) return fmt::format("Value; number of decimal places, {}", code.front());
  return meanings.contains(code) ? meanings.at(code) : code;
}

AgsGroup glossary_of(const std::vector<const AgsGroup*>& groups, const std::string& name,
                     std::string AgsHeading::* member) {
  std::set<std::string> codes;
  for (const AgsGroup* group : groups) {
    for (const AgsHeading& heading : group->headings) codes.insert(heading.*member);
  }
  codes.erase("");
  AgsGroup glossary{name, {{name + "_" + name}, {name + "_DESC"}}};
  for (const std::string& code : codes) {
    glossary.rows.push_back({{glossary.headings[0].name, code}, {glossary.headings[1].name, meaning_of(code)}});
  }
  return glossary;
}

}  // namespace

std::string ags_text(std::string_view utf8) {
  std::string text;
  for (std::size_t at = 0; at < utf8.size();) {
    const auto lead = static_cast<unsigned char>(utf8[at]);
    const bool starts_formula =
        at == 0 && utf8.size() > 1 && std::string_view("=+-@").find(utf8[at]) != std::string_view::npos;
    const int length = std::min(std::countl_one(lead), 4);
    unsigned code = lead & (0x7FU >> length);
    ++at;
    for (int i = 1; i < length && at < utf8.size(); ++i) code = code << 6 | (static_cast<unsigned>(utf8[at++]) & 0x3FU);
    if (lead >= ' ' && lead <= '~' && lead != '\\' && !starts_formula) {
      text += static_cast<char>(lead);
    } else {
      text += code > 0xFFFF ? fmt::format("\\U{:08X}", code) : fmt::format("\\u{:04X}", code);
    }
  }
  return text;
}

std::string format_ags(const std::vector<AgsGroup>& groups, std::vector<AgsAbbreviation> abbreviations) {
  std::vector<const AgsGroup*> written;
  for (const AgsGroup& group : groups) {
    if (!group.rows.empty()) written.push_back(&group);
  }
  const AgsGroup dictionary = dictionary_of(written);
  if (!dictionary.rows.empty()) {
    written.push_back(&dictionary);
    abbreviations.insert(abbreviations.end(), {{"DICT_TYPE", "GROUP", "Flag to indicate definition is a GROUP"},
                                               {"DICT_TYPE", "HEADING", "Flag to indicate definition is a HEADING"},
                                               {"DICT_STAT", "KEY", "Key field"},
                                               {"DICT_STAT", "OTHER", "Other field"}});
  }
  AgsGroup codes{"ABBR", {{"ABBR_HDNG"}, {"ABBR_CODE"}, {"ABBR_DESC"}}};
  for (const auto& [heading, code, description] : abbreviations) {
    codes.rows.push_back({{"ABBR_HDNG", heading}, {"ABBR_CODE", code}, {"ABBR_DESC", description}});
  }
  if (!codes.rows.empty()) written.push_back(&codes);
  std::string text;
  for (const AgsGroup* group : written) text += text_of(*group);
  return text + text_of(glossary_of(written, "TYPE", &AgsHeading::type)) +
         text_of(glossary_of(written, "UNIT", &AgsHeading::unit));
}

}  // namespace stratawave
