#pragma once

#include "command.hpp"

namespace stratawave::cli {

/// The whole program; gives its exit status.
int run_program(int argc, char** argv);

void add_init_command(const Command& program);
void add_info_command(const Command& program);
void add_check_command(const Command& program);
/// `run`, and a command for each of its stages.
void add_run_commands(const Command& program);
void add_review_command(const Command& program);
void add_merge_command(const Command& program);
void add_hv_command(const Command& program);
void add_forward_command(const Command& program);
void add_simulate_command(const Command& program);
void add_moduli_command(const Command& program);
void add_bender_command(const Command& program);
/// `fit`, with a subcommand for each model.
void add_fit_commands(const Command& program);
void add_predict_commands(const Command& program);
/// `fit hyperbolic`, `fit cam-clay` and `fit oedometer`.
void add_soil_fit_commands(const Command& fit);
void add_triaxial_command(const Command& program);
void add_keys_command(const Command& program);
/// `manual` and `completion`.
void add_help_commands(const Command& program);

}  // namespace stratawave::cli
