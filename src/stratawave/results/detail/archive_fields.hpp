#pragma once

#include <string>
#include <vector>

#include "stratawave/formats/archive.hpp"

namespace stratawave::detail {

/// Lets one function list the fields of a struct for both writing and reading, so that the two cannot drift apart.
struct ArchiveWriter {
  ArchiveGroup& group;

  template <typename Value>
  void number(const std::string& name, const Value& value) const {
    group.numbers[name] = static_cast<double>(value);
  }
  void text(const std::string& name, const std::string& value) const { group.texts[name] = value; }
  void array(const std::string& name, const std::vector<double>& values, const std::string& unit) const {
    group.put(name, values, unit);
  }
  template <typename Row, typename Value>
  void column(const std::string& name, const std::vector<Row>& rows, Value Row::* member,
              const std::string& unit) const {
    std::vector<double> values;
    values.reserve(rows.size());
    for (const Row& row : rows) values.push_back(static_cast<double>(row.*member));
    group.put(name, std::move(values), unit);
  }
};

struct ArchiveReader {
  const ArchiveGroup& group;

  template <typename Value>
  void number(const std::string& name, Value& value) const {
    if (group.numbers.contains(name)) value = static_cast<Value>(group.numbers.at(name));
  }
  void text(const std::string& name, std::string& value) const {
    if (group.texts.contains(name)) value = group.texts.at(name);
  }
  void array(const std::string& name, std::vector<double>& values, const std::string& /*unit*/) const {
    values = group.values(name);
  }
  template <typename Row, typename Value>
  void column(const std::string& name, std::vector<Row>& rows, Value Row::* member, const std::string& /*unit*/) const {
    const std::vector<double>& values = group.values(name);
    if (rows.size() < values.size()) rows.resize(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) rows[i].*member = static_cast<Value>(values[i]);
  }
};

}  // namespace stratawave::detail
