/* Which instructions can see a lane that is not at the same place in the program. */
#include "ir/passes.h"

bool weft_ir_reads_other_lanes(const ir_program *program, const ir_instruction *instruction) {
    if (instruction->op != IR_CALL)
        return instruction->op == IR_QUAD;
    const ir_call *call = &ir_call_info_of(program, instruction)->call;
    weft_fetch_op op = call->fetch.op;
    return call->service == IR_SERVICE_FETCH &&
           (op == WEFT_FETCH_SAMPLE || op == WEFT_FETCH_SAMPLE_B || op == WEFT_FETCH_SAMPLE_C ||
            op == WEFT_FETCH_LOD);
}

static bool may_split_quads(const ir_program *program, const ir_instruction *instruction) {
    const ir_instruction *mask = ir_at(program, instruction->sources[0]);
    return instruction->op == IR_EXIT && !mask->is_uniform && mask->op != IR_WHOLE_QUAD;
}

bool weft_ir_has_divergent_derivative(const ir_program *program) {
    ir_value split_until = 0, last_read = 0;
    const ir_scope_info *nest = program->scopes.items; /* the latest outermost loop */
    for (ir_value index = 1; index < program->code.count; index++) {
        const ir_instruction *now = ir_at(program, index);
        if (now->op == IR_LOOP && index > nest->end) {
            nest = &program->scopes.items[now->immediate];
        } else if (may_split_quads(program, now)) {
            split_until = MAX(split_until, program->scopes.items[now->immediate].end);
            if (index < nest->end && last_read > nest->start) /* The next iteration reads. */
                return true;
        } else if (weft_ir_reads_other_lanes(program, now)) {
            last_read = index;
            if (index < split_until)
                return true;
        }
    }
    return false;
}
