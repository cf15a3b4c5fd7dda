/* Seeded random programs with nested control flow. Every executor must agree with a walk of the
 * program as it was built, one invocation at a time, which knows nothing of passes or masks. */
#include <math.h>

#include "base/cpu.h"
#include "base/float_math.h"
#include "ir/harness.h"

enum {
    PROGRAMS = 400,
    INVOCATIONS = 332, /* more than a batch, and not a whole number of vectors */
    INPUTS = 6,
    PARAMETERS = 3,
    VARIABLES = 12,
    ARRAY_REGISTERS = 3,
    POOL = 24, /* recent values; more than there are register groups */
    MAX_DEPTH = 5
};

typedef struct recipe {
    uint64_t seed;
    bool has_derivatives;
} recipe;

typedef struct generator {
    ir_builder *b;
    rng random;
    bool has_derivatives;
    ir_variable variables;
    uint32_t array;
    ir_scope open[2 * MAX_DEPTH + 2];
    uint32_t depth;
    int statements_left;
    bool counts_loops; /* Most start from a constant, and so can be unrolled. */
} generator;

typedef struct pool {
    ir_value values[POOL];
} pool;

static uint32_t below(generator *g, uint32_t limit) {
    return random_below(&g->random, limit);
}

static ir_value any_value(generator *g, const pool *recent) {
    switch (below(g, 10)) {
    case 0:
        return ir_bits(g->b, below(g, 2) ? random_awkward_bits(&g->random) : below(g, 40) - 2);
    case 1:
        return below(g, 2) ? ir_input(g->b, below(g, INPUTS))
                           : ir_parameter(g->b, below(g, PARAMETERS));
    case 2:
    case 3:
        return ir_get(g->b, g->variables + below(g, VARIABLES));
    default:
        return recent->values[below(g, POOL)];
    }
}

static ir_value any_mask(generator *g, const pool *recent) {
    static const ir_op comparisons[] = {IR_FLT, IR_FLE, IR_FNE, IR_FEQ, IR_ILT, IR_ILT, IR_IEQ};
    ir_value x = any_value(g, recent), y = any_value(g, recent);
    ir_value mask = ir_op2(g->b, comparisons[below(g, COUNT_OF(comparisons))], x, y);
    switch (below(g, 8)) {
    case 0:
        return ir_by_bits(g->b, IR_XOR, mask, UINT32_MAX);
    case 1:
        return ir_by_bits(g->b, IR_IEQ, mask, 0);
    case 2:
        y = any_mask(g, recent);
        return ir_op2(g->b, IR_AND + below(g, 4), mask, y);
    default:
        return mask;
    }
}

/* NaN payloads are not promised, so none may leak into integers. */
static ir_value without_nan(ir_builder *b, ir_value x) {
    ir_value instead = ir_float(b, 1.5f);
    return ir_op3(b, IR_SELECT, ir_op2(b, IR_FNE, x, x), instead, x);
}

static ir_value any_operation(generator *g, const pool *recent) {
    ir_op op = IR_FADD + below(g, IR_COPY);
    if (op == IR_QUAD && !g->has_derivatives)
        op = IR_SELECT;
    ir_value sources[3] = {0};
    for (uint32_t n = 0; n < weft_ir_ops[op].sources; n++)
        sources[n] = op == IR_SELECT && n == 0 ? any_mask(g, recent) : any_value(g, recent);
    if (op == IR_FADD && below(g, 2))
        sources[1] = ir_by_bits(g->b, IR_XOR, sources[1], FLOAT_SIGN);
    ir_value made = weft_ir_emit(g->b, op, sources[0], sources[1], sources[2],
                                 op == IR_QUAD ? below(g, 256) : 0);
    return op <= IR_ROUND || op == IR_FROM_HALF ? without_nan(g->b, made) : made;
}

static void array_access(generator *g, pool *recent) {
    ir_value index = ir_by_bits(g->b, IR_AND, any_value(g, recent), 3), loaded[IR_MAX_RESULTS];
    ir_call call = {IR_SERVICE_ARRAY_STORE, g->array, .arguments = {index}};
    if (below(g, 2)) {
        call.arguments[1] = any_value(g, recent);
        weft_ir_call(g->b, &call, NULL);
    } else {
        call.service = IR_SERVICE_ARRAY_LOAD;
        weft_ir_call(g->b, &call, loaded);
        recent->values[below(g, POOL)] = loaded[0];
    }
}

