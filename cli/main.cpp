#include "command_line.hpp"

int main(int argc, char** argv) { return spinbound::run_command_line(argc, argv); }
