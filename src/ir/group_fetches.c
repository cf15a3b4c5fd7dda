/* A fetch can be made early, with another that has the same operands: it reads nothing that the
 * shader can write. The texture unit then shares their addresses and texels. */
#include "ir/passes.h"

enum { REMEMBERED_GROUPS = 16 };

typedef struct group {
    ir_value first, last;
    uint32_t size;
} group;

static bool can_join(const ir_program *program, const group *open, const ir_instruction *fetch) {
    if (!open->size || open->size == MAX_FETCH_GROUP)
        return false;
    const ir_instruction *first = ir_at(program, open->first);
    const ir_call *a = &ir_call_info_of(program, first)->call,
                  *b = &ir_call_info_of(program, fetch)->call;
    return first->sources[0] == fetch->sources[0] && a->fetch.op == b->fetch.op &&
           a->fetch.is_direct3d9 == b->fetch.is_direct3d9 && !ir_is_indexed(a) &&
           !memcmp(a->arguments, b->arguments, sizeof a->arguments);
}

void weft_ir_group_fetches(ir_program *program) {
    group groups[REMEMBERED_GROUPS] = {0};
    uint32_t started = 0;
    for (ir_value index = 1; index < program->code.count; index++) {
        const ir_instruction *fetch = ir_at(program, index);
        if (fetch->op == IR_LOOP || fetch->op == IR_LABEL || fetch->op == IR_REPEAT_IF_ANY)
            memset(groups, 0, sizeof groups); /* What came before may not have run. */
        if (fetch->op != IR_CALL ||
            ir_call_info_of(program, fetch)->call.service != IR_SERVICE_FETCH)
            continue;
        group *open = groups;
        while (open < groups + REMEMBERED_GROUPS && !can_join(program, open, fetch))
            open++;
        if (open == groups + REMEMBERED_GROUPS) {
            groups[started++ % REMEMBERED_GROUPS] = (group){index, index, 1};
            continue;
        }
        ir_call_info_of(program, ir_at(program, open->last))->next_in_group = index;
        ir_call_info_of(program, fetch)->is_follower = true;
        open->last = index;
        open->size++;
    }
}
