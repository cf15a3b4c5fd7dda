#version 450
layout(vertices = 3) out;
layout(location = 0) in control_point { vec3 position, normal; vec2 uv; } points[];
layout(location = 0) out control_point { vec3 position, normal; vec2 uv; } kept[];

float factor(vec3 a, vec3 b) {
    return distance(a, b) / ((a.z + b.z) * 0.003 + 0.024);
}

void main() {
    kept[gl_InvocationID].position = points[gl_InvocationID].position;
    kept[gl_InvocationID].normal = points[gl_InvocationID].normal;
    kept[gl_InvocationID].uv = points[gl_InvocationID].uv;
    vec3 a = points[0].position, b = points[1].position, c = points[2].position;
    vec3 edges = vec3(factor(b, c), factor(c, a), factor(a, b));
    gl_TessLevelOuter[0] = edges.x;
    gl_TessLevelOuter[1] = edges.y;
    gl_TessLevelOuter[2] = edges.z;
    gl_TessLevelInner[0] = (edges.x + edges.y + edges.z) * 0.333333;
}
