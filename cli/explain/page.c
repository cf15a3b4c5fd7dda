#include "explain/page.h"

#include "explain/facts.h"
#include "explain/json.h"
#include "explain/panels.h"
#include "files.h"
#include "page_files.h" /* page/Embed.cmake makes it */
#include "values.h"

enum {
    PICTURE_SIDE = 400,
    WHOLE_LISTING_LINES = 5000, /* past this line, only those that have a step are shown */
    LONGEST_LINE = 240,
    DIGEST_BYTES = 32
};

typedef struct page_maker {
    const record *trace;
    illustrator artist;
} page_maker;

static void decorate_fetch(void *user, const traced_fetch *fetch, json object) {
    page_maker *maker = user;
    fact_list facts;
    tell_fetch(maker->trace, fetch, &facts);
    json list = json_array(object, "facts");
    for (size_t i = 0; i < facts.count; i++) {
        json pair = json_array(list, NULL);
        json_string(pair, NULL, facts.items[i].label);
        json_string(pair, NULL, facts.items[i].words.text);
    }
    illustrate_fetch(&maker->artist, fetch, object);
}

static void add_listing(json list, const record *trace) {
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

    span rest = span_of(weft_listing_text(trace->listing)), line;
    for (uint32_t number = 1; number <= last && rest.length && span_split(&rest, '\n', &line);
         number++) {
        if (number > WHOLE_LISTING_LINES && !has_step[number])
            continue;
        line.length -= line.length && line.start[line.length - 1] == '\r';
        json pair = json_array(list, NULL);
        json_number(pair, NULL, number);
        json_string(pair, NULL,
                    phrase_of("%.*s%s", (int)MIN(line.length, LONGEST_LINE), line.start,
                              line.length > LONGEST_LINE ? "..." : "")
                        .text);
    }
    free(has_step);
}

static char *make_data(const record *trace, const weft_view *target, const uint32_t size[2]) {
    weft_context *context = trace->subject->context;
    bool has_failed;
    json root = json_root(&has_failed);
    page_maker maker = {trace, {context, json_array(root, "thumbnails")}};
    describe_trace(trace, json_object(root, "trace"), decorate_fetch, &maker);
    add_listing(json_array(root, "listing"), trace);
    if (target) {
        json picture = json_object(root, "picture");
        json_components(picture, "size", size, 2, WEFT_TYPE_UINT);
        add_reduced(picture, "png", context, &(plane){target, .size = {size[0], size[1], 1}},
                    PICTURE_SIDE);
    }
    char *data = json_text(root, false);
    json_release(root);
    return data;
}

/* With no '<' in it, nothing in the data can end its script element. */
static void write_data(const char *data, FILE *stream) {
    for (; *data; data++)
        if (*data == '<')
            fputs("\\u003c", stream);
        else
            putc(*data, stream);
}

static void write_digest(const unsigned char *digest, FILE *stream) {
    char text[base64_size(DIGEST_BYTES)];
    encode_base64(digest, DIGEST_BYTES, text);
    fputs(text, stream);
}

static void fill_template(const char *data, FILE *stream) {
    const char *at = (const char *)page_template;
    for (const char *open; (open = strstr(at, "{{"));) {
        fwrite(at, 1, open - at, stream);
        span name = {open + 2, strcspn(open + 2, "}")};
        at = name.start + name.length + 2;
        if (span_is(name, "style"))
            fputs((const char *)page_style, stream);
        else if (span_is(name, "script"))
            fputs((const char *)page_script, stream);
        else if (span_is(name, "style-hash"))
            write_digest(page_style_digest, stream);
        else if (span_is(name, "script-hash"))
            write_digest(page_script_digest, stream);
        else
            write_data(data, stream);
    }
    fputs(at, stream);
}

bool write_page(const record *trace, const weft_view *target, const uint32_t size[2],
                const char *path, problem *why) {
    char *data = make_data(trace, target, size);
    if (!data)
        return fail_memory(why);
    output out;
    bool ok = output_open(&out, path, FILE_REPORT, why);
    if (ok) {
        fill_template(data, out.stream);
        ok = output_close(&out, true, why);
    }
    cJSON_free(data);
    return ok;
}
