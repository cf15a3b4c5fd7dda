/* Fetching for arrays of operands, on several threads. */
#include "native.h"

#include <pthread.h>
#include <stdatomic.h>

/* The columns of operands, in the order that _fetch.py gives them. */
enum { ADDRESS = 0, SCALAR = 4, DDX = 5, DDY = 8, OFFSET = 11, OPERANDS = 13 };

enum {
    CONVERTED_AT_ONCE = 1024,
    FETCHES_IN_TASK = 16384, /* more than pays for starting a thread */
    MAX_TASKS_IN_TURN = 64,  /* so that threads seldom fault on the same huge page of results */
    MAX_HELPERS = 255
};

typedef struct fetch_job {
    const call *caller;
    weft_fetch_desc desc;
    Py_buffer operands[OPERANDS]; /* of one axis: 32-bit words, or doubles; `buf` may be NULL */
    Py_buffer results;
    uint32_t channels;
    size_t count, turn;
    size_t shared_stride; /* of operands that the library can read as they are; else 0 */
    atomic_size_t next;
    atomic_bool has_failed;
    weft_error error; /* of the thread that set has_failed */
} fetch_job;

static size_t find_shared_stride(const fetch_job *work) {
    Py_ssize_t stride = 0;
    for (const Py_buffer *column = work->operands; column < work->operands + OPERANDS; column++) {
        if (!column->buf)
            continue;
        if (column->itemsize != 4 || column->strides[0] <= 0 ||
            (stride && column->strides[0] != stride))
            return 0;
        stride = column->strides[0];
    }
    return (size_t)stride;
}

static void pack_column(const Py_buffer *column, const char *from, size_t count, float *to) {
    Py_ssize_t stride = column->strides[0];
    double wide;
    if (column->itemsize == sizeof wide)
        for (size_t i = 0; i < count; i++, from += stride) {
            memcpy(&wide, from, sizeof wide);
            to[i] = (float)wide;
        }
    else
        for (size_t i = 0; i < count; i++, from += stride)
            memcpy(&to[i], from, sizeof *to);
}

static bool fetch_range(const fetch_job *work, size_t first, size_t count, weft_error *error) {
    float packed[OPERANDS][CONVERTED_AT_ONCE];
    const void *at[OPERANDS] = {0};
    for (size_t i = 0; i < OPERANDS; i++) {
        const Py_buffer *column = &work->operands[i];
        if (!column->buf)
            continue;
        at[i] = (const char *)column->buf + (Py_ssize_t)first * column->strides[0];
        if (!work->shared_stride) {
            pack_column(column, at[i], count, packed[i]);
            at[i] = packed[i];
        }
    }
    weft_fetch_arrays arrays = {
        .count = count,
        .address = {at[ADDRESS], at[ADDRESS + 1], at[ADDRESS + 2], at[ADDRESS + 3]},
        .scalar = at[SCALAR],
        .ddx = {at[DDX], at[DDX + 1], at[DDX + 2]},
        .ddy = {at[DDY], at[DDY + 1], at[DDY + 2]},
        .offset = {at[OFFSET], at[OFFSET + 1]},
        .operand_stride = work->shared_stride,
        .result_stride = work->channels * sizeof(uint32_t)};
    for (uint32_t c = 0; c < work->channels; c++)
        arrays.result[c] = (uint32_t *)work->results.buf + first * work->channels + c;
    return !weft_fetch_batch(&work->desc, &arrays, error);
}

static void *take_turns(void *user) {
    fetch_job *work = user;
    size_t step = work->shared_stride ? work->turn : CONVERTED_AT_ONCE, first;
    weft_error error = {WEFT_ERROR_CANCELLED, .message = "cancelled"};
    bool ok = true;
    while (ok && !work->has_failed &&
           (first = atomic_fetch_add(&work->next, work->turn)) < work->count) {
        ok = !call_is_interrupted(work->caller);
        for (size_t end = MIN(first + work->turn, work->count); ok && first < end; first += step)
            ok = fetch_range(work, first, MIN(step, end - first), &error);
    }
    if (!ok && !atomic_exchange(&work->has_failed, true))
        work->error = error;
    return NULL;
}

