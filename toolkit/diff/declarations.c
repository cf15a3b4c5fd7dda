/* What two shaders declare, where that changes what the pipeline makes of their outputs. */
#include "diff/state.h"

static void compare_number(shader_diff *self, const char *what, uint32_t first, uint32_t second) {
    if (first != second)
        note_difference(self, &(difference){self->desc.seed, .what = string_printf("%s", what),
                                            .values = {string_printf("%" PRIu32, first),
                                                       string_printf("%" PRIu32, second)}});
}

void compare_declarations(shader_diff *self) {
    const weft_shader_info *a = self->stages[0].info, *b = self->stages[1].info;
#define COMPARE(member, what) compare_number(self, what, a->member, b->member)
    COMPARE(group_size[0], "a group's width");
    COMPARE(group_size[1], "a group's height");
    COMPARE(group_size[2], "a group's depth");
    COMPARE(input_vertices, "the number of input vertices");
    COMPARE(output_primitive, "the number of an output primitive's vertices");
    COMPARE(geometry_instances, "the number of instances");
    COMPARE(input_control_points, "the number of input control points");
    COMPARE(output_control_points, "the number of output control points");
    COMPARE(domain, "the D3D_TESSELLATOR_DOMAIN");
    COMPARE(partitioning, "the D3D_TESSELLATOR_PARTITIONING");
    COMPARE(tessellator_output, "the D3D_TESSELLATOR_OUTPUT_PRIMITIVE");
#undef COMPARE
}
