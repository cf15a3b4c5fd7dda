#include "common/files.h"

bool decode_text(text_span bytes, blob *contents, diagnostic *why) {
    size_t size = weft_text_to_utf8(bytes.start, bytes.length, NULL, 0);
    bool is_binary = size == 0;
    *contents = is_binary ? (blob){span_copy(bytes), bytes.length} : (blob){malloc(size), size - 1};
    if (!contents->data)
        return fail_memory(why);
    if (!is_binary)
        weft_text_to_utf8(bytes.start, bytes.length, contents->data, size);
    return true;
}

bool read_text_file(const toolkit_host *host, const char *path, uint64_t limit, blob *contents,
                    diagnostic *why) {
    blob saved;
    *contents = (blob){0};
    bool ok =
        read_file(host, path, limit, &saved, why) &&
        (decode_text((text_span){saved.data, saved.size}, contents, why) || fail_in(why, path));
    free(saved.data);
    return ok;
}
