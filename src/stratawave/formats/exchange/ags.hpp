#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "stratawave/formats/exchange/gis.hpp"

namespace stratawave {

struct AgsHeading {
  std::string name;
  std::string type = "X";  ///< X, ID, PA, YN, DT, DMS, or 0DP to 9DP.
  std::string unit;
  std::string description;  ///< Only for a heading that the standard lacks, which is then declared in DICT.
  bool key = false;         ///< Likewise.
};

struct AgsGroup {
  std::string name;
  std::vector<AgsHeading> headings;                     ///< In the order of the standard dictionary, and ours last.
  std::vector<std::map<std::string, FieldValue>> rows;  ///< By heading; what is absent is left empty.
  std::string description;                              ///< Only for a group that the standard lacks.
  std::string parent;                                   ///< Likewise.
};

/// What a code under a heading of type PA stands for.
struct AgsAbbreviation {
  std::string heading;
  std::string code;
  std::string description;
};

/// An AGS4 file of the groups that have rows, followed by the DICT, ABBR, TYPE and UNIT groups that they need.
[[nodiscard]] std::string format_ags(const std::vector<AgsGroup>& groups, std::vector<AgsAbbreviation> abbreviations);

/// AGS4 allows printable ASCII only. Any other character is written as \uXXXX (\UXXXXXXXX beyond 16 bits), and so are
/// the backslash and a first character that would start a spreadsheet formula. Different names stay different.
[[nodiscard]] std::string ags_text(std::string_view utf8);

}  // namespace stratawave
