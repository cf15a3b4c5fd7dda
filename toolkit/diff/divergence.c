/* Following a difference back through two traces, as docs/diff.md describes.
 *
 * The walk goes from the last hunk to the first. It carries the registers that differ between the
 * shaders and lead to the output. A hunk that writes one of them takes the blame, and passes it on
 * to those of its operands that already differed. */
#include "diff/divergence.h"

#include "diff/alignment.h"

/* Further registers are not followed. Real shaders have some dozens live at once. */
enum { MAX_LIVE = 1024 };

/* A register whose writer is being looked for. `depth` counts the results between it and the hunk's
 * end that the other shader never computes. It is NO_LEAD behind one that the other does. */
typedef struct live_register {
    scalar_register where;
    int depth;
} live_register;

enum { NO_LEAD = -1 };

typedef struct register_pair {
    scalar_register in[SIDES];
} register_pair;

typedef struct walk {
    const trace_record *traces;
    const divergence_desc *desc;
    uint32_t *values[SIDES]; /* all that each shader was given or computed, sorted */
    size_t value_counts[SIDES];
    register_pair differing[MAX_LIVE];
    size_t differing_count;
    live_register live[MAX_LIVE]; /* within one side of a hunk */
    size_t live_count;
    int depth;                                  /* of the operands being added to `live` */
    scalar_register operands[SIDES * MAX_LIVE]; /* what was live as the hunk began */
} walk;

