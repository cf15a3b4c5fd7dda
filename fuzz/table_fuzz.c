/* Tables of vertices, in every form of CSV. */
#include "fuzz.h"
#include "mesh/table.h"

/* The length of a name picks its type. */
static bool reads(const void *user, const char *name, weft_type *type) {
    (void)user;
    *type = (weft_type)(strlen(name) % 5 % 3);
    return true;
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
    return 0;
}