static void statements(generator *g, pool recent, bool has_calls);

static void nested_scope(generator *g, const pool *recent, bool has_calls) {
    ir_builder *b = g->b;
    if (below(g, 2)) {
        g->open[g->depth++] = below(g, 4) ? weft_ir_if(b, any_mask(g, recent)) : weft_ir_block(b);
    } else {
        ir_variable turns = weft_ir_variables(b, 1);
        bool is_counted = g->counts_loops && below(g, 8);
        ir_value count = is_counted ? ir_bits(b, below(g, 4)) : any_value(g, recent);
        ir_set(b, turns, ir_by_bits(b, IR_AND, count, 3));
        g->open[g->depth++] = weft_ir_loop(b, 0);
        ir_value is_done = ir_by_bits(b, IR_IEQ, ir_get(b, turns), 0);
        bool has_if = below(g, 2);
        if (has_if)
            weft_ir_if(b, is_done);
        ir_exit_if(b, g->open[g->depth - 1], has_if ? ir_bits(b, UINT32_MAX) : is_done);
        if (has_if)
            weft_ir_end(b);
        if (is_counted) /* so that other exits depend on it too */
            ir_set(b, g->variables + below(g, VARIABLES), ir_get(b, turns));
        ir_set(b, turns, ir_by_bits(b, IR_ISUB, ir_get(b, turns), 1));
    }
    statements(g, *recent, has_calls && below(g, 2));
    if (below(g, 5) == 0)
        ir_exit(b, g->open[below(g, g->depth)]);
    weft_ir_end(b);
    g->depth--;
}

static void statements(generator *g, pool recent, bool has_calls) {
    for (uint32_t left = g->depth ? 2 + below(g, 30) : 100; left && g->statements_left-- > 0;
         left--) {
        uint32_t choice = below(g, 32);
        ir_value made = any_operation(g, &recent);
        recent.values[below(g, POOL)] = made;
        if (choice < 10) {
            ir_variable variable = g->variables + below(g, VARIABLES);
            ir_set(g->b, variable, choice < 8 ? made : any_value(g, &recent));
        } else if (choice < 13 && g->depth < MAX_DEPTH) {
            nested_scope(g, &recent, has_calls);
        } else if (choice < 15 && g->depth) {
            ir_value mask = any_mask(g, &recent);
            ir_exit_if(g->b, g->open[below(g, g->depth)], mask);
        } else if (choice < 17 && has_calls) {
            array_access(g, &recent);
        }
    }
}

static void generate(ir_builder *b, const void *user) {
    const recipe *wanted = user;
    generator g = {b, {wanted->seed}, wanted->has_derivatives, .statements_left = 200};
    g.counts_loops = wanted->seed % 2;
    g.variables = weft_ir_variables(b, VARIABLES);
    g.array = weft_ir_array(b, ARRAY_REGISTERS);
    pool recent;
    for (uint32_t i = 0; i < POOL; i++)
        recent.values[i] = ir_input(b, i % INPUTS);
    statements(&g, recent, wanted->seed % 3 == 0);
    /* Some are left unread, so that they are dead after loops. */
    for (uint32_t i = 0; i < VARIABLES; i++)
        ir_output(b, i, below(&g, 3) ? ir_get(b, g.variables + i) : ir_bits(b, i));
}

static uint32_t mask_of(bool condition) {
    return condition ? UINT32_MAX : 0;
}

/* A result that rounds up to FLT_MIN is kept, even where the processor flushes before rounding. */
static uint32_t round_then_flush(float result, double precise) {
    bool rounds_up = fabs(precise) <= 0x1p-126 && fabs(precise) >= 0x1p-126 - 0x1p-151;
    return float_bits(rounds_up ? (float)copysign(0x1p-126, precise) : result);
}

