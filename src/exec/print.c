#include "exec/print.h"

#include "ir/print.h"

static uint32_t uniform_vector(operand where) {
    return (where & ~IN_UNIFORMS) / VECTOR_BYTES;
}

bool weft_step_printer_start(step_printer *printer, const executable *compiled, arena *memory,
                             byte_buffer *out) {
    const step **constants =
        weft_arena_alloc(memory, compiled->uniforms_size / VECTOR_BYTES, sizeof(const step *));
    *printer = (step_printer){compiled, constants, out};
    for (uint32_t at = 0; constants && at < compiled->setup.count; at++)
        if (compiled->setup.items[at].op == IR_CONSTANT)
            constants[uniform_vector(compiled->setup.items[at].result)] =
                &compiled->setup.items[at];
    out->failed |= !constants;
    return constants;
}

static void print_operand(const step_printer *p, const char *before, operand where) {
    weft_buffer_print(p->out, "%s", before);
    if (where == NO_OPERAND)
        weft_buffer_print(p->out, "_");
    else if (!(where & IN_UNIFORMS))
        weft_buffer_print(p->out, "$%u", where / p->compiled->slot_size);
    else if (p->constants[uniform_vector(where)])
        weft_ir_print_constant(p->constants[uniform_vector(where)]->immediate, p->out);
    else
        weft_buffer_print(p->out, "#%u", uniform_vector(where));
}

/* Leaves out those that are absent at the end, and gives how many it printed. */
static uint32_t print_list(const step_printer *p, const char *before, const operand *list,
                           uint32_t count) {
    while (count && list[count - 1] == NO_OPERAND)
        count--;
    for (uint32_t i = 0; i < count; i++)
        print_operand(p, i ? ", " : before, list[i]);
    return count;
}

/* The fetches of a group get a line each. */
static void print_call(const step_printer *p, const scheduled_call *scheduled) {
    for (size_t member = 0; member < scheduled->member_count; member++) {
        ir_call call = scheduled->call;
        call.fetch = scheduled->fetches[member];
        if (member)
            weft_buffer_print(p->out, "\n  and  ");
        if (print_list(p, "", &scheduled->results[IR_MAX_RESULTS * member], IR_MAX_RESULTS))
            weft_buffer_print(p->out, " = ");
        weft_buffer_print(p->out, "call ");
        weft_ir_print_call(&call, p->out);
        if (print_list(p, " (", scheduled->arguments, IR_MAX_ARGUMENTS))
            weft_buffer_print(p->out, ")");
        print_list(p, " if ", &scheduled->active, 1);
    }
}

static void print_immediate(const step_printer *p, const step *now) {
    uint32_t n = now->immediate;
    switch (now->op) {
    case IR_PARAMETER:
        weft_buffer_print(p->out, " %u", n);
        break;
    case IR_BUFFER:
        weft_ir_print_buffer(&p->compiled->storage, n, p->out);
        break;
    case IR_QUAD:
        weft_buffer_print(p->out, " from %u%u%u%u", n & 3, n >> 2 & 3, n >> 4 & 3, n >> 6);
        break;
    case IR_LOOP:
        weft_buffer_print(p->out, " ; at most %llu repeats",
                          (unsigned long long)p->compiled->loops.items[n].max_repeats);
        break;
    case IR_JUMP_IF_NONE:
        weft_buffer_print(p->out, " to %u", n);
        break;
    case IR_REPEAT_IF_ANY:
        weft_buffer_print(p->out, " to %u", p->compiled->loops.items[n].head);
        print_list(p, " ; over budget if any ", &now->sources[1], 1);
        break;
    default:
        break;
    }
}

static void print_step(const step_printer *p, const step *now) {
    if (now->op == IR_CALL) {
        print_call(p, &p->compiled->calls.items[now->immediate]);
    } else {
        if (print_list(p, "", &now->result, 1))
            weft_buffer_print(p->out, " = ");
        weft_buffer_print(p->out, "%s", weft_ir_ops[now->op].name);
        print_list(p, " ", now->sources, weft_ir_ops[now->op].sources);
        print_immediate(p, now);
    }
    weft_buffer_print(p->out, "\n");
}

void weft_print_body_step(const step_printer *printer, uint32_t index) {
    weft_buffer_print(printer->out, "%5u  ", index);
    print_step(printer, &printer->compiled->body.items[index]);
}

static void print_ports(const step_printer *p, const char *name, const operand *ports,
                        uint32_t count) {
    if (print_list(p, name, ports, count))
        weft_buffer_print(p->out, "\n");
}

void weft_print_layout(const step_printer *printer) {
    const executable *compiled = printer->compiled;
    weft_buffer_print(printer->out,
                      "; %u lanes; $n is at byte n * 0x%x of the frame, #n at n * 0x%x of the "
                      "uniforms\n",
                      compiled->lanes, compiled->slot_size, VECTOR_BYTES);
    print_ports(printer, "; inputs: ", compiled->inputs, compiled->input_count);
    print_ports(printer, "; outputs: ", compiled->outputs, compiled->output_count);
    print_ports(printer, "; launched lanes: ", &compiled->launched, 1);
}

void weft_print_steps(const executable *compiled, byte_buffer *out) {
    arena memory = {.context = out->context};
    step_printer printer;
    if (!weft_step_printer_start(&printer, compiled, &memory, out))
        return;
    weft_print_layout(&printer);
    weft_buffer_print(out, "set-up, once for each job\n");
    for (uint32_t at = 0; at < compiled->setup.count; at++)
        if (compiled->setup.items[at].op != IR_CONSTANT) {
            weft_buffer_print(out, "       ");
            print_step(&printer, &compiled->setup.items[at]);
        }
    weft_buffer_print(out, "body, for each batch\n");
    for (uint32_t at = 0; at < compiled->body.count; at++)
        weft_print_body_step(&printer, at);
    weft_arena_release(&memory);
}
