#include "base/cpu.h"
#include "base/error.h"
#include "ir/passes.h"

static weft_status replace(ir_program *program, ir_program *successor, weft_error *error) {
    weft_ir_release(program);
    *program = *successor;
    return weft_ir_status(program, error);
}

static weft_status simplify(ir_program *program, weft_error *error) {
    ir_program next;
    weft_ir_start(&next, program->storage);
    weft_ir_simplify(program, &next);
    return replace(program, &next, error);
}

/* Unrolling changes what inactive lanes hold. Direct3D leaves a derivative that reads them
 * undefined, but its bits are to stay the same, so such a program keeps its loops. */
static weft_status unroll(ir_program *program, weft_error *error) {
    ir_program next;
    weft_ir_start(&next, program->storage);
    bool is_unrolled = weft_ir_unroll(program, &next);
    weft_status status = weft_ir_status(&next, error);
    if (status == WEFT_OK && is_unrolled)
        status = simplify(&next, error);
    if (status == WEFT_OK && is_unrolled && !weft_ir_has_divergent_derivative(&next))
        return replace(program, &next, error);
    weft_ir_release(&next);
    return status;
}

weft_status weft_ir_optimize(ir_program *program, weft_error *error) {
    WEFT_TRY(weft_ir_status(program, error));
    if (program->innermost != IR_OUTERMOST)
        return weft_fail_internal(error, "lowering this shader left a scope open");

    float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
    weft_status status = simplify(program, error);
    if (status == WEFT_OK)
        status = unroll(program, error);
    weft_float_mode_leave(mode);
    WEFT_TRY(status);

    const bool *starts_as_zero = weft_ir_prune(program);
    WEFT_TRY(weft_ir_status(program, error));

    ir_program next;
    weft_ir_start(&next, program->storage);
    weft_ir_predicate(program, starts_as_zero, &next);
    WEFT_TRY(replace(program, &next, error));

    weft_ir_reorder(program);
    WEFT_TRY(weft_ir_status(program, error));
    weft_ir_group_fetches(program);
    return WEFT_OK;
}
