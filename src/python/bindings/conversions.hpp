#pragma once

#include <functional>
#include <initializer_list>
#include <span>

#include "bindings.hpp"
#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/layered_model.hpp"
#include "stratawave/core/picks.hpp"
#include "stratawave/formats/tables/table.hpp"

namespace stratawave::python {

/// stratawave.Model
struct Model {
  LayeredModel layers;
};

/// From an array of one dimension or none, or from whatever NumPy can make one of. `name` is for the message.
[[nodiscard]] std::vector<double> numbers_from(nb::handle values, const char* name);

/// A NumPy array that owns the values; of two dimensions if it has a number of rows.
[[nodiscard]] nb::object array_of(std::vector<double> values, std::optional<std::size_t> rows = {});

/// Names in messages come from files, and need not be UTF-8.
[[nodiscard]] nb::str text_of(std::string_view bytes);

/// (kind, code, message) for each warning and assumption.
[[nodiscard]] nb::list notes_of(const Diagnostics& diagnostics);

/// For each column, an array of numbers with NaN for an empty cell, or a list of texts.
[[nodiscard]] nb::dict columns_of(const Table& table);
[[nodiscard]] nb::dict columns_of(std::string_view csv);

/// From a stratawave.Gather. What no recorder gives is an InputError.
[[nodiscard]] Gather gather_from(nb::handle object);
[[nodiscard]] std::vector<Gather> gathers_from(nb::handle objects);
/// The arguments of stratawave.Gather for each.
[[nodiscard]] nb::list fields_of(std::span<const Gather> gathers);

/// The choice whose name_of is the word. Any other word is an InputError.
template <typename Choice>
[[nodiscard]] Choice choice_named(std::string_view word, const char* argument, std::initializer_list<Choice> choices) {
  for (const Choice choice : choices) {
    if (name_of(choice) == word) return choice;
  }
  std::string names;
  for (const Choice choice : choices) names.append(names.empty() ? "\"" : ", \"").append(name_of(choice)) += '"';
  throw InputError("", argument, "\"" + std::string(word) + "\" is not known", "Give one of " + names);
}

[[nodiscard]] inline Component component_named(std::string_view word) {
  return choice_named(word, "component", {Component::vertical, Component::transverse});
}

}  // namespace stratawave::python
