// A texture under a spotlight, whose shadow is filtered by 3x3 comparisons.
ps_4_0
dcl_sampler s0, mode_default
dcl_sampler s1, mode_comparison
dcl_resource_texture2d (float,float,float,float) t0
dcl_resource_texture2d (float,float,float,float) t1
dcl_input_ps linear v1.xyz
dcl_input_ps linear v2.xy
dcl_input_ps linear v5.xyzw
dcl_output o0.xyzw
dcl_temps 3
div r0.xyz, v5.xyzx, v5.wwww
mov r0.w, l(0)
sample_c_lz_aoffimmi(-1,-1,0) r1.x, r0.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
sample_c_lz_aoffimmi(0,-1,0) r1.x, r0.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
sample_c_lz_aoffimmi(1,-1,0) r1.x, r0.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
sample_c_lz_aoffimmi(-1,0,0) r1.x, r0.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
sample_c_lz_aoffimmi(0,0,0) r1.x, r0.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
sample_c_lz_aoffimmi(1,0,0) r1.x, r0.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
sample_c_lz_aoffimmi(-1,1,0) r1.x, r0.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
sample_c_lz_aoffimmi(0,1,0) r1.x, r0.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
sample_c_lz_aoffimmi(1,1,0) r1.x, r0.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
dp3 r1.w, v1.xyzx, v1.xyzx
rsq r1.w, r1.w
mul r1.xyz, r1.wwww, v1.xyzx
dp3_sat r1.x, r1.xyzx, l(-0.36, 0.48, -0.8, 0)
mul r0.w, r0.w, r1.x
mad r0.w, r0.w, l(0.11), l(0.2)
sample r1.xyzw, v2.xyxx, t0.xyzw, s0
mul o0.xyzw, r0.wwww, r1.xyzw
ret
