#include <fmt/format.h>

#include "commands.hpp"
#include "console.hpp"
#include "stratawave/core/error.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/survey/draft.hpp"

namespace stratawave::cli {
namespace {

struct InitArguments {
  std::string folder;
  bool print = false;
};

int init(const InitArguments& arguments) {
  const std::filesystem::path file = std::filesystem::path(arguments.folder) / "survey.toml";
  if (!arguments.print && std::filesystem::exists(file)) {
    throw InputError(file.string(), "", "the file is already there, and is left as it is",
                     "Move it away, or see the draft with --print");
  }
  const SurveyDraft draft = draft_survey(arguments.folder);
  print_diagnostics(draft.diagnostics);
  if (arguments.print) {
    print_result(draft.text);
    return exit_done;
  }
  write_file(file, draft.text);
  print_progress(fmt::format("Wrote {0}. Look it over, then: stratawave check {0}", file.string()));
  return exit_done;
}

}  // namespace

void add_init_command(const Command& program) {
  const auto arguments = std::make_shared<InitArguments>();
  program.subcommand("init", "Look at a folder of records and write a survey.toml to start from")
      .required("folder", arguments->folder, "The folder that holds the records")
      .flag("--print", arguments->print, "Print the draft instead of writing it")
      .on_run([arguments] { return init(*arguments); });
}

}  // namespace stratawave::cli
