#version 450
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec2 vertex_uv;
layout(location = 0) out control_point { vec3 position, normal; vec2 uv; } point;

void main() {
    point.position = position;
    point.normal = vertex_normal;
    point.uv = vertex_uv;
}
