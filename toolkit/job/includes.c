#include "job/includes.h"

#include "common/paths.h"

typedef struct loader {
    const toolkit_host *host;
    const load_settings *settings;
    const weft_shader_desc *desc;
    char *path; /* of the latest include */
    blob contents;
    weft_error fault; /* the first that `refuses_faults` refuses */
} loader;

static void release_include(loader *self) {
    free(self->path);
    free(self->contents.data);
    self->path = NULL;
    self->contents = (blob){0};
}

static char *find_beside(const char *neighbour, text_span name) {
    return find_in_folder((text_span){neighbour, folder_length(neighbour)}, name);
}

/* Beside the file that names it, then beside the listing, then in the include folders. A name in
 * angle brackets tries the folders first. */
static char *find_include(const load_settings *settings, const weft_include *include) {
    text_span name = span_of(include->name);
    string_list folders = settings->options.include_folders;
    char *path = include->is_angled ? find_in_folders(folders, name) : NULL;
    if (!path && include->includer)
        path = find_beside(include->includer, name);
    if (!path)
        path = find_beside(settings->path, name);
    return path ? path : find_in_folders(folders, name);
}

static weft_status read_include(void *user, weft_include *include, weft_error *error) {
    loader *self = user;
    diagnostic why = {0};
    release_include(self);
    self->path = find_include(self->settings, include);
    if (!self->path) {
        set_error(&why, "it is neither beside this file nor in an include folder");
    } else if (read_file(self->host, self->path, WEFT_MAX_SHADER_BYTES, &self->contents, &why)) {
        note_input(self->host, self->path, FILE_LISTING);
        include->path = self->path;
        include->data = self->contents.data;
        include->size = self->contents.size;
        return WEFT_OK;
    }
    *error = why.error;
    return WEFT_ERROR_IO;
}

static void on_warning(void *user, const weft_error *warning) {
    loader *self = user;
    bool is_fault = strcmp(warning->rule, "TEMPS") == 0 || strcmp(warning->rule, "RCP") == 0;
    if (is_fault && self->settings->refuses_faults) {
        if (!self->fault.status)
            self->fault = *warning;
    } else if (self->desc->warn) {
        self->desc->warn(self->desc->user, warning);
    }
}

bool load_with_includes(const toolkit_host *host, const load_settings *settings,
                        const weft_shader_desc *desc, weft_shader **shader, diagnostic *why) {
    loader self = {host, settings, desc};
    weft_preprocessor preprocessor = {.defines = settings->options.defines.items,
                                      .define_count = settings->options.defines.count,
                                      .read_include = read_include,
                                      .user = &self};
    weft_shader_desc watched = *desc;
    watched.warn = on_warning;
    watched.user = &self;
    weft_status status =
        settings->container
            ? weft_container_load(settings->container, settings->entry, &watched, shader,
                                  &why->error)
            : weft_shader_load_text(host->context, &watched, &preprocessor, shader, &why->error);
    release_include(&self);
    if (!self.fault.status)
        return status == WEFT_OK;
    weft_shader_destroy(*shader);
    *shader = NULL;
    why->error = self.fault;
    return false;
}
