#include "trace_text.h"

#include "explain/facts.h"
#include "report.h"

enum { INDENT = 14, LABEL_WIDTH = 13, PAGE_WIDTH = 100 };

static void print_label(const char *label) {
    printf("%*s%-*s", INDENT, "", LABEL_WIDTH, label);
}

static void print_line(const char *text) {
    print_untrusted(stdout, text);
    putchar('\n');
}

static void print_wrapped(const char *label, const char *text) {
    const size_t room = PAGE_WIDTH - INDENT - LABEL_WIDTH;
    for (; *text; label = "") {
        size_t length = strlen(text);
        if (length > room)
            for (length = room; length > 1 && text[length] != ' ';)
                length--;
        print_label(label);
        printf("%.*s\n", (int)length, text);
        text += length + (text[length] == ' ');
    }
}

short_string value_text(const traced_value *value) {
    weft_vec4 selected;
    uint32_t count = select_components(&value->value, value->mask, &selected);
    return string_printf("%s.%s = %s", value->name, mask_text(value->mask).text,
                         vector_text(&selected, count, value->type, true).text);
}

static void print_ports(const char *title, const value_list *ports) {
    if (ports->count)
        printf("\n%s\n", title);
    for (size_t i = 0; i < ports->count; i++) {
        printf("  %s  ", value_text(&ports->items[i]).text);
        print_line(semantic_text(ports->items[i].port).text);
    }
}

enum { TEXEL, UNWRAPPED, WEIGHT, STORED, VALUE, REMARK, COLUMNS };

typedef struct table_row {
    short_string cells[COLUMNS];
} table_row;

static table_row texel_row(const traced_texel *texel, const fetch_info *info) {
    const weft_texel_step *step = &texel->step;
    uint32_t axes = info->texel_axes;
    table_row row = {0};
    if (info->is_cube)
        row.cells[TEXEL] = string_printf("%s ", face_name(step->slice));
    string_append(&row.cells[TEXEL], "%s",
                  vector_text(step->address, axes, WEFT_TYPE_SINT, true).text);
    if (memcmp(step->address, step->unwrapped, axes * sizeof *step->address) != 0)
        row.cells[UNWRAPPED] = vector_text(step->unwrapped, axes, WEFT_TYPE_SINT, true);
    row.cells[WEIGHT] = vector_text(&step->weight, 1, WEFT_TYPE_FLOAT, false);
    row.cells[STORED] = step->stored_size ? stored_text(step) : string_printf("none");
    row.cells[VALUE] = vector_text(&step->value, 4, info->texel_type, false);
    short_string *remark = &row.cells[REMARK];
    if (step->is_compared)
        string_append(remark, "%g %s", step->reference, step->comparison != 0 ? "passes" : "fails");
    for (uint32_t notes = texel->notes; notes;)
        string_append(remark, "%s%s", *remark->text ? ", " : "",
                      weft_fetch_note_name(take_note(&notes)));
    for (char *underscore; (underscore = strchr(remark->text, '_'));)
        *underscore = ' ';
    return row;
}

/* A column of width 0 is left out. */
static void print_row(const table_row *row, const size_t widths[COLUMNS]) {
    size_t padding = INDENT + 2;
    for (int column = 0; column < COLUMNS; column++) {
        const char *text = row->cells[column].text;
        if (!widths[column])
            continue;
        if (*text) {
            printf("%*s%s", (int)padding, "", text);
            padding = 0;
        }
        padding += widths[column] + 2 - strlen(text);
    }
    putchar('\n');
}

static void print_footprint(const traced_fetch *fetch, const weft_footprint_step *footprint) {
    print_label(string_printf("mip %" PRIu32, footprint->mip).text);
    printf("%s, ", size_text(footprint->size, footprint->dimensions).text);
    if (fetch->has_lod && fetch->lod.probes > 1)
        printf("probe %" PRIu32 ", ", footprint->probe + 1);
    printf("%s at %s\n", footprint->is_linear ? "linear" : "point",
           vector_text(footprint->position, footprint->dimensions, WEFT_TYPE_FLOAT, false).text);
}

