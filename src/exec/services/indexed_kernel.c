/* Registers chosen at run time: constants, tables and each invocation's arrays. Lanes mostly agree
 * on the index, as with a loop counter, and then whole vectors move at once. */
#include "exec/service.h"
#include "ir/program.h"
#include "simd/simd.h"

ALWAYS_INLINE bool lanes_agree(const uint32_t *indices) {
    return vmask_all(vu_eq(vu_load(indices), vu_splat(indices[0])));
}

static bool all_lanes_agree(const service_call *call) {
    const uint32_t *indices = call->arguments[0];
    vu differences = vu_splat(0);
    for (size_t first = 0, end = call->count; first < end; first += SIMD_WIDTH)
        differences |= vu_load(indices + first) ^ indices[0];
    return vmask_all(vu_eq(differences, vu_splat(0)));
}

static void broadcast_register(const service_call *call, weft_vec4 value) {
    for (int c = 0; c < 4; c++) {
        uint32_t *to = call->results[c];
        for (size_t first = 0, end = to ? call->count : 0; first < end; first += SIMD_WIDTH)
            vu_store(to + first, vu_splat(value.u[c]));
    }
}

static void load_registers(const service_call *call, const weft_vec4 *registers, uint32_t count) {
    static const weft_vec4 zero;
    if (all_lanes_agree(call)) {
        uint32_t index = call->arguments[0][0];
        broadcast_register(call, index < count ? registers[index] : zero);
        return;
    }
    for (uint32_t first = 0; first < call->count; first += SIMD_WIDTH) {
        const uint32_t *indices = call->arguments[0] + first;
        const weft_vec4 *from[SIMD_WIDTH];
        int distinct = lanes_agree(indices) ? 1 : SIMD_WIDTH;
        for (int n = 0; n < distinct; n++)
            from[n] = indices[n] < count ? &registers[indices[n]] : &zero;
        for (int c = 0; c < 4; c++) {
            if (!call->results[c])
                continue;
            uint32_t *to = call->results[c] + first;
            vu_store(to, vu_splat(from[0]->u[c]));
            for (int n = 1; n < distinct; n++)
                to[n] = from[n]->u[c];
        }
    }
}

void SIMD_NAME(weft_serve_buffer_load)(const service_call *call) {
    load_registers(call, call->bound->constants.registers, call->bound->constants.count);
}

void SIMD_NAME(weft_serve_table_load)(const service_call *call) {
    const ir_table *table = &call->storage->tables.items[call->call->slot];
    load_registers(call, table->registers, table->count);
}

/* Arrays are laid out by register, then component, then lane. NULL if the index is outside. */
ALWAYS_INLINE uint32_t *array_element(const service_call *call, uint32_t lane, int component) {
    const ir_array *array = &call->storage->arrays.items[call->call->slot];
    size_t index = call->arguments[0][lane];
    if (index >= array->count)
        return NULL;
    return call->arrays + (4 * (array->first + index) + component) * call->lanes + lane;
}

static void load_component(const service_call *call, uint32_t first, int c) {
    uint32_t *to = call->results[c];
    if (lanes_agree(call->arguments[0] + first)) {
        const uint32_t *from = array_element(call, first, c);
        vu_store(to + first, from ? vu_load(from) : vu_splat(0));
        return;
    }
    for (uint32_t lane = first; lane < first + SIMD_WIDTH; lane++) {
        const uint32_t *from = array_element(call, lane, c);
        to[lane] = from ? *from : 0;
    }
}

void SIMD_NAME(weft_serve_array_load)(const service_call *call) {
    for (int c = 0; c < 4; c++)
        for (uint32_t first = 0; call->results[c] && first < call->count; first += SIMD_WIDTH)
            load_component(call, first, c);
}

/* Padding lanes may store too: they have elements of their own, which nothing reads. */
static void store_component(const service_call *call, uint32_t first, int c) {
    const uint32_t *from = call->arguments[1 + c];
    vu active = call->active ? vu_load(call->active + first) : vu_splat(UINT32_MAX);
    if (lanes_agree(call->arguments[0] + first)) {
        uint32_t *to = array_element(call, first, c);
        if (to)
            vu_store(to, vu_select(vmask_from_vu(active), vu_load(from + first), vu_load(to)));
        return;
    }
    for (int n = 0; n < SIMD_WIDTH; n++) {
        uint32_t *to = active[n] ? array_element(call, first + n, c) : NULL;
        if (to)
            *to = from[first + n];
    }
}

void SIMD_NAME(weft_serve_array_store)(const service_call *call) {
    for (int c = 0; c < 4; c++)
        for (uint32_t first = 0; call->arguments[1 + c] && first < call->count; first += SIMD_WIDTH)
            store_component(call, first, c);
}
