#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/setting_values.hpp"

namespace stratawave {

/// One key of a TOML file. The reader, its messages and the reference page all come from these declarations.
struct SettingKey {
  std::string_view section;  ///< Such as "line.shots"; empty at the top of the file.
  std::string_view name;
  std::string_view if_absent;
  std::string_view help;
  double least = -1e7;  ///< The range of a number, or of each number in a list.
  double most = 1e7;
  std::string_view choices;  ///< The words allowed, separated by blanks; empty if the value is not such a word.
};

/// One table of a TOML file. It refuses unknown keys when it is made, and a value of the wrong type or outside its
/// declared range when that is asked for.
class Settings {
 public:
  /// The top of a file, from its decoded text. The keys must outlive the result.
  [[nodiscard]] static Settings parse(std::string_view text, const std::string& file, std::span<const SettingKey> keys);

  [[nodiscard]] bool has(std::string_view key) const;
  [[nodiscard]] bool is_text(std::string_view key) const;
  [[nodiscard]] std::optional<std::string> text(std::string_view key) const;
  /// One text, or a list of them.
  [[nodiscard]] std::vector<std::string> texts(std::string_view key) const;
  [[nodiscard]] std::optional<double> number(std::string_view key) const;
  [[nodiscard]] std::optional<int> integer(std::string_view key) const;
  [[nodiscard]] std::optional<bool> flag(std::string_view key) const;
  /// A number, a list, or { first, spacing }.
  [[nodiscard]] std::optional<Distances> distances(std::string_view key) const;
  /// Different whole numbers: one, a list, or { first, last, step }.
  [[nodiscard]] std::vector<int> counts(std::string_view key) const;
  /// The tables under a key: none, one, or a list.
  [[nodiscard]] std::vector<Settings> tables(std::string_view key) const;
  /// The table under a key; an empty one if it is absent.
  [[nodiscard]] Settings table(std::string_view key) const;

  /// Throws unless the key is there.
  void need(std::string_view key) const;
  /// Throws if both keys are there and the first is not less than the second.
  void need_rising(std::string_view lower, std::string_view upper) const;

  /// "line 12, `polarity`"; with no key, or an absent one, the place of the table.
  [[nodiscard]] std::string place(std::string_view key = {}) const;
  [[nodiscard]] InputError error(std::string_view key, const std::string& problem, const std::string& cure) const;
  /// Everything in the table, by dotted key, but for the given key.
  [[nodiscard]] SettingTexts as_written(std::string_view except = {}) const;

  struct State;

 private:
  explicit Settings(std::shared_ptr<const State> state);

  std::shared_ptr<const State> state_;
};

/// Text as TOML writes it, in quotes.
[[nodiscard]] std::string quoted_setting(std::string_view text);

}  // namespace stratawave
