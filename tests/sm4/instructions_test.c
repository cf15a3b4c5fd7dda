/* Every instruction of models 4 and 5 that can run, on every executor. */
#include "sm4/cases.h"

static void no_opcode_lacks_a_test(void **state) {
    (void)state;
    uint32_t missing = 0;
    for (sm4_opcode opcode = 0; opcode < SM4_OPCODE_COUNT; opcode++) {
        const sm4_opcode_info *info = &weft_sm4_opcodes[opcode];
        bool can_run = info->mnemonic && !(info->flags & SM4_DECLARATION);
        if (can_run && !has_been_run(opcode)) {
            print_error("no test runs %s\n", info->mnemonic);
            missing++;
        }
    }
    assert_int_equal(missing, 0);
}

int main(void) {
#define X(name) cmocka_unit_test(name),
    const struct CMUnitTest tests[] = {SM4_CASES(X) cmocka_unit_test(no_opcode_lacks_a_test)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
