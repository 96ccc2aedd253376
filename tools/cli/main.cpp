#include "commands.hpp"

int main(int argc, char** argv) { return stratawave::cli::run_program(argc, argv); }
