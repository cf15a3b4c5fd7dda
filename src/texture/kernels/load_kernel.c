/* What ld and ld2dms do in place of a LOD, and all of ld_raw and ld_structured. */
#include "texture/kernels/kernels.h"

enum { FAR_OUTSIDE = INT32_MIN / 2 }; /* whatever offset is added */

/* Gives false unless every lane has the same mip, slice and sample, and those exist. */
static bool locate_uniform_loads(const address_rules *rules, const packet *work,
                                 packet_coords *coords) {
    const texel_grid *grid = &rules->grid;
    const uint32_t *const *operands = work->operands;
    uint32_t mip = 0, slice = 0, sample = 0;
    if ((rules->has_mip && !is_uniform(operands[FETCH_W], work->vectors, &mip)) ||
        (rules->is_array && !is_uniform(operands[slice_operand(rules)], work->vectors, &slice)) ||
        (rules->has_sample && !is_uniform(operands[FETCH_SCALAR], work->vectors, &sample)))
        return false;
    coords->mip = mip;
    coords->common_plane = (slice * grid->samples + sample) * grid->plane_pitch;
    return mip >= rules->first_mip && mip < grid->mips && slice < grid->slices &&
           sample < grid->samples;
}

/* Where the mip, slice or sample does not exist, x is moved out of bounds. */
void weft_locate_loads(const address_rules *rules, const packet *work, packet_coords *coords) {
    const texel_grid *grid = &rules->grid;
    const vu first_mip = vu_splat(rules->first_mip), mips = vu_splat(grid->mips) - first_mip;
    const uint32_t *slices = rules->is_array ? work->operands[slice_operand(rules)] : NULL;
    for (uint32_t axis = 0; axis < 3; axis++)
        coords->position[axis] = work->operands[axis];
    coords->blended = 0;
    if (locate_uniform_loads(rules, work, coords) &&
        take_path(work->profile, PATH_UNIFORM, work->vectors))
        return;
    coords->position[0] = (const uint32_t *)coords->computed_position[0];
    FOR_EACH_VECTOR (v, work->vectors) {
        vu mip = rules->has_mip ? vector_at(work->operands[FETCH_W], v) : vu_splat(0);
        vmask exists = vu_lt(mip - first_mip, mips);
        vu plane = vu_splat(0);
        if (slices) {
            exists = vmask_and(exists, vu_lt(vector_at(slices, v), vu_splat(grid->slices)));
            plane = vector_at(slices, v) * grid->samples;
        }
        if (rules->has_sample) {
            vu sample = vector_at(work->operands[FETCH_SCALAR], v);
            exists = vmask_and(exists, vu_lt(sample, vu_splat(grid->samples)));
            plane += sample;
        }
        if (slices || rules->has_sample)
            coords->plane[v] = vu_select(exists, plane * grid->plane_pitch, vu_splat(0));
        coords->lod[LOD_MIPS][v] = vu_select(exists, mip << FRACTION_BITS, vu_splat(0));
        coords->computed_position[0][v] = vu_select(exists, vector_at(work->operands[FETCH_X], v),
                                                    vu_splat((uint32_t)FAR_OUTSIDE));
    }
    coords->common_plane = coords->mip = 0;
    if (slices || rules->has_sample)
        weft_find_common_plane(work->vectors, coords);
    if (grid->mips > 1)
        weft_find_common_mip(work->vectors, coords);
}

/* A raw buffer is read as one structure. */
static void load_words(const packet *work, const member_plan *member) {
    const weft_view *view = member->state.view;
    bool is_raw = member->state.op == WEFT_FETCH_LD_RAW;
    uint32_t word_count = view->texel_bytes * (is_raw ? view->grid.size[0] : 1) / 4;
    destination out;
    find_destination(work, member, &out);
    FOR_EACH_VECTOR (v, work->vectors) {
        vu element = is_raw ? vu_splat(0) : vector_at(work->operands[FETCH_X], v);
        vu word = vector_at(work->operands[is_raw ? FETCH_X : FETCH_Y], v) / 4;
        vmask exists = vmask_and(vu_lt(element, vu_splat(view->grid.size[0])),
                                 vu_lt(word, vu_splat(word_count)));
        vu index = vu_select(exists, element * word_count + word, vu_splat(0)), words[4] = {0};
        if (member->computed == 1)
            vu_gather(view->texels, &index, 4, 1, words);
        else
            vu_gather(view->texels, &index, 4, 4, words);
        UNROLLED_FOR (uint32_t c = 0; c < 4; c++) {
            vmask is_inside = vmask_and(exists, vu_lt(word + c, vu_splat(word_count)));
            if (out.channels[c])
                set_vector(out.channels[c], v, vu_select(is_inside, words[c], vu_splat(0)));
        }
    }
}

void weft_run_load_words(const packet *work, const member_plan *member) {
    for (uint32_t i = 0; i < member->same_rules; i++)
        load_words(work, &member[i]);
}