static int compare_words(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

static size_t gather_values(const value_list *list, uint32_t *words, size_t count) {
    for (size_t i = 0; i < list->count; i++, count += 4)
        if (words)
            memcpy(words + count, &list->items[i].value, sizeof(weft_vec4));
    return count;
}

/* With no `words`, it only counts them. */
static size_t gather_trace(const trace_record *trace, uint32_t *words) {
    size_t count = gather_values(&trace->inputs, words, 0);
    for (size_t i = 0; i < trace->steps.count; i++)
        count = gather_values(&trace->steps.items[i].writes, words, count);
    return count;
}

static bool sort_values(walk *self, int which, diagnostic *why) {
    size_t count = self->value_counts[which] = gather_trace(&self->traces[which], NULL);
    if (!(self->values[which] = calloc(count + 1, sizeof(uint32_t))))
        return fail_memory(why);
    gather_trace(&self->traces[which], self->values[which]);
    qsort(self->values[which], count, sizeof(uint32_t), compare_words);
    return true;
}

/* Integers, read as floats, mostly have the least or the greatest exponent. */
static bool is_alike(const walk *self, uint32_t a, uint32_t b) {
    uint32_t exponent = a >> 23 & 0xff;
    return MAX(a, b) - MIN(a, b) <= (exponent == 0 || exponent == 0xff ? 0 : self->desc->ulps);
}

static bool has_value(const walk *self, int which, uint32_t bits) {
    const uint32_t *values = self->values[which];
    size_t low = 0, count = self->value_counts[which];
    for (size_t high = count; low < high;) {
        size_t middle = (low + high) / 2;
        if (values[middle] < bits)
            low = middle + 1;
        else
            high = middle;
    }
    return (low < count && is_alike(self, bits, values[low])) ||
           (low && is_alike(self, bits, values[low - 1]));
}

/* Zeros, ones and booleans turn up anywhere, so finding them in the other shader means nothing. */
static bool is_commonplace(uint32_t bits) {
    return (bits & INT32_MAX) <= 1 || bits == UINT32_MAX || bits == (weft_vec4){{1}}.u[0];
}

static bool is_same_register(scalar_register a, scalar_register b) {
    return a.component == b.component && a.name.length == b.name.length &&
           (!a.name.length || memcmp(a.name.start, b.name.start, a.name.length) == 0);
}

static void add_live(void *user, scalar_register where) {
    walk *self = user;
    size_t i = 0;
    while (i < self->live_count && !is_same_register(self->live[i].where, where))
        i++;
    if (i < self->live_count)
        self->live[i].depth = MAX(self->live[i].depth, self->depth);
    else if (i < MAX_LIVE)
        self->live[self->live_count++] = (live_register){where, self->depth};
}

static void add_reads(walk *self, const traced_step *step, int component, int depth) {
    self->depth = depth;
    for_each_read(step, component, add_live, self);
}

/* Replaces the live registers that the step writes with those that it reads. False if there are
 * none. `*depth` is that of its deepest result that the other shader never computes, else 0. */
static bool step_back(walk *self, int which, const traced_step *step, int *depth) {
    live_register written[8];
    size_t count = 0;
    for (size_t i = self->live_count; i-- && count < COUNT_OF(written);)
        if (written_to(step, self->live[i].where)) {
            written[count++] = self->live[i];
            self->live[i] = self->live[--self->live_count];
        }
    *depth = 0;
    for (live_register *it = written; it < written + count; it++) {
        uint32_t bits = *written_to(step, it->where);
        if (it->depth != NO_LEAD && !is_commonplace(bits)) {
            if (has_value(self, !which, bits))
                it->depth = NO_LEAD;
            else if (!only_copies(step) && ++it->depth > *depth)
                *depth = it->depth;
        }
        add_reads(self, step, it->where.component, it->depth);
    }
    return count > 0;
}

/* Walks one side of a hunk. Compilers split expressions differently, so each shader has short runs
 * of results of its own, harmless ones. A real difference spreads, and so starts the longest. */
static diverging_step walk_hunk(walk *self, int which, const hunk *steps) {
    diverging_step found = {0};
    int deepest = 1;
    for (size_t i = steps->end[which]; i-- > steps->start[which];) {
        const traced_step *step = &self->traces[which].steps.items[i];
        int depth;
        bool leads = step_back(self, which, step, &depth);
        bool decides = self->desc->is_of_survival && discards_or_emits(step);
        if (decides || is_conditional(step))
            add_reads(self, step, 0, decides ? 0 : NO_LEAD);
        if (depth >= deepest) {
            deepest = depth;
            found = (diverging_step){step, true};
        } else if (!found.step && (leads || (decides && !steps->is_common))) {
            found.step = step;
        }
    }
    return found;
}

static void keep_if_differing(walk *self, const size_t ends[SIDES], register_pair pair) {
    for (size_t i = 0; i < self->differing_count; i++)
        if (is_same_register(self->differing[i].in[0], pair.in[0]))
            return;
    const uint32_t *a = value_before(&self->traces[0], ends[0], pair.in[0]);
    const uint32_t *b = a ? value_before(&self->traces[1], ends[1], pair.in[1]) : NULL;
    if (b && !is_alike(self, *a, *b) && self->differing_count < MAX_LIVE)
        self->differing[self->differing_count++] = pair;
}

static bool bears_on(const walk *self, const hunk *steps, const register_pair *pair) {
    for (int which = 0; which < SIDES; which++)
        for (size_t i = steps->start[which]; i < steps->end[which]; i++) {
            const traced_step *step = &self->traces[which].steps.items[i];
            if (pair ? written_to(step, pair->in[which]) != NULL : discards_or_emits(step))
                return true;
        }
    return false;
}

/* NULL unless that step exists and is a branch. */
static const traced_step *branch_at(const trace_record *trace, size_t index) {
    return index < trace->steps.count && is_conditional(&trace->steps.items[index])
               ? &trace->steps.items[index]
               : NULL;
}

/* Where each shader begins the hunk with a branch of its own, that is where they part. */
static void blame_branches(const walk *self, const hunk *steps, divergence *found) {
    for (int which = 0; which < SIDES; which++)
        if (steps->start[which] == steps->end[which] ||
            !branch_at(&self->traces[which], steps->start[which]))
            return;
    for (int which = 0; which < SIDES; which++)
        found->in[which] = (diverging_step){branch_at(&self->traces[which], steps->start[which])};
}

static void visit_hunk(walk *self, const hunk *steps, bool is_related, divergence *found) {
    /* What the hunk writes moves to the end of the list. */
    size_t count = self->differing_count;
    for (size_t i = count; i--;)
        if (bears_on(self, steps, &self->differing[i])) {
            register_pair written = self->differing[i];
            self->differing[i] = self->differing[--self->differing_count];
            self->differing[self->differing_count] = written;
        }
    if (self->differing_count == count &&
        !(self->desc->is_of_survival && bears_on(self, steps, NULL)))
        return;

    divergence here = {!is_related        ? DIVERGES_BY_VALUE
                       : steps->is_common ? DIVERGES_IN_RESULTS
                                          : DIVERGES_IN_INSTRUCTIONS};
    size_t operand_count = 0;
    for (int which = 0; which < SIDES; which++) {
        self->live_count = 0;
        self->depth = 0;
        for (size_t i = self->differing_count; i < count; i++)
            add_live(self, self->differing[i].in[which]);
        here.in[which] = walk_hunk(self, which, steps);
        const traced_step *before = branch_at(&self->traces[which], steps->start[which] - 1);
        if (before && !steps->is_common)
            add_reads(self, before, 0, NO_LEAD);
        for (size_t i = 0; i < self->live_count; i++)
            self->operands[operand_count++] = self->live[i].where;
    }
    for (scalar_register *it = self->operands; it < self->operands + operand_count; it++)
        keep_if_differing(self, steps->start, (register_pair){{*it, *it}});
    if (here.kind == DIVERGES_IN_INSTRUCTIONS)
        blame_branches(self, steps, &here);
    if (here.in[0].step || here.in[1].step)
        *found = here;
}

/* Leaves out what follows the vertex that differs. */
static trace_record up_to_vertex(trace_record trace, uint32_t vertex) {
    for (size_t i = 0; i < trace.steps.count; i++)
        if (emits_vertex(&trace.steps.items[i]) && vertex-- == 0)
            trace.steps.count = i + 1;
    return trace;
}

bool find_divergence(const trace_record whole[SIDES], const divergence_desc *desc,
                     divergence *found, diagnostic *why) {
    *found = (divergence){DIVERGES_UNKNOWN};
    if (whole[0].omitted || whole[1].omitted)
        return true;
    const trace_record traces[SIDES] = {up_to_vertex(whole[0], desc->vertex),
                                        up_to_vertex(whole[1], desc->vertex)};
    walk *self = calloc(1, sizeof *self);
    if (!self)
        return fail_memory(why);
    self->traces = traces;
    self->desc = desc;
    self->differing[0] = (register_pair){{desc->outputs[0], desc->outputs[1]}};
    self->differing_count = 1;
    alignment aligned = {0};
    bool ok = sort_values(self, 0, why) && sort_values(self, 1, why) &&
              align_traces(traces, &aligned, why);
    for (size_t i = aligned.count; ok && i--;)
        visit_hunk(self, &aligned.hunks[i], aligned.is_related, found);
    free(aligned.hunks);
    free(self->values[0]);
    free(self->values[1]);
    free(self);
    return ok;
}
