#include "stratawave/survey/keys.hpp"

#include "commands.hpp"
#include "console.hpp"

namespace stratawave::cli {

void add_keys_command(const Command& program) {
  program.subcommand("keys", "List every key of the survey file").on_run([] {
    print_result(survey_key_reference());
    return exit_done;
  });
}

}  // namespace stratawave::cli
