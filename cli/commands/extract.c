#include <ctype.h>

#include "command.h"
#include "descriptors.h"
#include "program.h"

/* Such as "FOLDER/3_Blur_P0.ps_4_0.cso". A name comes from the file, so only its letters, digits
 * and underscores are kept. Release it with free. */
static char *entry_path(const char *folder, uint32_t index, const char *name, const char *profile) {
    short_string file = string_printf("%" PRIu32 "%s%.120s", index, *name ? "_" : "", name);
    for (char *c = file.text; *c; c++)
        if (!isalnum((unsigned char)*c))
            *c = '_';
    string_append(&file, ".%s.cso", profile);
    size_t size = strlen(folder) + strlen(file.text) + sizeof "/";
    char *path = malloc(size);
    if (path)
        snprintf(path, size, "%s/%s", folder, file.text);
    return path;
}

/* `entry` is NULL for a file that is one bare shader. Bytecode is written as it is. */
static bool extract_one(const shader_file *file, const char *folder, uint32_t index,
                        const weft_container_entry *entry, diagnostic *why) {
    weft_shader *shader = NULL;
    if ((!entry || entry->is_listing) && !shader_file_load(file, index, &shader, why))
        return false;
    char *path = entry ? entry_path(folder, index, entry->name, entry->profile)
                       : entry_path(folder, index, "", weft_shader_describe(shader)->profile);
    output_file out;
    bool ok = (path || fail_memory(why)) && check_warnings(why) && make_folder(folder, why) &&
              output_open(file->host, &out, path, FILE_BYTECODE, why);
    if (ok && entry && !shader)
        output_write(&out, entry->data, entry->size);
    ok = ok && output_close(&out,
                            !shader || !weft_shader_save(shader, WEFT_SHADER_BYTECODE, output_write,
                                                         &out, &why->error),
                            why);
    if (ok)
        puts(path);
    free(path);
    weft_shader_destroy(shader);
    return ok;
}

static exit_status extract(const toolkit_host *host, const options *given, diagnostic *why) {
    shader_source source = source_of_argument(given, 0);
    source.skip_validation = true;
    shader_file file = {0};
    const char *folder;
    bool ok = options_single_output(given, &folder, why) &&
              (!is_dash(folder) || fail(why, "-o must name a folder")) &&
              shader_file_open(&file, host, &source, why);
    const weft_container_entry *entry;
    for (uint32_t i = 0; ok && file.container && (entry = next_selected(&file.selected, &i)); i++)
        ok = extract_one(&file, folder, i, entry, why);
    ok = ok && (file.container || extract_one(&file, folder, 0, NULL, why));
    shader_file_close(&file);
    return ok ? EXIT_OK : EXIT_BAD_INPUT;
}

const command extract_command = {
    .name = "extract",
    .usage = "FILE -o FOLDER [OPTION]...",
    .summary = "Write each shader inside a file as bytecode",
    .details =
        "Names, default values and preshaders that the file adds to its shaders stay behind.\n"
        "To keep them, run FILE#NAME instead.\n",
    .example = "weft extract BasicEffect.xnb -o shaders",
    .min_files = 1,
    .max_files = 1,
    .accepted = OPTION(OUTPUT) | OPTION(MEMORY_LIMIT),
    .required = OPTION(OUTPUT),
    .run = extract,
};
