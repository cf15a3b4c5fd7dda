#version 450
layout(binding = 0) uniform sampler2D albedo_map;
layout(binding = 1) uniform sampler2DShadow shadow_map;
layout(location = 0) in vec2 uv;
layout(location = 1) in vec3 normal;
layout(location = 4) in vec4 in_light;
layout(location = 0) out vec4 color;

#define TAP(x, y) textureLod(shadow_map, vec3(p.xy + turn * vec2(x, y), p.z), 0)

void main() {
    vec3 p = in_light.xyz / in_light.w;
    float angle = fract(dot(gl_FragCoord.xy, vec2(0.1875, 0.3125))) * 6.283185;
    mat2 turn = mat2(cos(angle), sin(angle), -sin(angle), cos(angle)) * 0.003;
    float lit = 0;
    lit += TAP(0.9, 0.1);
    lit += TAP(-0.7, 0.5);
    lit += TAP(0.2, -0.8);
    lit += TAP(-0.3, -0.3);
    lit += TAP(0.4, 0.6);
    lit += TAP(-0.8, -0.5);
    lit += TAP(0.5, -0.3);
    lit += TAP(-0.1, 0.9);
    lit *= clamp(dot(normalize(normal), vec3(-0.36, 0.48, -0.8)), 0, 1);
    color = texture(albedo_map, uv) * (lit * 0.125 + 0.2);
}
