#include "job/passthrough.h"

#include <ctype.h>

/* A vertex shader's inputs, in models 3 and 5. */
enum { DIRECT3D9_INPUTS = 16, INPUTS = 32 };

/* The first of the shader's inputs in the port's register. */
static const weft_port *first_in_register(const weft_shader *shader, const weft_port *port) {
    return find_input(shader, span_of(port->register_name));
}

/* Model 5 links by register. vs_3_0 links by semantic, but has only as many as the pixel shader
 * and a position need: o0, then one for each v#, then one for each t#. */
static uint32_t output_register(const stage *pixel, const weft_port *port) {
    const char *name = port->register_name;
    uint32_t number = (uint32_t)strtoul(name + strcspn(name, "0123456789"), NULL, 10);
    return !is_direct3d9(pixel) ? number : name[0] == 't' ? number + 3 : number + 1;
}

static short_string declaration(const stage *pixel, const weft_port *port, uint32_t n) {
    short_string output =
        string_printf("o%" PRIu32 ".%s", output_register(pixel, port), mask_text(port->mask).text);
    if (!is_direct3d9(pixel))
        return string_printf("dcl_input v%" PRIu32 ".xyzw\ndcl_output %s\n", n, output.text);
    short_string usage = string_printf("%.32s", port->semantic);
    for (char *c = usage.text; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    return string_printf("dcl_texcoord%" PRIu32 " v%" PRIu32 "\ndcl_%s%" PRIu32 " %s\n", n, n,
                         usage.text, port->semantic_index, output.text);
}

/* A value starts at the input's first component. In models 1 to 3 a mask may only leave some out.
 */
static short_string move(const stage *pixel, const weft_port *port, uint32_t n) {
    bool is_packed = !is_direct3d9(pixel) || first_in_register(pixel->shader, port) != port;
    int first = is_packed ? __builtin_ctz(port->mask) : 0;
    return string_printf("mov o%" PRIu32 ".%s, v%" PRIu32 ".%.4s\n", output_register(pixel, port),
                         mask_text(port->mask).text, n, &"xxxxyzw"[3 - first]);
}

bool open_passthrough(const stage *pixel, vertex_feed *input, stage *vertex, diagnostic *why) {
    uint32_t most = is_direct3d9(pixel) ? DIRECT3D9_INPUTS : INPUTS;
    if (input->count > most)
        return fail(why, "with no vertex shader, a mesh feeds at most %" PRIu32 " inputs", most) ||
               fail_in(why, pixel->path);
    char text[(INPUTS + 1) * 128];
    char *end =
        text + sprintf(text, is_direct3d9(pixel) ? "vs_3_0\ndcl_position o0\n" : "vs_5_0\n");
    for (uint32_t n = 0; n < input->count; n++)
        end += sprintf(end, "%.90s", declaration(pixel, input->ports[n], n).text);
    for (uint32_t n = 0; n < input->count; n++) {
        end += sprintf(end, "%.32s", move(pixel, input->ports[n], n).text);
        input->elements[n].semantic = "TEXCOORD";
        input->elements[n].semantic_index = n;
    }
    end += sprintf(end, is_direct3d9(pixel) ? "mov o0, c0\n" : "ret\n");
    weft_shader *shader;
    weft_shader_desc desc = {.data = text, .size = (size_t)(end - text)};
    if (weft_shader_load(pixel->host->context, &desc, &shader, &why->error))
        return fail(why, "the shader's inputs cannot be fed without a vertex shader: %s",
                    why->error.message) ||
               fail_in(why, pixel->path);
    vertex->owns_shader = true;
    return stage_open(vertex, pixel->host, shader, pixel->path, why);
}
