#version 450
layout(push_constant) uniform constants { mat4 rows; };
layout(location = 0) in vec4 position;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec2 vertex_uv;
layout(location = 0) out vec2 uv;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec3 tangent;
layout(location = 3) out vec3 world;
layout(location = 4) out vec4 in_light;

void main() {
    gl_Position = position * rows;
    normal = vertex_normal;
    uv = vertex_uv;
    tangent = position.yxz * vec3(-0.6, 0.6, 0);
    world = position.xyz;
    in_light = position.xyzz * vec4(0.16, 0.24, 0.2, 0.1) + vec4(0.5, 0.5, 0.55, 1);
}
