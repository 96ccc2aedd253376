#include "stratawave/formats/settings.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <sstream>

#include "stratawave/core/wording.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave {

struct Settings::State {
  std::shared_ptr<const toml::table> document;
  const toml::table* table;
  std::string file;
  std::string section;
  std::span<const SettingKey> keys;
};

namespace {

using State = Settings::State;

std::string dotted(std::string_view section, std::string_view key) {
  return section.empty() ? std::string(key) : fmt::format("{}.{}", section, key);
}

const SettingKey& declaration_of(const State& state, std::string_view key) {
  for (const SettingKey& declared : state.keys) {
    if (declared.section == state.section && declared.name == key) return declared;
  }
  throw std::logic_error("undeclared key " + dotted(state.section, key));
}

/// The keys of a section, with the names of the sections directly inside it.
std::vector<std::string> names_in(const State& state, std::string_view section) {
  std::vector<std::string> names;
  const std::string prefix = dotted(section, "");
  for (const SettingKey& key : state.keys) {
    const std::string whole = dotted(key.section, key.name);
    if (!whole.starts_with(prefix)) continue;
    const std::string name = whole.substr(prefix.size(), whole.find('.', prefix.size()) - prefix.size());
    if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
  }
  return names;
}

std::string cure_for_unknown(const State& state, std::string_view name, const std::vector<std::string>& known) {
  for (const SettingKey& key : state.keys) {
    if (key.name != name) continue;
    return key.section.empty() ? "Move it to the top of the file"
                               : fmt::format("It belongs under {}: move it there", key.section);
  }
  const auto nearest = nearest_name(name, known);
  return nearest ? fmt::format("Change it to `{}`, if that is what you meant", *nearest)
                 : "Use one of " + list_in_words(known, known.size());
}

InputError error_at(const State& state, const toml::node& node, std::string_view key, const std::string& problem,
                    const std::string& cure) {
  return {state.file, fmt::format("line {}, `{}`", node.source().begin.line, key), problem, cure};
}

void refuse_unknown(const State& state, const toml::table& table, const std::vector<std::string>& known) {
  for (const auto& [key, node] : table) {
    if (std::find(known.begin(), known.end(), key.str()) != known.end()) continue;
    throw InputError(state.file, fmt::format("line {}", node.source().begin.line),
                     "unknown key " + in_quotes(key.str()), cure_for_unknown(state, key.str(), known));
  }
}

double number_in(const State& state, const toml::node& node, std::string_view key) {
  if (!node.is_number()) throw error_at(state, node, key, "this is not a number", "Write it without quotes or a unit");
  const SettingKey& declared = declaration_of(state, key);
  const double value = node.value_or(HUGE_VAL);
  if (!(value >= declared.least && value <= declared.most)) {
    throw error_at(state, node, key, fmt::format("{:g} is impossible here", value),
                   fmt::format("Give a value from {:g} to {:g}, in the unit that ends the key's name", declared.least,
                               declared.most));
  }
  return value;
}

int integer_in(const State& state, const toml::node& node, std::string_view key) {
  const double value = number_in(state, node, key);
  if (value != std::round(value)) throw error_at(state, node, key, "this is not a whole number", "Give a whole number");
  return static_cast<int>(value);
}

std::string text_in(const State& state, const toml::node& node, std::string_view key) {
  if (!node.is_string()) throw error_at(state, node, key, "this is not text", "Put it in quotes");
  return node.as_string()->get();
}

/// The members of a list, or the value itself if it is no list.
std::vector<const toml::node*> members_of(const State& state, std::string_view key) {
  const toml::node* node = state.table->get(key);
  if (node == nullptr) return {};
  if (!node->is_array()) return {node};
  std::vector<const toml::node*> members;
  for (const toml::node& member : *node->as_array()) members.push_back(&member);
  if (members.empty()) throw error_at(state, *node, key, "the list is empty", "Fill it, or remove the key");
  return members;
}

const toml::node& part_of(const State& state, const toml::table& range, std::string_view key, std::string_view part) {
  if (!range.contains(part)) {
    throw error_at(state, range, key, fmt::format("`{}` is missing", part), "Add it between the braces");
  }
  return *range.get(part);
}

void flatten(const toml::node& node, const std::string& name, SettingTexts& texts) {
  if (const auto* table = node.as_table()) {
    for (const auto& [key, member] : *table) flatten(member, dotted(name, key.str()), texts);
  } else if (node.is_array_of_tables()) {
    int count = 0;
    for (const toml::node& member : *node.as_array()) flatten(member, dotted(name, std::to_string(++count)), texts);
  } else {
    std::ostringstream text;
    text << toml::toml_formatter(node);
    texts[name] = text.str();
  }
}

}  // namespace

Settings::Settings(std::shared_ptr<const State> state) : state_(std::move(state)) {
  refuse_unknown(*state_, *state_->table, names_in(*state_, state_->section));
}

Settings Settings::parse(std::string_view text, const std::string& file, std::span<const SettingKey> keys) {
  try {
    const auto document = std::make_shared<const toml::table>(toml::parse(text));
    return Settings(std::make_shared<const State>(State{document, document.get(), file, "", keys}));
  } catch (const toml::parse_error& fault) {
    throw InputError(file, fmt::format("line {}, column {}", fault.source().begin.line, fault.source().begin.column),
                     fmt::format("this is not valid TOML ({})", fault.description()),
                     "Write `key = value` once for each key, with text in straight quotes and a point in decimals");
  }
}

bool Settings::has(std::string_view key) const { return state_->table->contains(key); }

