#include "stratawave/pipeline/merge.hpp"

#include "commands.hpp"
#include "console.hpp"

namespace stratawave::cli {

void add_merge_command(const Command& program) {
  struct Arguments {
    std::vector<std::string> folders;
    std::string output;
  };
  const auto arguments = std::make_shared<Arguments>();
  program.subcommand("merge", "Join separately processed lines into one site")
      .required("folders", arguments->folders, "Folders of results, each from `run --line`")
      .required("-o,--output", arguments->output, "The folder for the whole site")
      .on_run([arguments] {
        print_diagnostics(merge_results({arguments->folders.begin(), arguments->folders.end()}, arguments->output));
        print_progress("Results are in " + arguments->output);
        return exit_done;
      });
}

}  // namespace stratawave::cli