/* Threads last for one call, so there is nothing for a fork to leave behind. */
static bool run_on_threads(fetch_job *work, diagnostic *why) {
    size_t tasks = work->count / FETCHES_IN_TASK, started = 0;
    size_t threads = MIN(weft_context_describe(work->caller->host.context)->threads, tasks);
    pthread_t helpers[MAX_HELPERS];
    work->shared_stride = find_shared_stride(work);
    work->turn = FETCHES_IN_TASK * MIN(tasks / (4 * MAX(threads, 1)) + 1, MAX_TASKS_IN_TURN);
    while (started + 1 < threads && started < MAX_HELPERS &&
           pthread_create(&helpers[started], NULL, take_turns, work) == 0)
        started++;
    take_turns(work);
    while (started)
        pthread_join(helpers[--started], NULL);
    why->error = work->error;
    return !work->has_failed;
}

static void note_result(void *user, const weft_fetch_step *step) {
    *(uint32_t *)user = step->notes;
}

/* Where a shader would get an undefined value, a caller is better told. */
static bool refuse_undefined(const fetch_job *work, const weft_texture *texture, diagnostic *why) {
    const weft_fetch_desc *desc = &work->desc;
    const weft_texture_desc *held = weft_texture_describe(texture);
    uint32_t notes = 0;
    weft_vec4 ignored;
    if (weft_fetch_trace(desc, &(weft_fetch_input){0}, note_result, &notes, &ignored, &why->error))
        return false;
    if (notes & WEFT_NOTE_UNDEFINED_SAMPLER && desc->sampler && desc->sampler->compare)
        return fail(why, "a sampler with compare= needs a reference");
    return !(notes & (WEFT_NOTE_UNDEFINED_SHAPE | WEFT_NOTE_UNDEFINED_FORMAT)) ||
           fail(why, "Direct3D does not define %s on a %s of %s", weft_fetch_op_name(desc->op),
                weft_shape_name(held->shape), weft_format_name(held->format));
}

static bool take_operands(fetch_job *work, PyObject *columns) {
    work->count = (size_t)work->results.len / sizeof(uint32_t) / work->channels;
    for (Py_ssize_t i = 0; i < OPERANDS; i++) {
        PyObject *column = PyList_GetItem(columns, i);
        if (!column ||
            (column != Py_None && PyObject_GetBuffer(column, &work->operands[i], PyBUF_STRIDES)))
            return false;
    }
    return true;
}

NATIVE_FUNCTION(fetch) {
    call self = {0};
    fetch_job work = {&self};
    weft_fetch_desc *desc = &work.desc;
    storage *source;
    const char *op, *sampler_text;
    int is_direct3d9;
    PyObject *columns;
    if (!PyArg_ParseTuple(arguments, "O&O&spz(iii)IOIw*", call_argument, &self, storage_argument,
                          &source, &op, &is_direct3d9, &sampler_text, &desc->offset[0],
                          &desc->offset[1], &desc->offset[2], &desc->gather_channel, &columns,
                          &work.channels, &work.results))
        return NULL;
    while (weft_fetch_op_name(desc->op) && strcmp(weft_fetch_op_name(desc->op), op) != 0)
        desc->op++;
    weft_sampler sampler;
    desc->sampler = sampler_text ? &sampler : NULL;
    desc->direct3d9 = is_direct3d9;
    desc->view = storage_view(source, &self);
    bool ok = desc->view && take_operands(&work, columns);
    if (ok) {
        call_begin(&self,
                   work.count > FETCHES_IN_TASK ? INTERRUPT_BY_POLLING : INTERRUPT_AFTERWARDS);
        ok = (!sampler_text || parse_sampler(sampler_text, &sampler, &self.why)) &&
             refuse_undefined(&work, source->texture, &self.why) &&
             run_on_threads(&work, &self.why);
        ok = call_end(&self, ok);
    }
    for (size_t i = 0; i < OPERANDS; i++)
        PyBuffer_Release(&work.operands[i]);
    PyBuffer_Release(&work.results);
    return ok ? Py_NewRef(Py_None) : NULL;
}
