/* The tests of instructions_test.c, which are one program so that it can tell what they miss. */
#ifndef WEFT_TESTS_SM4_CASES_H
#define WEFT_TESTS_SM4_CASES_H

#include "sm4/runner.h"

#define SM4_CASES(X)                          \
    /* arithmetic_cases.c */                  \
    X(arithmetic_matches_the_specification)   \
    X(literal_operands_give_the_same)         \
    X(modifiers_and_masks_apply)              \
    X(derivatives_come_from_the_quad)         \
    /* double_cases.c */                      \
    X(doubles_match_the_specification)        \
    X(doubles_follow_masks_and_modifiers)     \
    X(software_fma_is_exact)                  \
    /* flow_cases.c */                        \
    X(lanes_take_their_own_paths)             \
    X(indexed_registers_stay_in_range)        \
    X(discarded_pixels_help_but_do_not_write) \
    X(interfaces_call_their_instances)        \
    /* memory_cases.c */                      \
    X(stores_stay_in_their_buffer)            \
    X(groups_share_memory_of_their_own)       \
    X(atomics_act_in_lane_order)              \
    X(atomics_and_counters_lose_nothing)      \
    X(typed_uavs_convert_every_format)        \
    X(typed_uavs_address_every_shape)         \
    /* fetch_cases.c */                       \
    X(fetches_get_their_operands)             \
    X(clamp_operands_raise_the_lod)           \
    X(slots_can_be_chosen_while_running)      \
    /* range_cases.c */                       \
    X(lanes_choose_textures_and_samplers)     \
    X(derivatives_cross_slots)                \
    X(lanes_choose_constant_buffers)          \
    X(lanes_choose_uavs)                      \
    /* draw_cases.c */                        \
    X(geometry_shaders_emit_and_cut)          \
    X(inputs_are_evaluated_within_the_pixel)

#define X(name) void name(void **state);
SM4_CASES(X)
#undef X

#endif
