#include "base/cpu.h"
#include "base/error.h"
#include "ir/passes.h"

static weft_status replace(ir_program *program, ir_program *successor, weft_error *error) {
    weft_ir_release(program);
    *program = *successor;
    return weft_ir_status(program, error);
}

weft_status weft_ir_optimize(ir_program *program, weft_error *error) {
    WEFT_TRY(weft_ir_status(program, error));
    if (program->innermost != IR_OUTERMOST)
        return weft_fail_internal(error, "lowering this shader left a scope open");
    ir_program next;

    weft_ir_start(&next, program->storage);
    float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
    weft_ir_simplify(program, &next);
    weft_float_mode_leave(mode);
    WEFT_TRY(replace(program, &next, error));

    const bool *starts_as_zero = weft_ir_prune(program);
    WEFT_TRY(weft_ir_status(program, error));

    weft_ir_start(&next, program->storage);
    weft_ir_predicate(program, starts_as_zero, &next);
    WEFT_TRY(replace(program, &next, error));

    weft_ir_group_fetches(program);
    return WEFT_OK;
}