static uint32_t scalar_result(ir_op op, uint32_t a, uint32_t b, uint32_t c) {
    float x = flush_denormal(bits_float(a)), y = flush_denormal(bits_float(b));
    float z = flush_denormal(bits_float(c));
    /* clang-format off */
    switch (op) {
    case IR_FADD:       return float_bits(x + y);
    case IR_FSUB:       return float_bits(x - y);
    case IR_FMUL:       return round_then_flush(x * y, (double)x * y);
    case IR_FDIV:       return float_bits(x / y);
    case IR_FMA:        return round_then_flush(fmaf(x, y, z), (double)x * y + z);
    case IR_FSQRT:      return float_bits(sqrtf(x));
    case IR_FMIN:       return float_bits(x < y ? x : y);
    case IR_FMAX:       return float_bits(x > y ? x : y);
    case IR_MIN_NUMBER: return isnan(y) ? a : float_bits(x < y ? x : y);
    case IR_MAX_NUMBER: return isnan(y) ? a : float_bits(x > y ? x : y);
    case IR_FLOOR:      return float_bits(floorf(x));
    case IR_CEIL:       return float_bits(ceilf(x));
    case IR_TRUNC:      return float_bits(truncf(x));
    case IR_ROUND:      return float_bits(nearbyintf(x));
    case IR_FEQ:        return mask_of(x == y);
    case IR_FNE:        return mask_of(x != y);
    case IR_FLT:        return mask_of(x < y);
    case IR_FLE:        return mask_of(x <= y);
    case IR_GATE:       return y == 0 ? 0 : a;
    case IR_IADD:       return a + b;
    case IR_ISUB:       return a - b;
    case IR_IMUL:       return a * b;
    case IR_IMIN:       return (int32_t)a < (int32_t)b ? a : b;
    case IR_IMAX:       return (int32_t)a > (int32_t)b ? a : b;
    case IR_UMIN:       return MIN(a, b);
    case IR_UMAX:       return MAX(a, b);
    case IR_IEQ:        return mask_of(a == b);
    case IR_ILT:        return mask_of((int32_t)a < (int32_t)b);
    case IR_AND:        return a & b;
    case IR_ANDN:       return ~a & b;
    case IR_OR:         return a | b;
    case IR_XOR:        return a ^ b;
    case IR_SHL:        return b < 32 ? a << b : 0;
    case IR_SHR:        return b < 32 ? a >> b : 0;
    case IR_SAR:        return (uint32_t)((int32_t)a >> MIN(b, 31));
    case IR_SELECT:     return a ? b : c;
    case IR_ITOF:       return float_bits((float)(int32_t)a);
    case IR_FTOI:       return fabsf(x) < 0x1p31f ? (uint32_t)(int32_t)x : 0x80000000u;
    case IR_FROM_HALF:  return float_bits(half_to_float(a));
    case IR_TO_HALF:    return float_to_half(x);
    default:            return a;
    }
    /* clang-format on */
}

/* `memory` has room for each instruction's value and then for each variable. */
static void walk(const ir_program *program, const ir_job *job, uint32_t invocation,
                 uint32_t *memory) {
    uint32_t *values = memory, *variables = memory + program->code.count;
    uint32_t array[4] = {0}; /* The last is out of range, and stays zero. */
    memset(variables, 0, program->variable_count * sizeof *variables);
    for (ir_value at = 1; at < program->code.count; at++) {
        const ir_instruction *now = ir_at(program, at);
        uint32_t n = now->immediate, a = values[now->sources[0]];
        const ir_value *arguments =
            now->op == IR_CALL ? ir_call_info_of(program, now)->call.arguments : NULL;
        /* clang-format off */
        switch (now->op) {
        case IR_CONSTANT:  values[at] = n; break;
        case IR_PARAMETER: values[at] = job->parameters[n]; break;
        case IR_INPUT:     values[at] = job->inputs[n * job->count + invocation]; break;
        case IR_OUTPUT:    job->outputs[n * job->count + invocation] = a; break;
        case IR_GET:       values[at] = variables[n]; break;
        case IR_SET:       variables[n] = a; break;
        case IR_EXIT:      at = a ? program->scopes.items[n].end : at; break;
        case IR_END:       at = program->scopes.items[n].is_loop ? program->scopes.items[n].start : at; break;
        default:           values[at] = scalar_result(now->op, a, values[now->sources[1]], values[now->sources[2]]);
        }
        /* clang-format on */
        if (arguments && arguments[1] && values[arguments[0]] < ARRAY_REGISTERS)
            array[values[arguments[0]]] = values[arguments[1]];
        else if (arguments)
            values[at] = array[values[arguments[0]]];
    }
}