static void print_texels(const traced_fetch *fetch) {
    static const table_row headings = {
        {{"texel"}, {"before wrapping"}, {"weight"}, {"stored"}, {"value"}, {""}}};
    fetch_info info = get_fetch_info(fetch);
    size_t widths[COLUMNS] = {0};
    for (size_t i = 0; i < fetch->texels.count; i++) {
        table_row row = texel_row(&fetch->texels.items[i], &info);
        for (int c = 0; c < COLUMNS; c++)
            if (*row.cells[c].text)
                widths[c] =
                    MAX(widths[c], MAX(strlen(row.cells[c].text), strlen(headings.cells[c].text)));
    }
    int footprint = NO_FOOTPRINT;
    for (size_t i = 0; i < fetch->texels.count; i++) {
        const traced_texel *texel = &fetch->texels.items[i];
        if (texel->footprint != footprint)
            print_footprint(fetch, &fetch->footprints.items[footprint = texel->footprint]);
        if (i == 0)
            print_row(&headings, widths);
        table_row row = texel_row(texel, &info);
        print_row(&row, widths);
    }
}

static void print_fetch(const trace_record *trace, const traced_fetch *fetch) {
    static const char *const note_labels[] = {[NOTE_RULE] = "special rule",
                                              [NOTE_VARIES] = "GPUs differ",
                                              [NOTE_UNDEFINED] = "undefined"};
    fact_list facts;
    list_fetch_facts(trace, fetch, &facts);
    for (size_t i = 0; i < facts.count; i++) {
        if (i == facts.before_texels)
            print_texels(fetch);
        print_label(facts.items[i].label);
        print_line(facts.items[i].string.text);
    }
    for (uint32_t notes = fetch->notes; notes;) {
        weft_fetch_note note = take_note(&notes);
        print_wrapped(note_labels[kind_of_note(note)], weft_fetch_note_text(note));
    }
}

/* Once for each run of steps from one line of HLSL. */
static void print_source(const weft_instruction *instruction, const weft_instruction **shown) {
    if (!instruction->source_line || (*shown && (*shown)->source_line == instruction->source_line &&
                                      strcmp((*shown)->source_file, instruction->source_file) == 0))
        return;
    *shown = instruction;
    print_untrusted(stdout, instruction->source_file);
    printf(":%" PRIu32 ": ", instruction->source_line);
    print_line(instruction->source_text ? instruction->source_text : "");
}

static void print_step(const trace_record *trace, const traced_step *step) {
    printf("%4" PRIu64 " %5" PRIu32 "  ", step->number, step->instruction->line);
    print_line(step->instruction->text);
    if (step->fetch)
        print_fetch(trace, step->fetch);
    for (size_t i = 0; i < step->writes.count; i++)
        printf("%*s%s\n", INDENT, "", value_text(&step->writes.items[i]).text);
    if (step->number == trace->first_non_finite.step)
        printf("%*s^ the first %s\n", INDENT, "", trace->first_non_finite.kind);
}

static void print_ending(const trace_record *trace) {
    const non_finite *first = &trace->first_non_finite;
    if (trace->is_discarded)
        printf("\nThe pixel was discarded, so its outputs are not written.\n");
    if (first->step) {
        printf("\nThe first %s is %s, from step %" PRIu64 " at line %" PRIu32 ": ", first->kind,
               first->component, first->step, first->instruction->line);
        print_line(first->instruction->text);
        print_source(first->instruction, &(const weft_instruction *){NULL});
    }
}

void print_trace(const trace_record *trace) {
    print_untrusted(stdout, trace->subject->path);
    printf(" (%s), %s: %" PRIu64 " step%s\n", trace->subject->info->profile,
           invocation_text(trace->at).text, trace->executed, trace->executed == 1 ? "" : "s");
    print_ports("inputs", &trace->inputs);
    printf("\n%s\n", trace->steps.count ? "step  line" : "No step matches.");
    const weft_instruction *shown = NULL;
    for (size_t i = 0; i < trace->steps.count; i++) {
        print_source(trace->steps.items[i].instruction, &shown);
        print_step(trace, &trace->steps.items[i]);
    }
    if (trace->omitted)
        printf("\n%" PRIu64 " later steps are left out; reach them with --steps or --lines.\n",
               trace->omitted);
    print_ports("outputs", &trace->outputs);
    print_ending(trace);
}
