// The vertex shader of the materials and shadows: a tangent frame, and places in the world and in
// a spotlight's shadow map.
vs_4_0
dcl_constantbuffer cb0[4], immediateIndexed
dcl_input v0.xyzw
dcl_input v1.xyz
dcl_input v2.xy
dcl_output_siv o0.xyzw, position
dcl_output o1.xyz
dcl_output o2.xy
dcl_output o3.xyz
dcl_output o4.xyz
dcl_output o5.xyzw
dp4 o0.x, v0.xyzw, cb0[0].xyzw
dp4 o0.y, v0.xyzw, cb0[1].xyzw
dp4 o0.z, v0.xyzw, cb0[2].xyzw
dp4 o0.w, v0.xyzw, cb0[3].xyzw
mov o1.xyz, v1.xyzx
mov o2.xy, v2.xyxx
mul o3.xyz, v0.yxzy, l(-0.6, 0.6, 0, 0)
mov o4.xyz, v0.xyzx
mad o5.xyzw, v0.xyzz, l(0.16, 0.24, 0.2, 0.1), l(0.5, 0.5, 0.55, 1.0)
ret
