#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "commands.hpp"
#include "console.hpp"
#include "stratawave/core/version.hpp"

namespace stratawave::cli {
namespace {

bool is_positional(const ArgumentHelp& argument) { return argument.names.front().front() != '-'; }

std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char letter : text) {
    escaped += letter == '\\' ? "\\e" : letter == '-' ? "\\-" : letter == '\n' ? "\n.br\n\\&" : std::string(1, letter);
  }
  return escaped;
}

std::string manual_sections(const CommandHelp& command, const std::string& path) {
  std::string usage = path;
  std::string entries;
  for (const ArgumentHelp& argument : command.arguments) {
    if (argument.names.back() == "--help" || argument.names.back() == "--quiet") continue;
    const std::string names = fmt::format("{}", fmt::join(argument.names, ", "));
    if (is_positional(argument)) usage += " <" + names + ">";
    entries += fmt::format(".TP\n\\fB{}\\fR {}\n{}\n", roff(names), is_positional(argument) ? "" : roff(argument.value),
                           roff(argument.help));
  }
  std::string text =
      command.subcommands.empty() ? fmt::format(".SS {}\n{}.\n{}", roff(usage), roff(command.help), entries) : "";
  for (const CommandHelp& subcommand : command.subcommands)
    text += manual_sections(subcommand, path + " " + subcommand.name);
  return text;
}

std::string manual_page(const CommandHelp& program) {
  return fmt::format(R"(.TH STRATAWAVE 1 "" "stratawave {}" "User Commands"
.SH NAME
stratawave \- {}
.SH SYNOPSIS
.B stratawave
.I command
.RI [ options ]
.SH DESCRIPTION
Turns refraction and surface-wave shot records into georeferenced profiles of P and S velocity and anisotropic drained
moduli, reads bender-element tests, and calibrates soil models.
Tables go to standard output, and progress and warnings to standard error.
Every command takes \fB\-\-help\fR and \fB\-\-quiet\fR.
.SH COMMANDS
{}.SH EXIT STATUS
0 when done, 2 for bad input or usage, and 1 for anything else.
.SH FILES
Under the prefix of the installation, \fIshare/doc/stratawave\fR holds the manual, and
\fIshare/stratawave/survey_examples\fR the examples.
)",
                     version(), program.help, manual_sections(program, program.name));
}

/// Cases of a switch on "<commands so far>/<previous word>", the more particular first.
std::string completion_cases(const CommandHelp& command, const std::string& path) {
  std::string cases;
  std::vector<std::string> words;
  for (const CommandHelp& subcommand : command.subcommands) {
    cases += completion_cases(subcommand, path + " " + subcommand.name);
    words.push_back(subcommand.name);
  }
  for (const ArgumentHelp& argument : command.arguments) {
    if (is_positional(argument)) continue;
    words.push_back(argument.names.back());
    if (!argument.value.starts_with('{')) continue;
    std::string choices = argument.value.substr(1, argument.value.find('}') - 1);
    std::replace(choices.begin(), choices.end(), ',', ' ');
    cases += fmt::format("    \"{} \"*\"/{}\") words=\"{}\" ;;\n", path, argument.names.back(), choices);
  }
  // After a command that takes files, only a word that starts with a dash is an option.
  return cases + fmt::format("    \"{} \"*) {}words=\"{}\" ;;\n", path,
                             command.subcommands.empty() ? "[[ $word == -* ]] && " : "", fmt::join(words, " "));
}

std::string completion_script(const CommandHelp& program) {
  return fmt::format(R"(# Completion of stratawave for bash, and for zsh after `autoload bashcompinit && bashcompinit`.
_stratawave() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=
  case " ${{COMP_WORDS[*]:1:COMP_CWORD-1}} /${{COMP_WORDS[COMP_CWORD-1]}}" in
{}  esac
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}}
complete -o default -F _stratawave stratawave
)",
                     completion_cases(program, ""));
}

}  // namespace

void add_help_commands(const Command& program) {
  program.subcommand("manual", "Print the man page").on_run([program] {
    print_result(manual_page(program.help()));
    return exit_done;
  });
  program.subcommand("completion", "Print the script that completes commands in bash and zsh").on_run([program] {
    print_result(completion_script(program.help()));
    return exit_done;
  });
}

}  // namespace stratawave::cli
