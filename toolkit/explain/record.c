#include "explain/record.h"

#include <math.h>

#include "explain/names.h"

/* A list's capacity is its count, rounded up to a power of two. */
static bool reserve_one(trace_record *self, void *items_address, size_t count, size_t item_size) {
    if (count & (count - 1))
        return true;
    void *items;
    memcpy(&items, items_address, sizeof items);
    items = realloc(items, MAX(2 * count, 1) * item_size);
    if (items)
        memcpy(items_address, &items, sizeof items);
    else
        self->is_out_of_memory = true;
    return items;
}

#define APPEND(self, list, item)                                             \
    (reserve_one(self, &(list).items, (list).count, sizeof *(list).items) && \
     ((list).items[(list).count++] = (item), true))

static void release_step(traced_step *step) {
    if (step->fetch) {
        free(step->fetch->footprints.items);
        free(step->fetch->texels.items);
    }
    free(step->fetch);
    free(step->writes.items);
}

static bool is_within(const uint32_t range[2], uint64_t value) {
    return !range[0] || (value >= range[0] && (!range[1] || value <= range[1]));
}

static bool is_wanted(const trace_filter *filter, const traced_step *step) {
    return step->instruction && (step->fetch || !filter->fetches_only) &&
           is_within(filter->lines, step->instruction->line) &&
           is_within(filter->steps, step->number);
}

static void end_step(trace_record *self) {
    traced_step *step = &self->latest;
    bool has_room = self->steps.count < MAX_KEPT_STEPS && self->texels < MAX_KEPT_TEXELS;
    if (is_wanted(&self->filter, step) && has_room && APPEND(self, self->steps, *step)) {
        self->texels += step->fetch ? step->fetch->texels.count : 0;
    } else {
        self->omitted += is_wanted(&self->filter, step);
        release_step(step);
    }
    *step = (traced_step){0};
}

static traced_value copy_value(const weft_traced_value *from) {
    traced_value copy = {
        .port = from->port, .mask = from->mask, .type = from->type, .value = from->value};
    snprintf(copy.name, sizeof copy.name, "%s", from->name);
    return copy;
}

/* Whether the instruction's result may as well be floats as integers. */
static bool only_moves_bits(const char *text) {
    static const char *const starts[] = {"mov", "swapc", "ld_raw", "ld_structured", "and", "or"};
    return starts_with_any(text, starts, COUNT_OF(starts));
}

/* Small integers and masks, read as floats, are denormals and NaNs that no arithmetic makes. */
static bool looks_like_integers(const weft_vec4 *value) {
    const int32_t least = -(1 << 20), first_normal_float = 1 << 23;
    bool has_any = false;
    for (int c = 0; c < 4; c++) {
        if (value->i[c] < least || value->i[c] >= first_normal_float)
            return false;
        has_any |= value->i[c] != 0;
    }
    return has_any;
}

static void watch_for_non_finite(trace_record *self, const traced_value *written,
                                 bool may_be_integer) {
    non_finite *first = &self->first_non_finite;
    for (int c = 0; c < 4 && !first->step && written->type == WEFT_TYPE_FLOAT; c++) {
        weft_vec4 alone = {.u = {written->value.u[c]}};
        if (isfinite(alone.f[0]) || (may_be_integer && looks_like_integers(&alone)))
            continue;
        *first = (non_finite){self->executed, self->latest.instruction,
                              .kind = isnan(alone.f[0]) ? "NaN" : "infinity"};
        snprintf(first->component, sizeof first->component, "%s.%c", written->name, "xyzw"[c]);
    }
}

static void add_write(trace_record *self, const weft_traced_value *value) {
    traced_value written = copy_value(value);
    bool is_untyped =
        !is_direct3d9(self->subject) && only_moves_bits(self->latest.instruction->text);
    watch_for_non_finite(self, &written, is_untyped);
    if (is_untyped)
        written.type = looks_like_integers(&written.value) ? WEFT_TYPE_SINT : WEFT_TYPE_FLOAT;
    (void)APPEND(self, self->latest.writes, written);
}

static void start_fetch(trace_record *self, const weft_traced_fetch *call) {
    traced_fetch *fetch = self->latest.fetch = malloc(sizeof *fetch);
    if (!fetch) {
        self->is_out_of_memory = true;
        return;
    }
    *fetch = (traced_fetch){.call = *call, .desc = *call->desc, .input = *call->input};
    fetch->call.desc = &fetch->desc;
    fetch->call.input = &fetch->input;
    const stage_slot *bound =
        stage_find(self->subject, WEFT_RESOURCE_SAMPLER, call->sampler_space, call->sampler_slot);
    if (fetch->desc.sampler)
        fetch->desc.sampler = bound ? &bound->sampler : NULL;
}

static void add_fetch_step(trace_record *self, traced_fetch *fetch, const weft_fetch_step *step) {
    switch (step->kind) {
    case WEFT_STEP_FACE:
        fetch->has_face = true;
        fetch->face = step->face;
        break;
    case WEFT_STEP_SLICE:
        fetch->has_slice = true;
        fetch->slice = step->slice;
        break;
    case WEFT_STEP_LOD:
        fetch->has_lod = true;
        fetch->lod = step->lod;
        break;
    case WEFT_STEP_FOOTPRINT:
        (void)APPEND(self, fetch->footprints, step->footprint);
        break;
    case WEFT_STEP_TEXEL: {
        traced_texel texel = {step->texel, step->notes, (int)fetch->footprints.count - 1};
        (void)APPEND(self, fetch->texels, texel);
        break;
    }
    case WEFT_STEP_RESULT:
        fetch->result = step->result;
        fetch->notes = step->notes;
        break;
    }
}

static void add_event(void *user, const weft_trace_event *event) {
    trace_record *self = user;
    switch (event->kind) {
    case WEFT_TRACE_INPUT:
        (void)APPEND(self, self->inputs, copy_value(&event->value));
        break;
    case WEFT_TRACE_INSTRUCTION:
        end_step(self);
        self->latest.number = ++self->executed;
        self->latest.instruction = weft_listing_instruction(self->listing, event->instruction);
        break;
    case WEFT_TRACE_FETCH:
        start_fetch(self, &event->fetch);
        break;
    case WEFT_TRACE_FETCH_STEP:
        if (self->latest.fetch)
            add_fetch_step(self, self->latest.fetch, event->fetch_step);
        break;
    case WEFT_TRACE_WRITE:
        add_write(self, &event->value);
        break;
    case WEFT_TRACE_OUTPUT:
        (void)APPEND(self, self->outputs, copy_value(&event->value));
        break;
    case WEFT_TRACE_END:
        self->is_discarded = event->is_discarded;
        break;
    }
}

bool record_open(trace_record *self, const stage *subject, invocation_id at,
                 const trace_filter *filter, weft_trace_desc *trace, diagnostic *why) {
    self->subject = subject;
    self->filter = *filter;
    self->at = at;
    *trace = (weft_trace_desc){.on_event = add_event, .user = self};
    memcpy(trace->place, at.coords, sizeof trace->place);
    if (weft_listing_create(subject->shader, &self->listing, &why->error))
        return fail_in(why, subject->path);
    return true;
}

bool record_finish(trace_record *self, diagnostic *why) {
    end_step(self);
    return !self->is_out_of_memory || fail_memory(why);
}

void record_close(trace_record *self) {
    release_step(&self->latest);
    for (size_t i = 0; i < self->steps.count; i++)
        release_step(&self->steps.items[i]);
    free(self->steps.items);
    free(self->inputs.items);
    free(self->outputs.items);
    weft_listing_destroy(self->listing);
}
