#version 450
layout(triangles, fractional_odd_spacing, cw) in;
layout(push_constant) uniform constants { mat4 rows; };
layout(binding = 1) uniform sampler2D heights;
layout(location = 0) in control_point { vec3 position, normal; vec2 uv; } points[];
layout(location = 0) out vec2 uv;
layout(location = 1) out vec3 normal;

#define MIX(member) \
    (gl_TessCoord.x * points[0].member + gl_TessCoord.y * points[1].member + \
     gl_TessCoord.z * points[2].member)

void main() {
    vec2 place = MIX(uv);
    vec3 outward = MIX(normal);
    float height = textureLod(heights, place, 4).x * 0.3 - 0.15;
    gl_Position = vec4(MIX(position) + outward * height, 1) * rows;
    normal = outward;
    uv = place;
}
