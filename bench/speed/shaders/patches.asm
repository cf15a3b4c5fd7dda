// The vertex shader before tessellation, which leaves the control points in the world.
vs_5_0
dcl_input v0.xyz
dcl_input v1.xyz
dcl_input v2.xy
dcl_output o0.xyz
dcl_output o1.xyz
dcl_output o2.xy
mov o0.xyz, v0.xyzx
mov o1.xyz, v1.xyzx
mov o2.xy, v2.xyxx
ret
