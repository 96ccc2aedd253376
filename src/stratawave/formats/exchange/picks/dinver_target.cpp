// Dinver's .target: a gzipped tar archive of one XML file.
#include <cpl_conv.h>
#include <cpl_minixml.h>
#include <fmt/format.h>

#include <cmath>

#include "stratawave/formats/detail/characters.hpp"
#include "stratawave/formats/detail/packed_file.hpp"
#include "stratawave/formats/exchange/detail/curve_readers.hpp"
#include "stratawave/formats/limits.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::detail {
namespace {

constexpr std::string_view gzip_mark = "\x1F\x8B";

std::string xml_of_target(std::string_view bytes, const std::string& name) {
  if (!bytes.starts_with(gzip_mark)) return decode_text(bytes, name);
  const CPLConfigOptionSetter no_index("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO", false);
  const CPLConfigOptionSetter no_cache("CPL_VSIL_GZIP_SAVE_INFO", "NO", false);
  std::size_t budget = input_limits::workbook_bytes;
  const FileInMemory packed(bytes, ".gz");
  const std::optional<std::string> archive = unpack("/vsigzip/" + packed.path(), budget);
  if (!archive) {
    throw InputError(
        name, "", fmt::format("the archive unpacks to more than the limit of {} bytes", input_limits::workbook_bytes),
        "Check that it is the right file");
  }
  const FileInMemory tar(*archive, ".tar");
  budget = archive->size();
  const std::string xml = unpack("/vsitar/" + tar.path() + "/contents.xml", budget).value_or("");
  if (xml.empty()) {
    throw InputError(name, "", "this gzip archive is no Dinver target, or is damaged",
                     "Unpack it, or export the target again");
  }
  return decode_text(xml, name);
}

/// The elements directly under a node whose names end so.
std::vector<const CPLXMLNode*> elements_in(const CPLXMLNode* node, std::string_view ending) {
  std::vector<const CPLXMLNode*> found;
  for (const CPLXMLNode* child = node != nullptr ? node->psChild : nullptr; child != nullptr; child = child->psNext) {
    if (child->eType == CXT_Element && std::string_view(child->pszValue).ends_with(ending)) found.push_back(child);
  }
  return found;
}

std::string word_in(const CPLXMLNode* node, const char* path, const char* otherwise) {
  return lower_case(trimmed(CPLGetXMLValue(node, path, otherwise)));
}

void read_modal_curve(const CPLXMLNode* curve, const std::string& name, const std::string& place, Wave wave,
                      CurvePoints& points) {
  if (word_in(curve, "enabled", "true") == "false") return;
  if (word_in(curve, "Mode.slowness", "phase") != "phase") {
    points.content.diagnostics.warn("group_velocity", "A curve of group velocity was left out.");
    return;
  }
  std::size_t count = 0;
  const ErrorMaker error = [&](const std::string& problem, const std::string& cure) {
    return InputError(name, count == 0 ? place : fmt::format("{}, point {}", place, count), problem, cure);
  };
  const auto number = [&](const CPLXMLNode* node, const char* path, const char* otherwise) {
    const std::optional<double> value = parse_number(CPLGetXMLValue(node, path, otherwise));
    if (!value) throw error(fmt::format("<{}> is not a number", path), "Export the target again");
    return *value;
  };
  // Versions 2 and 3 spell it differently. A curve that may be one of several modes is taken as the first.
  const std::string named = word_in(curve, "Mode.polarization", CPLGetXMLValue(curve, "Mode.polarisation", ""));
  DispersionPick pick{.wave = named.empty()     ? wave
                              : named == "love" ? Wave::love
                                                : Wave::rayleigh,
                      .mode = static_cast<int>(std::clamp(number(curve, "Mode.index", "0"), -1.0, 1e3))};
  points.content.has_modes = true;
  for (const CPLXMLNode* point : elements_in(curve, "Point")) {
    ++count;
    if (word_in(point, "valid", "true") == "false") {
      points.add(pick, 0.0, error);
      continue;
    }
    pick.frequency = number(point, "x", "");
    points.add_slowness(pick, number(point, "mean", ""), number(point, "stddev", "0"), number(point, "weight", "1"),
                        error);
  }
}

}  // namespace

bool is_dinver_target(std::string_view bytes) {
  if (bytes.starts_with(gzip_mark)) return true;
  const std::optional<DecodedText> start = try_decode_text(bytes.substr(0, 200));
  return start && trimmed(start->text).starts_with('<') && start->text.find("<Dinver>") != std::string::npos;
}

void read_dinver_target(std::string_view bytes, const std::string& name, Wave wave, CurvePoints& points) {
  const std::string xml = xml_of_target(bytes, name);
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const CPLXMLTreeCloser tree(CPLParseXMLString(xml.c_str()));
  if (!tree) throw InputError(name, "", "the target's XML is cut or damaged", "Export the target again");
  std::size_t count = 0;
  for (const CPLXMLNode* target : elements_in(CPLGetXMLNode(tree.get(), "=Dinver.TargetList"), "Target")) {
    if (word_in(target, "type", "") != "dispersion") continue;
    for (const CPLXMLNode* curve : elements_in(target, "ModalCurve"))
      read_modal_curve(curve, name, fmt::format("curve {}", ++count), wave, points);
  }
}

}  // namespace stratawave::detail
