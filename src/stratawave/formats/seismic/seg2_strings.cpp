#include "stratawave/formats/seismic/detail/seg2_strings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "stratawave/formats/detail/characters.hpp"
#include "stratawave/formats/tables/detail/headings.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::detail {
namespace {

// Longer strings are notes, which are not used.
constexpr std::size_t longest_header_string = 200;

// Recorders on a European Windows write decimal commas; others put commas between coordinates.
std::vector<std::string_view> number_words(std::string_view value) {
  std::vector<std::string_view> words = split_at_any(value, " \t;");
  const bool commas_separate = value.find('.') != std::string_view::npos ||
                               value.find(", ") != std::string_view::npos ||
                               (words.size() == 1 && std::ranges::count(value, ',') > 1);
  return commas_separate ? split_at_any(value, " \t;,") : words;
}

}  // namespace

Seg2Strings::Seg2Strings(const ByteView& file_strings, char terminator, Diagnostics& diagnostics)
    : terminator_(terminator), diagnostics_(diagnostics), of_file_(read_keywords(file_strings)) {}

Seg2Strings::Keywords Seg2Strings::read_keywords(const ByteView& block) {
  Keywords keywords;
  for (std::size_t at = 0; at + 2 < block.bytes.size() && keywords.size() < 1000;) {
    const std::size_t length = block.unsigned_at(at, 2);
    if (length < 2) break;
    if (length > block.bytes.size() - at) {
      diagnostics_.warn("odd_header_string",
                        "A header string runs beyond its block and was left out, with any after it.");
      break;
    }
    std::string text(block.bytes.substr(at + 2, std::min(length - 2, longest_header_string)));
    at += length;
    text.resize(std::min({text.size(), text.find('\0'), text.find(terminator_)}));
    std::ranges::replace_if(text, [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
    const std::string_view content = trimmed(text);
    const std::string_view keyword = content.substr(0, content.find(' '));
    const std::string_view stated = trimmed(content.substr(keyword.size()));
    if (!stated.empty()) keywords.emplace(lower_case(keyword), stated);
  }
  return keywords;
}

std::string_view Seg2Strings::value(std::string_view keyword) const {
  const std::string key = lower_case(keyword);
  for (const Keywords* keywords : {&of_trace_, &of_file_}) {
    if (const auto found = keywords->find(key); found != keywords->end()) return found->second;
  }
  return {};
}

void Seg2Strings::reject(std::string_view keyword) {
  if (!reported_.emplace(keyword).second) return;
  diagnostics_.warn("odd_header_string", fmt::format("The header's {} {} (first at trace {}) cannot be understood and "
                                                     "was left out.",
                                                     keyword, in_quotes(value(keyword)), trace_number_));
}

std::optional<double> Seg2Strings::number(std::string_view keyword, double least, double most) {
  const std::vector<std::string_view> words = split_at_any(value(keyword));
  if (words.empty()) return std::nullopt;
  std::optional<double> stated = parse_ungrouped(words[0]);
  const Unit* unit = words.size() > 1 ? find_unit(words[1], Dimension::time) : nullptr;
  if (stated && unit != nullptr) *stated *= unit->size;
  if (stated && *stated >= least && *stated <= most) return stated;
  reject(keyword);
  return std::nullopt;
}

double Seg2Strings::metres_per_unit() {
  const std::string_view stated = value("UNITS");
  if (const Unit* unit = find_unit(stated, Dimension::length)) return unit->size;
  if (!reported_.emplace("UNITS").second) return 1.0;
  if (stated.empty() || lower_case(stated) == "none") {
    diagnostics_.assume("length_unit", "The header states no unit for its positions; they were taken as metres.");
  } else {
    diagnostics_.warn("length_unit", fmt::format("The header's UNITS {} is not known; positions were taken as metres. "
                                                 "If they are not, give source_m and receivers_m.",
                                                 in_quotes(stated)));
  }
  return 1.0;
}

std::optional<Position> Seg2Strings::position(std::string_view keyword) {
  std::vector<std::string_view> words = number_words(value(keyword));
  if (words.empty()) return std::nullopt;
  const Unit* own_unit = words.size() > 1 ? find_unit(words.back(), Dimension::length) : nullptr;
  if (own_unit != nullptr) words.pop_back();
  std::vector<double> coordinates;
  for (const std::string_view word : words) {
    const std::optional<double> coordinate = parse_ungrouped(word);
    if (!coordinate || std::abs(*coordinate) > 1e12 || words.size() > 3) {
      reject(keyword);
      return std::nullopt;
    }
    coordinates.push_back(*coordinate * (own_unit != nullptr ? own_unit->size : metres_per_unit()));
  }
  Position place{.x = coordinates[0]};
  if (coordinates.size() > 1) place.y = coordinates[1];
  if (coordinates.size() > 2) place.z = coordinates[2];
  return place;
}

double Seg2Strings::first_sample() {
  const double delay = number("DELAY", -1e5, 1e5).value_or(0.0);
  const bool summit_x_one =
      lower_case(value("INSTRUMENT")).find("summit x one") != std::string::npos || !value("UNIT_UNIQUE_ID").empty();
  if (delay <= 0.0 || !summit_x_one) return delay;
  if (reported_.emplace("reversed delay").second) {
    diagnostics_.warn(
        "reversed_delay",
        fmt::format("The SUMMIT X One writes its pre-trigger as a positive DELAY, so the first sample was "
                    "put {0} s before the blow. If it was after the blow, set first_sample_s = {0}.",
                    delay));
  }
  return -delay;
}

std::string Seg2Strings::instrument() const {
  const auto decoded = try_decode_text(value("INSTRUMENT"));
  return decoded ? decoded->text : "";
}

RecordTrace Seg2Strings::describe(const ByteView& trace_strings, std::size_t trace_number) {
  trace_number_ = trace_number;
  of_trace_ = read_keywords(trace_strings);

  RecordTrace trace;
  trace.sample_interval = number("SAMPLE_INTERVAL", 1e-9, 60.0);
  trace.first_sample = first_sample();
  trace.skew = number("SKEW", -60.0, 60.0).value_or(0.0);
  trace.descaling = number("DESCALING_FACTOR", -1e30, 1e30).value_or(1.0);
  if (std::abs(trace.descaling) < 1e-30) {
    reject("DESCALING_FACTOR");
    trace.descaling = 1.0;
  }
  trace.source = position("SOURCE_LOCATION");
  trace.receiver = position("RECEIVER_LOCATION");
  trace.shot = static_cast<int>(number("SHOT_SEQUENCE_NUMBER", 0.0, 2e9).value_or(0.0));
  trace.channel = static_cast<int>(number("CHANNEL_NUMBER", 0.0, 2e9).value_or(0.0));
  trace.stack = std::max(1, static_cast<int>(number("STACK", 0.0, 1e6).value_or(1.0)));

  const std::string type = lower_case(value("TRACE_TYPE"));
  trace.marked_dead = type == "dead";
  trace.auxiliary = type == "test_data" || type == "uphole" || type == "time_break" || type.starts_with("aux");
  const std::string sensor = lower_case(value("RECEIVER"));
  if (sensor.starts_with("vertical") || lower_case(value("REGISTRATION_DIRECTION")) == "z") {
    trace.component = Component::vertical;
  }
  if (sensor.starts_with("sh_horizontal")) trace.component = Component::transverse;
  trace.in_line = sensor.starts_with("sv_horizontal");
  if (trace.source || trace.receiver) trace.length_unit = metres_per_unit();
  return trace;
}

}  // namespace stratawave::detail