static void walk_all(const ir_job *job) {
    ir_storage storage = {{.context = open_context(NULL)}};
    ir_program program;
    weft_ir_start(&program, &storage);
    job->build(&program, job->user);
    uint32_t *memory = weft_ir_allocate(&program, program.code.count + program.variable_count, 4);
    assert_ok(weft_ir_status(&program, &error));
    float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
    for (uint32_t invocation = 0; invocation < job->count; invocation++)
        walk(&program, job, invocation, memory);
    weft_float_mode_leave(mode);
    weft_ir_release(&program);
    weft_arena_release(&storage.memory);
    close_context(storage.memory.context);
}

/* Derivatives in control flow have no right value, so then the executors need only agree. */
static void check_program(recipe wanted) {
    static uint32_t inputs[INPUTS * INVOCATIONS], parameters[PARAMETERS];
    static uint32_t expected[VARIABLES * INVOCATIONS], actual[VARIABLES * INVOCATIONS];
    rng random = {~wanted.seed};
    /* Runs of equal inputs make whole vectors branch alike, so that jumps are taken. */
    uint32_t run = 1u << 2 * random_below(&random, 4);
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        inputs[i] = i % INVOCATIONS % run ? inputs[i - 1] : random_awkward_bits(&random);
    for (size_t i = 0; i < COUNT_OF(parameters); i++)
        parameters[i] = random_awkward_bits(&random);
    ir_job job = {generate, &wanted, INVOCATIONS, INPUTS, VARIABLES, inputs, parameters, expected};
    if (wanted.has_derivatives)
        assert_ok(run_ir(&(weft_context_desc){WEFT_ISA_PORTABLE}, &job, &error));
    else
        walk_all(&job);
    job.outputs = actual;
    weft_context_desc settings;
    for (uint32_t executor = 0; executor_settings(executor, &settings); executor++) {
        assert_ok(run_ir(&settings, &job, &error));
        for (size_t i = 0; i < COUNT_OF(actual); i++)
            if (actual[i] != expected[i])
                fail_test("seed %u, %s%s: output %zu of invocation %zu is %08x, not %08x",
                          (unsigned)wanted.seed, weft_isa_name(settings.isa),
                          settings.no_jit ? "" : " JIT", i / INVOCATIONS, i % INVOCATIONS,
                          actual[i], expected[i]);
    }
}

static void executors_match_a_walk_of_the_program(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < PROGRAMS; seed++)
        check_program((recipe){seed, false});
}

static void executors_agree_on_derivatives_in_control_flow(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < PROGRAMS; seed++)
        check_program((recipe){seed, true});
}

/* Two iterations of x += lane 1's x * i, for all the lanes or only those whose input 1 is set. */
static void build_loop_with_derivative(ir_builder *b, const void *is_in_branch) {
    ir_variable i = weft_ir_variables(b, 2), x = i + 1;
    ir_set(b, x, ir_input(b, 0));
    weft_ir_if(b, *(const bool *)is_in_branch ? ir_input(b, 1) : ir_bits(b, UINT32_MAX));
    ir_set(b, i, ir_float(b, 1));
    ir_scope loop = weft_ir_loop(b, 0);
    ir_exit_if(b, loop, ir_by_float(b, IR_FEQ, ir_get(b, i), 3));
    ir_value product = ir_op2(b, IR_FMUL, ir_get(b, x), ir_get(b, i));
    ir_set(b, x, ir_op2(b, IR_FADD, ir_get(b, x), ir_quad(b, product, 1, 1, 1, 1)));
    ir_set(b, i, ir_by_float(b, IR_FADD, ir_get(b, i), 1));
    weft_ir_end(b);
    weft_ir_end(b);
    ir_output(b, 0, ir_get(b, x));
}

/* An inactive lane's variables keep their values: its counter stays 0, and is not 1 and then 2. */
static void a_derivative_in_a_split_quad_sees_no_unrolling(void **state) {
    (void)state;
    const uint32_t one = float_bits(1), inputs[] = {one, one, one, one, UINT32_MAX, 0, 0, 0};
    for (int n = 0; n < 2; n++) {
        bool is_in_branch = n;
        uint32_t outputs[4];
        ir_job job = {build_loop_with_derivative, &is_in_branch, 4, 2, 1, inputs, NULL, outputs};
        assert_ok(run_ir(&(weft_context_desc){0}, &job, &error));
        assert_int_equal(outputs[0], float_bits(is_in_branch ? 1 : 6));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(executors_match_a_walk_of_the_program),
        cmocka_unit_test(executors_agree_on_derivatives_in_control_flow),
        cmocka_unit_test(a_derivative_in_a_split_quad_sees_no_unrolling),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
