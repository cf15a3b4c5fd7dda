#include "explain/page.h"

#include "common/values.h"
#include "explain/facts.h"
#include "explain/json.h"
#include "explain/panels.h"
#include "page_files.h" /* page/Embed.cmake makes it */

enum {
    PICTURE_SIDE = 400,
    WHOLE_LISTING_LINES = 5000, /* past this line, only those that have a step are shown */
    LONGEST_LINE = 240,
    DIGEST_BYTES = 32
};

typedef struct page_maker {
    const trace_record *trace;
    panel_builder panels;
} page_maker;

static void decorate_fetch(void *user, const traced_fetch *fetch, json object) {
    page_maker *maker = user;
    fact_list facts;
    list_fetch_facts(maker->trace, fetch, &facts);
    json list = json_array(object, "facts");
    for (size_t i = 0; i < facts.count; i++) {
        json pair = json_array(list, NULL);
        json_string(pair, NULL, facts.items[i].label);
        json_string(pair, NULL, facts.items[i].string.text);
    }
    add_fetch_pictures(&maker->panels, fetch, object);
}

static void add_listing(json list, const trace_record *trace) {
    uint32_t last = WHOLE_LISTING_LINES;
    for (size_t i = 0; i < trace->steps.count; i++)
        last = MAX(last, trace->steps.items[i].instruction->line);
    bool *has_step = calloc((size_t)last + 1, sizeof *has_step);
    if (!has_step) {
        *list.has_failed = true;
        return;
    }
    for (size_t i = 0; i < trace->steps.count; i++)
        has_step[trace->steps.items[i].instruction->line] = true;

    text_span rest = span_of(weft_listing_text(trace->listing)), line;
    for (uint32_t number = 1; number <= last && rest.length && span_split(&rest, '\n', &line);
         number++) {
        if (number > WHOLE_LISTING_LINES && !has_step[number])
            continue;
        line.length -= line.length && line.start[line.length - 1] == '\r';
        json pair = json_array(list, NULL);
        json_number(pair, NULL, number);
        json_string(pair, NULL,
                    string_printf("%.*s%s", (int)MIN(line.length, LONGEST_LINE), line.start,
                                  line.length > LONGEST_LINE ? "..." : "")
                        .text);
    }
    free(has_step);
}

static char *make_data(const trace_record *trace) {
    weft_context *context = trace->subject->host->context;
    const weft_view *target = trace->picture;
    const uint32_t *size = trace->picture_size;
    bool has_failed;
    json root = json_root(&has_failed);
    page_maker maker = {trace, {context, json_array(root, "thumbnails")}};
    describe_trace(trace, json_object(root, "trace"), decorate_fetch, &maker);
    add_listing(json_array(root, "listing"), trace);
    if (target) {
        json picture = json_object(root, "picture");
        json_components(picture, "size", size, 2, WEFT_TYPE_UINT);
        add_reduced(picture, "png", context, &(subresource){target, .size = {size[0], size[1], 1}},
                    PICTURE_SIDE);
    }
    char *data = json_text(root, false);
    json_release(root);
    return data;
}

/* Remembers a failed write, to be checked at the end. */
typedef struct page_writer {
    weft_write_fn *write;
    void *user;
    bool has_failed;
} page_writer;

static void put(page_writer *out, text_span text) {
    if (!out->has_failed && text.length)
        out->has_failed = !out->write(out->user, text.start, text.length);
}

/* With no '<' in it, nothing in the data can end its script element. */
static void put_data(page_writer *out, const char *data) {
    for (text_span rest = span_of(data), piece; span_split(&rest, '<', &piece);) {
        put(out, piece);
        put(out, span_of(rest.start ? "\\u003c" : ""));
    }
}

static void put_digest(page_writer *out, const unsigned char *digest) {
    char text[base64_size(DIGEST_BYTES)];
    encode_base64(digest, DIGEST_BYTES, text);
    put(out, span_of(text));
}

static void fill_template(page_writer *out, const char *data) {
    const char *at = (const char *)page_template;
    for (const char *open; (open = strstr(at, "{{"));) {
        put(out, (text_span){at, (size_t)(open - at)});
        text_span name = {open + 2, strcspn(open + 2, "}")};
        at = name.start + name.length + 2;
        if (span_is(name, "style"))
            put(out, span_of((const char *)page_style));
        else if (span_is(name, "script"))
            put(out, span_of((const char *)page_script));
        else if (span_is(name, "style-hash"))
            put_digest(out, page_style_digest);
        else if (span_is(name, "script-hash"))
            put_digest(out, page_script_digest);
        else
            put_data(out, data);
    }
    put(out, span_of(at));
}

bool write_page(const trace_record *trace, weft_write_fn *write, void *user, diagnostic *why) {
    char *data = make_data(trace);
    if (!data)
        return fail_memory(why);
    page_writer out = {write, user};
    fill_template(&out, data);
    cJSON_free(data);
    return !out.has_failed || fail_as(why, WEFT_ERROR_IO, "cannot write the page");
}
