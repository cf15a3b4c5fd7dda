/* Three-dimensional vectors. Only exactly rounded operations, so that every machine agrees. */
#ifndef WEFT_TOOLKIT_MESH_VECTOR_H
#define WEFT_TOOLKIT_MESH_VECTOR_H

#include <math.h>
#include <weft/weft.h>

typedef struct vec3 {
    double x, y, z;
} vec3;

static inline vec3 vec3_of(weft_vec4 v) {
    return (vec3){v.f[0], v.f[1], v.f[2]};
}

static inline weft_vec4 vec4_of(vec3 v, float w) {
    return (weft_vec4){.f = {(float)v.x, (float)v.y, (float)v.z, w}};
}

static inline vec3 scale(vec3 v, double factor) {
    return (vec3){v.x * factor, v.y * factor, v.z * factor};
}

/* a + b * factor */
static inline vec3 add_scaled(vec3 a, vec3 b, double factor) {
    return (vec3){a.x + b.x * factor, a.y + b.y * factor, a.z + b.z * factor};
}

static inline double dot(vec3 a, vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline vec3 cross(vec3 a, vec3 b) {
    return (vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* Zero if it has no direction. */
static inline vec3 normalize(vec3 v) {
    double length = sqrt(dot(v, v));
    return length > 0 && isfinite(length) ? (vec3){v.x / length, v.y / length, v.z / length}
                                          : (vec3){0};
}

#endif
