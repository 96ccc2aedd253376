#include "commands.hpp"
#include "console.hpp"
#include "stiffness_arguments.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/pipeline/moduli_table.hpp"

namespace stratawave::cli {

void add_moduli_command(const Command& program) {
  const auto table = std::make_shared<std::string>();
  const auto stiffness = std::make_shared<StiffnessArguments>();
  const Command command =
      program.subcommand("moduli", "Add undrained and drained moduli to a table of velocities, as CSV");
  command.required("table", *table,
                   "vph_m_s,vsv_m_s,vsh_m_s,density_kg_m3[,saturated], or undrained_ev_mpa,gvh_mpa,ghh_mpa");
  stiffness->declare(command);
  command.on_run([table, stiffness] {
    const ModuliTable result =
        add_moduli_to_table(read_file(*table, input_limits::text_bytes), *table, stiffness->options());
    print_result(result.csv);
    print_diagnostics(result.diagnostics);
    return exit_done;
  });
}

}  // namespace stratawave::cli
