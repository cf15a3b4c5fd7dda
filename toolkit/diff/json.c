#include "diff/json.h"

#include "explain/json.h"

static void describe_divergence(const divergence *found, json first) {
    static const char *const kinds[] = {[DIVERGES_IN_INSTRUCTIONS] = "instructions",
                                        [DIVERGES_IN_RESULTS] = "results",
                                        [DIVERGES_BY_VALUE] = "values"};
    if (found->kind == DIVERGES_UNKNOWN) {
        json_null(first, "divergence");
        return;
    }
    json object = json_object(first, "divergence");
    json_string(object, "kind", kinds[found->kind]);
    json steps = json_array(object, "steps");
    for (const diverging_step *one = found->in; one < found->in + SIDES; one++) {
        if (!one->step) {
            json_null(steps, NULL);
            continue;
        }
        json step = json_object(steps, NULL);
        describe_step(step, one->step);
        json_bool(step, "unmatched", one->is_unmatched);
    }
}

static void describe_first(const difference *first, const char *command, json object) {
    json_string(object, "seed", string_printf("%" PRIu64, first->seed).text); /* It has 64 bits. */
    if (first->at.kind != AT_NONE)
        describe_invocation(object, first->at);
    json_string(object, "what", first->what.text);
    json values = json_array(object, "values");
    for (int which = 0; which < SIDES; which++)
        json_string(values, NULL, first->values[which].text);
    if (command)
        json_string(object, "command", command);
    describe_divergence(&first->divergence, object);
}

static void describe_channel(const diff_channel *channel, json object) {
    json_string(object, "name", channel->name.text);
    if (channel->component)
        json_string(object, "channel", (char[]){channel->component, 0});
    else
        json_null(object, "channel");
    json_bool(object, "ignored", channel->is_ignored);
    json_number(object, "compared", (double)channel->compared);
    json_number(object, "differing", (double)channel->differing);
    json_number(object, "largest_absolute", channel->largest_absolute);
    json_number(object, "largest_ulps", channel->largest_ulps);
}

void describe_diff(const diff_result *found, const char *command, json root) {
    json_bool(root, "equal", !found->has_difference);
    json_number(root, "rounds", found->rounds);
    json_number(root, "endless_rounds", found->endless_rounds);
    json_number(root, "invocations", (double)found->compared);
    json_number(root, "differing", (double)found->differing);
    json_number(root, "discarded", (double)found->discarded);
    json_number(root, "largest_absolute", found->largest_absolute);
    json_number(root, "largest_ulps", found->largest_ulps);
    json outputs = json_array(root, "outputs");
    for (size_t i = 0; i < found->channel_count; i++)
        describe_channel(&found->channels[i], json_object(outputs, NULL));
    if (found->has_difference)
        describe_first(&found->first, command, json_object(root, "first"));
    else
        json_null(root, "first");
    json shaders = json_array(root, "shaders");
    for (const diff_shader *one = found->shaders; one < found->shaders + SIDES; one++) {
        json object = json_object(shaders, NULL);
        json_string(object, "path", one->path);
        json_string(object, "profile", one->profile);
        json_components(object, "unexecuted_lines", one->unexecuted_lines, one->unexecuted_count,
                        WEFT_TYPE_UINT);
    }
}
