#version 450
layout(binding = 0) uniform sampler2D albedo_map;
layout(binding = 1) uniform sampler2DShadow shadow_map;
layout(location = 0) in vec2 uv;
layout(location = 1) in vec3 normal;
layout(location = 4) in vec4 in_light;
layout(location = 0) out vec4 color;

#define TAP(x, y) textureLodOffset(shadow_map, p, 0, ivec2(x, y))
#define ROW(y) TAP(-1, y) + TAP(0, y) + TAP(1, y)

void main() {
    vec3 p = in_light.xyz / in_light.w;
    float lit = ROW(-1) + ROW(0) + ROW(1);
    lit *= clamp(dot(normalize(normal), vec3(-0.36, 0.48, -0.8)), 0, 1);
    color = texture(albedo_map, uv) * (lit * 0.11 + 0.2);
}
