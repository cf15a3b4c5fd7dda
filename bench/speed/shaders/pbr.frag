#version 450
layout(binding = 0) uniform sampler2D albedo_map;
layout(binding = 1) uniform sampler2D normal_map;
layout(binding = 2) uniform samplerCube environment;
layout(location = 0) in vec2 uv;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 tangent;
layout(location = 3) in vec3 world;
layout(location = 0) out vec4 color;

void main() {
    const vec3 sun = vec3(-0.36, 0.48, -0.8);
    vec3 bump = vec3(texture(normal_map, uv).xy * 2 - 1, 0);
    bump.z = sqrt(clamp(1 - dot(bump.xy, bump.xy), 0, 1));
    vec3 n = normalize(bump.x * tangent + bump.y * cross(normal, tangent) + bump.z * normal);
    vec3 view = normalize(vec3(0, 0, -4) - world);
    vec4 albedo = texture(albedo_map, uv);
    vec3 reflected = textureLod(environment, reflect(-view, n), albedo.a * 6).rgb;
    float nh = clamp(dot(n, normalize(view + sun)), 0, 1);
    float nl = clamp(dot(n, sun), 0, 1), nv = clamp(dot(n, view), 0, 1);
    float alpha = albedo.a * albedo.a, k = alpha * 0.5;
    float d = nh * nh * (alpha * alpha - 1) + 1;
    float specular = 0.25 * alpha * alpha / (d * d * (nl * (1 - k) + k) * (nv * (1 - k) + k));
    float grazing = (1 - nv) * (1 - nv);
    vec3 fresnel = mix(albedo.rgb * 0.5 + 0.02, vec3(1), grazing * grazing * (1 - nv));
    vec3 light = (fresnel * specular + albedo.rgb) * nl * vec3(3, 2.8, 2.5) + reflected * fresnel;
    color = vec4(light / (light + 1), 1);
}
