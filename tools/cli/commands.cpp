#include "commands.hpp"

namespace stratawave::cli {

int run_program(int argc, char** argv) {
  return Command::main(argc, argv, [](const Command& program) {
    add_init_command(program);
    add_info_command(program);
    add_check_command(program);
    add_run_commands(program);
    add_review_command(program);
    add_merge_command(program);
    add_hv_command(program);
    add_forward_command(program);
    add_simulate_command(program);
    add_moduli_command(program);
    add_bender_command(program);
    add_fit_commands(program);
    add_predict_commands(program);
    add_triaxial_command(program);
    add_keys_command(program);
    add_help_commands(program);
  });
}

}  // namespace stratawave::cli
