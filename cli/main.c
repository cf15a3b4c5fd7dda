#include "command.h"
#include "program.h"

int main(int argc, char **argv) {
    prepare_process();
    return (int)run_program(argc > 1 ? (size_t)argc - 1 : 0, (const char *const *)argv + 1);
}
