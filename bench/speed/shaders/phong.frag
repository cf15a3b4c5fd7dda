#version 450
layout(binding = 0) uniform sampler2D albedo_map;
layout(binding = 1) uniform sampler2D normal_map;
layout(binding = 2) uniform samplerCube environment;
layout(location = 0) in vec2 uv;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 tangent;
layout(location = 3) in vec3 world;
layout(location = 0) out vec4 color;

vec3 point_light(vec3 place, vec3 n, vec3 view, vec4 albedo) {
    vec3 to_light = place - world, l = normalize(to_light);
    float specular = pow(clamp(dot(n, normalize(l + view)), 0, 1), 24);
    return (specular * albedo.a + albedo.rgb) * clamp(dot(n, l), 0, 1) /
           (dot(to_light, to_light) * 0.05 + 1);
}

void main() {
    vec3 bump = texture(normal_map, uv).xyz * vec3(2, 2, 1) + vec3(-1, -1, 0.5);
    vec3 n = normalize(bump.x * tangent + bump.y * cross(normal, tangent) + bump.z * normal);
    vec3 view = normalize(vec3(0, 0, -4) - world);
    vec4 albedo = texture(albedo_map, uv);
    vec3 light = texture(environment, reflect(-view, n)).rgb * albedo.a * 0.4;
    light += point_light(vec3(-2, 2, -3), n, view, albedo) * vec3(1.2, 1, 0.8);
    light += point_light(vec3(3, -1, -2), n, view, albedo) * vec3(0.3, 0.4, 0.7);
    color = vec4(mix(light, vec3(0.5, 0.6, 0.7), clamp(world.z * 0.3 + 0.2, 0, 1)), 1);
}
