#include "stratawave/formats/json.hpp"

#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave {
namespace {

Json list_of(const std::vector<Diagnostic>& entries) {
  Json list = Json::array();
  for (const auto& [code, message] : entries) list.push_back({{"code", code}, {"message", message}});
  return list;
}

std::vector<Diagnostic> entries_in(const Json& object, const char* key) {
  std::vector<Diagnostic> entries;
  for (const Json& entry : object.value(key, Json::array()))
    entries.push_back({entry.value("code", ""), entry.value("message", "")});
  return entries;
}

}  // namespace

void put_diagnostics(Json& object, const Diagnostics& diagnostics) {
  object["assumptions"] = list_of(diagnostics.assumptions);
  object["warnings"] = list_of(diagnostics.warnings);
}

Diagnostics diagnostics_in(const Json& object) {
  return {entries_in(object, "assumptions"), entries_in(object, "warnings")};
}

Json json_number(double value, int significant_digits) {
  const auto rounded = parse_number(format_number(value, significant_digits));
  return rounded ? Json(*rounded) : Json();
}

std::string format_json(const Json& value) { return value.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"; }

}  // namespace stratawave
