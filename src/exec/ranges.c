#include "exec/ranges.h"

#include "base/context.h"
#include "base/error.h"

static weft_resource_kind kind_of(ir_service service) {
    return service == IR_SERVICE_FETCH         ? WEFT_RESOURCE_TEXTURE
           : service == IR_SERVICE_BUFFER_LOAD ? WEFT_RESOURCE_CONSTANTS
                                               : WEFT_RESOURCE_UAV;
}

static descriptor_cursor reachable(const weft_bindings *bindings, weft_resource_kind kind,
                                   ir_range range, ir_value slot) {
    return (descriptor_cursor){&bindings->descriptors, kind,
                               slot ? range : ir_one_slot(range.space, range.first)};
}

descriptor_cursor weft_call_descriptors(const weft_bindings *bindings, const ir_call *call) {
    return reachable(bindings, kind_of(call->service),
                     ir_is_fetch(call->service) ? call->fetch.texture : call->range,
                     call->arguments[ARGUMENT_SLOT]);
}

weft_status weft_prepare_ranges(const weft_bindings *bindings, const ir_call *call,
                                uint32_t *extra_probes, weft_error *error) {
    descriptor_cursor views = weft_call_descriptors(bindings, call);
    for (const descriptor *bound; (bound = weft_descriptor_next(&views));)
        WEFT_TRY(view_prepare_for(call->fetch.op, bound->view, error));
    descriptor_cursor samplers = reachable(bindings, WEFT_RESOURCE_SAMPLER, call->fetch.sampler,
                                           call->arguments[ARGUMENT_SAMPLER_SLOT]);
    *extra_probes = 0;
    for (const descriptor *bound; (bound = weft_descriptor_next(&samplers));) {
        const weft_sampler *sampler = bound->sampler;
        if (sampler && sampler->filter & (WEFT_FILTER_ANISOTROPIC & ~WEFT_FILTER_LINEAR)) {
            uint32_t most = sampler->max_anisotropy ? sampler->max_anisotropy : WEFT_MAX_ANISOTROPY;
            *extra_probes = MAX(*extra_probes, most - 1);
        }
    }
    return WEFT_OK;
}

static const fetch_plan *plan_for_lane(const service_call *call, uint32_t lane) {
    fetch_member member = call->group->members[0];
    weft_bind_member(call->bindings, &call->call->fetch,
                     call->call->service == IR_SERVICE_UAV_FETCH, call->arguments, lane, &member);
    /* Neighbouring slots take neighbouring entries. */
    size_t index = (uintptr_t)call->group / sizeof *call->group * 23;
    if (call->arguments[ARGUMENT_SLOT])
        index += call->arguments[ARGUMENT_SLOT][lane];
    if (call->arguments[ARGUMENT_SAMPLER_SLOT])
        index += (size_t)call->arguments[ARGUMENT_SAMPLER_SLOT][lane] * 16;
    index %= CACHED_PLANS;

    range_workspace *workspace = call->workspace;
    plan_key *key = &workspace->keys[index];
    fetch_plan *plan = &workspace->plans[index];
    if (key->group != call->group || key->view != member.view || key->sampler != member.sampler) {
        fetch_group group = *call->group;
        group.members[0] = member;
        *key = (plan_key){call->group, member.view, member.sampler};
        *plan = (fetch_plan){.members = &workspace->members[index]};
        weft_fetch_plan_into(member.view ? member.view->texture->context->settings.isa
                                         : WEFT_ISA_PORTABLE,
                             &group, plan);
    }
    return plan;
}

void weft_bind_lane(service_call *call, uint32_t lane) {
    ir_service service = call->call->service;
    if (ir_is_fetch(service))
        call->plan = plan_for_lane(call, lane);
    else
        call->bound = weft_descriptor_of_lane(call->bindings, kind_of(service), call->call->range,
                                              call->arguments[ARGUMENT_SLOT], lane);
}
