#include "stratawave/survey/survey_writer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/seismic/seg2_writer.hpp"
#include "stratawave/survey/detail/paths.hpp"

namespace stratawave {
namespace {

constexpr const char* written_survey_name = "survey.toml";

/// By path from the folder. A gather keeps its name as far as it can.
std::vector<std::string> shot_files_of(std::span<const Gather> gathers) {
  std::vector<std::string> files;
  for (const Gather& gather : gathers) {
    std::string stem = safe_file_name(std::filesystem::path(gather.name).stem());
    if (stem.empty() || stem.starts_with('.')) stem = fmt::format("shot{}", files.size() + 1);
    std::string file = fmt::format("shots/{}.sg2", stem);
    for (int repeat = 2; std::ranges::count(files, file) > 0; ++repeat)
      file = fmt::format("shots/{}_{}.sg2", stem, repeat);
    files.push_back(file);
  }
  return files;
}

void refuse_if_there(const std::filesystem::path& file) {
  if (std::error_code ignored; !std::filesystem::exists(file, ignored)) return;
  throw InputError(file.string(), "", "the file is there already",
                   "Give another folder, or replace it with --force (force=True in Python)");
}

}  // namespace

void refuse_survey_in(const std::filesystem::path& folder) { refuse_if_there(folder / written_survey_name); }

std::filesystem::path write_survey(std::span<const Gather> gathers, const std::filesystem::path& folder,
                                   const std::string& name, const std::string& line_keys, bool replace) {
  std::vector<std::string> files = shot_files_of(gathers);
  files.emplace_back(written_survey_name);
  for (const std::string& file : files) {
    if (!replace) refuse_if_there(folder / file);
  }
  std::map<std::pair<Component, bool>, std::vector<std::string>> blocks;
  for (std::size_t i = 0; i < gathers.size(); ++i) {
    write_file(folder / files[i], format_seg2(gathers[i], "stratawave"));
    blocks[{gathers[i].component, gathers[i].has_time_zero}].push_back(detail::toml_text(files[i]));
  }
  std::string text = fmt::format("name = {}\n\n[[line]]\nname = \"L1\"\n{}", detail::toml_text(name), line_keys);
  for (const auto& [kind, names] : blocks) {
    text += fmt::format("\n[[line.shots]]\nfiles = [{}]\ncomponent = \"{}\"\n{}", fmt::join(names, ", "),
                        name_of(kind.first), kind.second ? "" : "first_breaks = false\n");
  }
  write_file(folder / files.back(), text);
  return folder / files.back();
}

}  // namespace stratawave