bool Settings::is_text(std::string_view key) const { return has(key) && state_->table->get(key)->is_string(); }

std::optional<std::string> Settings::text(std::string_view key) const {
  const std::string choices(declaration_of(*state_, key).choices);
  if (!has(key)) return std::nullopt;
  std::string value = text_in(*state_, *state_->table->get(key), key);
  if (choices.empty()) return value;
  std::vector<std::string> words;
  for (const std::string_view word : split_at_any(choices)) {
    if (word == lower_case(trimmed(value))) return std::string(word);
    words.push_back(in_quotes(word));
  }
  throw error(key, in_quotes(value) + " is not known", "Choose among " + list_in_words(words, words.size()));
}

std::vector<std::string> Settings::texts(std::string_view key) const {
  std::vector<std::string> values;
  for (const toml::node* member : members_of(*state_, key)) values.push_back(text_in(*state_, *member, key));
  return values;
}

std::optional<double> Settings::number(std::string_view key) const {
  return has(key) ? std::optional(number_in(*state_, *state_->table->get(key), key)) : std::nullopt;
}

std::optional<int> Settings::integer(std::string_view key) const {
  return has(key) ? std::optional(integer_in(*state_, *state_->table->get(key), key)) : std::nullopt;
}

std::optional<bool> Settings::flag(std::string_view key) const {
  if (!has(key)) return std::nullopt;
  const auto* value = state_->table->get(key)->as_boolean();
  if (value == nullptr) throw error(key, "this is not true or false", "Write true or false, without quotes");
  return value->get();
}

std::optional<Distances> Settings::distances(std::string_view key) const {
  if (!has(key)) return std::nullopt;
  Distances distances;
  if (const auto* range = state_->table->get(key)->as_table()) {
    refuse_unknown(*state_, *range, {"first", "spacing"});
    distances.first = number_in(*state_, part_of(*state_, *range, key, "first"), key);
    distances.spacing = number_in(*state_, part_of(*state_, *range, key, "spacing"), key);
    if (distances.spacing == 0.0) throw error(key, "the spacing is zero", "Give the distance between neighbours");
  } else {
    for (const toml::node* member : members_of(*state_, key))
      distances.listed.push_back(number_in(*state_, *member, key));
  }
  return distances;
}

std::vector<int> Settings::counts(std::string_view key) const {
  std::vector<int> values;
  if (const auto* range = (*state_->table)[key].as_table()) {
    refuse_unknown(*state_, *range, {"first", "last", "step"});
    const int first = integer_in(*state_, part_of(*state_, *range, key, "first"), key);
    const int last = integer_in(*state_, part_of(*state_, *range, key, "last"), key);
    const int step = range->contains("step") ? integer_in(*state_, *range->get("step"), key) : 1;
    for (int done = 0; done <= std::abs(last - first); done += step)
      values.push_back(first + (last < first ? -done : done));
  } else {
    for (const toml::node* member : members_of(*state_, key)) values.push_back(integer_in(*state_, *member, key));
  }
  if (std::set(values.begin(), values.end()).size() < values.size()) {
    throw error(key, "a number occurs twice", "List each once");
  }
  return values;
}

std::vector<Settings> Settings::tables(std::string_view key) const {
  std::vector<Settings> tables;
  const std::string section = dotted(state_->section, key);
  for (const toml::node* member : members_of(*state_, key)) {
    if (!member->is_table()) {
      throw error_at(*state_, *member, key, "this is not a table of keys",
                     "Give a table with keys among " + list_in_words(names_in(*state_, section), 8));
    }
    tables.push_back(Settings(std::make_shared<const State>(
        State{state_->document, member->as_table(), state_->file, section, state_->keys})));
  }
  return tables;
}

Settings Settings::table(std::string_view key) const {
  static const toml::table nothing;
  const std::vector<Settings> found = tables(key);
  if (found.size() > 1) throw error(key, "the section occurs twice", "Join the two, under single brackets");
  if (!found.empty()) return found.front();
  return Settings(std::make_shared<const State>(
      State{nullptr, &nothing, state_->file, dotted(state_->section, key), state_->keys}));
}

void Settings::need(std::string_view key) const {
  if (has(key)) return;
  const SettingKey& declared = declaration_of(*state_, key);
  const std::string example(declared.choices.substr(0, declared.choices.find(' ')));
  throw error("", fmt::format("`{}` is missing", key),
              example.empty() ? "Add it" : fmt::format("Add it, as in {} = \"{}\"", key, example));
}

void Settings::need_rising(std::string_view lower, std::string_view upper) const {
  if (has(lower) && has(upper) && number(lower) >= number(upper)) {
    throw error(upper, fmt::format("this is not above `{}`", lower), "Raise it, or lower the other");
  }
}

std::string Settings::place(std::string_view key) const {
  if (has(key)) return fmt::format("line {}, `{}`", state_->table->get(key)->source().begin.line, key);
  if (state_->section.empty()) return {};
  return fmt::format("line {}, {}", state_->table->source().begin.line, state_->section);
}

InputError Settings::error(std::string_view key, const std::string& problem, const std::string& cure) const {
  return {state_->file, place(key), problem, cure};
}

SettingTexts Settings::as_written(std::string_view except) const {
  SettingTexts texts;
  for (const auto& [key, node] : *state_->table) {
    if (key.str() != except) flatten(node, std::string(key.str()), texts);
  }
  return texts;
}

std::string quoted_setting(std::string_view text) {
  SettingTexts texts;
  flatten(toml::value<std::string>(text), "", texts);
  return texts[""];
}

}  // namespace stratawave
