#include "commands.hpp"

int main(int argc, char** argv) {
  using namespace stratawave::cli;
  return Command::main(argc, argv, [](const Command& program) {
    add_init_command(program);
    add_info_command(program);
    add_check_command(program);
    add_run_commands(program);
    add_review_command(program);
    add_merge_command(program);
    add_hv_command(program);
    add_forward_command(program);
    add_moduli_command(program);
    add_bender_command(program);
    add_fit_commands(program);
    add_predict_commands(program);
    add_triaxial_command(program);
    add_keys_command(program);
    add_help_commands(program);
  });
}
