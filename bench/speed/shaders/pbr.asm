// A metal and roughness material: a two-channel normal map, GGX under a sun, a prefiltered
// environment and Reinhard's tone curve.
ps_4_0
dcl_sampler s0, mode_default
dcl_sampler s1, mode_default
dcl_sampler s2, mode_default
dcl_resource_texture2d (float,float,float,float) t0
dcl_resource_texture2d (float,float,float,float) t1
dcl_resource_texturecube (float,float,float,float) t2
dcl_input_ps linear v1.xyz
dcl_input_ps linear v2.xy
dcl_input_ps linear v3.xyz
dcl_input_ps linear v4.xyz
dcl_output o0.xyzw
dcl_temps 6
sample r0.xy, v2.xyxx, t1.xyzw, s1
mad r0.xy, r0.xyxx, l(2.0, 2.0, 0, 0), l(-1.0, -1.0, 0, 0)
dp2 r0.z, r0.xyxx, r0.xyxx
add_sat r0.z, -r0.z, l(1.0)
sqrt r0.z, r0.z
mul r1.xyz, v1.zxyz, v3.yzxy
mad r1.xyz, v1.yzxy, v3.zxyz, -r1.xyzx
mul r1.xyz, r0.yyyy, r1.xyzx
mad r1.xyz, r0.xxxx, v3.xyzx, r1.xyzx
mad r0.xyz, r0.zzzz, v1.xyzx, r1.xyzx
dp3 r0.w, r0.xyzx, r0.xyzx
rsq r0.w, r0.w
mul r0.xyz, r0.wwww, r0.xyzx
add r1.xyz, -v4.xyzx, l(0, 0, -4.0, 0)
dp3 r1.w, r1.xyzx, r1.xyzx
rsq r1.w, r1.w
mul r1.xyz, r1.wwww, r1.xyzx
dp3 r0.w, r0.xyzx, r1.xyzx
add r2.w, r0.w, r0.w
mad r2.xyz, r0.xyzx, r2.wwww, -r1.xyzx
sample r3.xyzw, v2.xyxx, t0.xyzw, s0
mul r2.w, r3.w, l(6.0)
sample_l r2.xyz, r2.xyzx, t2.xyzw, s2, r2.w
add r1.xyz, r1.xyzx, l(-0.36, 0.48, -0.8, 0)
dp3 r1.w, r1.xyzx, r1.xyzx
rsq r1.w, r1.w
dp3 r1.x, r0.xyzx, r1.xyzx
mul_sat r1.x, r1.w, r1.x
dp3_sat r1.y, r0.xyzx, l(-0.36, 0.48, -0.8, 0)
mov_sat r1.z, r0.w
mul r1.w, r3.w, r3.w
mul r2.w, r1.w, r1.w
mul r1.x, r1.x, r1.x
add r4.x, r2.w, l(-1.0)
mad r1.x, r1.x, r4.x, l(1.0)
mul r1.x, r1.x, r1.x
mad r4.xy, r1.wwww, l(-0.5, 0.5, 0, 0), l(1.0, 0, 0, 0)
mad r4.xy, r1.yzyy, r4.xxxx, r4.yyyy
mul r4.x, r4.y, r4.x
mul r1.x, r1.x, r4.x
div r1.x, r2.w, r1.x
add r1.z, -r1.z, l(1.0)
mul r1.w, r1.z, r1.z
mul r1.w, r1.w, r1.w
mul r1.z, r1.z, r1.w
mad r4.xyz, r3.xyzx, l(0.5, 0.5, 0.5, 0), l(0.02, 0.02, 0.02, 0)
add r5.xyz, -r4.xyzx, l(1.0, 1.0, 1.0, 0)
mad r4.xyz, r5.xyzx, r1.zzzz, r4.xyzx
mul r1.x, r1.x, l(0.25)
mad r3.xyz, r4.xyzx, r1.xxxx, r3.xyzx
mul r3.xyz, r1.yyyy, r3.xyzx
mul r2.xyz, r2.xyzx, r4.xyzx
mad r2.xyz, r3.xyzx, l(3.0, 2.8, 2.5, 0), r2.xyzx
add r3.xyz, r2.xyzx, l(1.0, 1.0, 1.0, 0)
div o0.xyz, r2.xyzx, r3.xyzx
mov o0.w, l(1.0)
ret
