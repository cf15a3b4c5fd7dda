#include "shader/dxil/operations.h"

#include "base/util.h"

const dxil_operation *weft_dxil_operation(uint64_t number) {
    static const dxil_operation operations[] = {
#define X(number, id, ...) [number] = {__VA_ARGS__},
        DXIL_OPERATIONS(X)
#undef X
    };
    return number < COUNT_OF(operations) && operations[number].name ? &operations[number] : NULL;
}

const char *weft_dxil_missing_feature(uint64_t number) {
    static const struct {
        uint16_t first, last;
        const char *name;
    } features[] = {
        {0, 3, "the temporary registers of DXIL converted from DXBC"},
        {109, 109, "the cycle counter"},
        {137, 137, "GetAttributeAtVertex"},
        {160, 160, "libraries"},
        {141, 161, "ray tracing"},
        {168, 173, "mesh shaders"},
        {174, 177, "sampler feedback"},
        {178, 215, "ray tracing"},
        {223, 223, "GatherRaw, of shader model 6.7"},
        {224, 224, "SampleCmpLevel, of shader model 6.7"},
        {225, 225, "writable multisampled textures, of shader model 6.7"},
        {238, 253, "work graphs"},
        {255, 255, "SampleCmpBias, of shader model 6.8"},
        {256, 257, "SV_StartVertexLocation or SV_StartInstanceLocation, of shader model 6.8"},
        {258, 289, "ray tracing"},
        {303, 311, "the long vectors of shader model 6.9"},
    };
    for (size_t i = 0; i < COUNT_OF(features); i++)
        if (number >= features[i].first && number <= features[i].last)
            return features[i].name;
    return NULL;
}
