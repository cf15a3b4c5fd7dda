/* Tables of vertices, in every form of CSV, and what Weft itself reads of an OBJ file. */
#include "fuzz.h"
#include "mesh/obj_text.h"
#include "mesh/table.h"

/* The length of a name picks its type. */
static bool reads(const void *user, const char *name, weft_type *type) {
    (void)user;
    *type = (weft_type)(strlen(name) % 5 % 3);
    return true;
}

static bool respell(text_span text, blob *plain) {
    model_source source = {&(toolkit_host){0}, "obj", NULL, &(mesh_consumer){NULL, reads},
                           MODEL_OBJ,          text};
    diagnostic why = {0};
    bool ok = respell_obj(&source, plain, &why);
    REQUIRE(ok || why.error.line || strstr(why.error.message, "no faces"));
    return ok;
}

static void check_obj(text_span text) {
    blob once, twice = {0};
    if (respell(text, &once))
        REQUIRE(respell((text_span){once.data, once.size}, &twice) && once.size == twice.size);
    free(once.data);
    free(twice.data);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    mesh_data mesh = {0};
    diagnostic why = {0};
    bool ok = parse_table((text_span){(const char *)data, size}, &(mesh_consumer){NULL, reads},
                          &mesh, &why);
    REQUIRE(ok ? mesh.vertex_count > 0 : why.error.message[0]);
    for (uint32_t i = 0; ok && i < mesh.index_count; i++)
        REQUIRE(mesh.indices[i] < mesh.vertex_count || mesh.indices[i] == STRIP_CUT);
    mesh_release(&mesh);
    check_obj((text_span){(const char *)data, size});
    return 0;
}
