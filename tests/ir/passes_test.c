/* Runs each file in passes/. A case starts with an [ir] or a [shader] section. Each section after
 * it names a pass to run, and holds the IR expected afterwards, or nothing to leave that
 * unchecked. Blank lines and those that start with # are skipped.
 *
 * A shader's input or output n is component n % 4 of port n / 4. */
#include <glob.h>
#include <stdio.h>

#include "base/cpu.h"
#include "ir/lower.h"
#include "ir/parser.h"
#include "ir/passes.h"
#include "ir/print.h"
#include "support/shader.h"

enum { LINE_SIZE = 256, SECTION_SIZE = 8192 };

typedef struct section {
    char title[LINE_SIZE], body[SECTION_SIZE];
    int line;
} section;

typedef struct runner {
    const char *path;
    weft_context *context;
    ir_storage storage;
    ir_program program;
    const bool *starts_as_zero;
    int checks;
} runner;

static ir_value numbered_input(void *user, ir_builder *b, uint32_t port, uint32_t vertex,
                               uint32_t component) {
    (void)user, (void)vertex;
    return ir_input(b, 4 * port + component);
}

static void lower_listing(runner *r, const char *listing) {
    weft_shader *shader = load_listing(r->context, listing);
    shader_results results;
    shader_host host = {.input = numbered_input};
    assert_ok(weft_lower(shader, &host, &r->program, &results, &error));
    for (uint32_t n = 0; n < 4 * shader->outputs.count; n++)
        if (results.outputs[n / 4][n % 4])
            ir_output(&r->program, n, results.outputs[n / 4][n % 4]);
    weft_shader_destroy(shader);
}

static void replace_program(runner *r, const ir_program *next) {
    weft_ir_release(&r->program);
    r->program = *next;
    r->starts_as_zero = NULL;
}

static void run_pass(runner *r, const section *s) {
    ir_program next;
    if (strcmp(s->title, "[simplify]\n") == 0) {
        weft_ir_start(&next, &r->storage);
        float_mode mode = weft_float_mode_enter(DENORMALS_FLUSH);
        weft_ir_simplify(&r->program, &next);
        weft_float_mode_leave(mode);
        replace_program(r, &next);
    } else if (strcmp(s->title, "[unroll]\n") == 0) {
        weft_ir_start(&next, &r->storage);
        if (weft_ir_unroll(&r->program, &next))
            replace_program(r, &next);
        else
            weft_ir_release(&next);
    } else if (strcmp(s->title, "[prune]\n") == 0) {
        r->starts_as_zero = weft_ir_prune(&r->program);
    } else if (strcmp(s->title, "[predicate]\n") == 0 && r->starts_as_zero) {
        weft_ir_start(&next, &r->storage);
        weft_ir_predicate(&r->program, r->starts_as_zero, &next);
        replace_program(r, &next);
    } else if (strcmp(s->title, "[reorder]\n") == 0) {
        weft_ir_reorder(&r->program);
    } else if (strcmp(s->title, "[group_fetches]\n") == 0) {
        weft_ir_group_fetches(&r->program);
    } else {
        fail_test("%s:%d: no such pass, or [predicate] without [prune]", r->path, s->line);
    }
    assert_ok(weft_ir_status(&r->program, &error));
}

static void check_program(runner *r, const section *s) {
    byte_buffer text = {.context = r->context};
    weft_ir_print(&r->program, &text);
    const char *printed = text.size ? (const char *)text.data : "";
    if (strcmp(printed, s->body) != 0) {
        fprintf(stderr, "expected:\n%sbut got:\n%s", s->body, printed);
        fail_test("%s:%d: the IR differs", r->path, s->line);
    }
    weft_buffer_release(&text);
    r->checks++;
}

static void run_section(runner *r, const section *s) {
    bool is_shader = strcmp(s->title, "[shader]\n") == 0;
    if (is_shader || strcmp(s->title, "[ir]\n") == 0) {
        ir_program empty;
        weft_ir_start(&empty, &r->storage);
        replace_program(r, &empty);
        if (is_shader)
            lower_listing(r, s->body);
        else
            parse_ir(s->body, &r->program);
        return;
    }
    run_pass(r, s);
    if (s->body[0])
        check_program(r, s);
}

static void run_file(void **state) {
    runner r = {.path = *state, .context = open_context(NULL)};
    r.storage.memory.context = r.context;
    weft_ir_start(&r.program, &r.storage);
    FILE *file = fopen(r.path, "r");
    assert_non_null(file);
    section current = {0};
    char line[LINE_SIZE];
    for (int number = 1; fgets(line, sizeof line, file); number++) {
        if (line[0] == '[') {
            if (current.line)
                run_section(&r, &current);
            current = (section){.line = number};
            memcpy(current.title, line, sizeof line);
        } else if (line[0] != '#' && line[0] != '\n') {
            size_t used = strlen(current.body), size = strlen(line) + 1;
            assert_true(current.line && used + size <= sizeof current.body);
            memcpy(current.body + used, line, size);
        }
    }
    fclose(file);
    run_section(&r, &current);
    assert_true(r.checks > 0);
    weft_ir_release(&r.program);
    weft_arena_release(&r.storage.memory);
    close_context(r.context);
}

int main(void) {
    glob_t files;
    if (glob("tests/ir/passes/*.txt", 0, NULL, &files) != 0)
        return 1;
    int failures = 0;
    for (size_t i = 0; i < files.gl_pathc; i++) {
        char *path = files.gl_pathv[i];
        const struct CMUnitTest tests[] = {
            {.name = path, .test_func = run_file, .initial_state = path}};
        failures += cmocka_run_group_tests(tests, NULL, NULL);
    }
    globfree(&files);
    return failures != 0;
}
