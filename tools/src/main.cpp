#include "commands/registry.hpp"
#include "frame/program.hpp"

int main(int argc, char** argv) {
  return foursplit::cli::run_program({.name = "foursplit", .commands = foursplit::cli::all_commands()},
                                     {argv + 1, argv + argc});
}
