// The same with eight comparisons on a disc, which is turned differently at each pixel.
ps_4_0
dcl_sampler s0, mode_default
dcl_sampler s1, mode_comparison
dcl_resource_texture2d (float,float,float,float) t0
dcl_resource_texture2d (float,float,float,float) t1
dcl_input_ps_siv linear noperspective v0.xy, position
dcl_input_ps linear v1.xyz
dcl_input_ps linear v2.xy
dcl_input_ps linear v5.xyzw
dcl_output o0.xyzw
dcl_temps 3
div r0.xyz, v5.xyzx, v5.wwww
dp2 r0.w, v0.xyxx, l(0.1875, 0.3125, 0, 0)
frc r0.w, r0.w
mul r0.w, r0.w, l(6.283185)
sincos r2.x, r2.y, r0.w
mul r2.xyzw, r2.yxxy, l(0.003, 0.003, -0.003, 0.003)
mov r0.w, l(0)
mad r1.xy, r2.xyxx, l(0.9, 0.9, 0, 0), r0.xyxx
mad r1.xy, r2.zwzz, l(0.1, 0.1, 0, 0), r1.xyxx
sample_c_lz r1.x, r1.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
mad r1.xy, r2.xyxx, l(-0.7, -0.7, 0, 0), r0.xyxx
mad r1.xy, r2.zwzz, l(0.5, 0.5, 0, 0), r1.xyxx
sample_c_lz r1.x, r1.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
mad r1.xy, r2.xyxx, l(0.2, 0.2, 0, 0), r0.xyxx
mad r1.xy, r2.zwzz, l(-0.8, -0.8, 0, 0), r1.xyxx
sample_c_lz r1.x, r1.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
mad r1.xy, r2.xyxx, l(-0.3, -0.3, 0, 0), r0.xyxx
mad r1.xy, r2.zwzz, l(-0.3, -0.3, 0, 0), r1.xyxx
sample_c_lz r1.x, r1.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
mad r1.xy, r2.xyxx, l(0.4, 0.4, 0, 0), r0.xyxx
mad r1.xy, r2.zwzz, l(0.6, 0.6, 0, 0), r1.xyxx
sample_c_lz r1.x, r1.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
mad r1.xy, r2.xyxx, l(-0.8, -0.8, 0, 0), r0.xyxx
mad r1.xy, r2.zwzz, l(-0.5, -0.5, 0, 0), r1.xyxx
sample_c_lz r1.x, r1.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
mad r1.xy, r2.xyxx, l(0.5, 0.5, 0, 0), r0.xyxx
mad r1.xy, r2.zwzz, l(-0.3, -0.3, 0, 0), r1.xyxx
sample_c_lz r1.x, r1.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
mad r1.xy, r2.xyxx, l(-0.1, -0.1, 0, 0), r0.xyxx
mad r1.xy, r2.zwzz, l(0.9, 0.9, 0, 0), r1.xyxx
sample_c_lz r1.x, r1.xyxx, t1.xxxx, s1, r0.z
add r0.w, r0.w, r1.x
dp3 r1.w, v1.xyzx, v1.xyzx
rsq r1.w, r1.w
mul r1.xyz, r1.wwww, v1.xyzx
dp3_sat r1.x, r1.xyzx, l(-0.36, 0.48, -0.8, 0)
mul r0.w, r0.w, r1.x
mad r0.w, r0.w, l(0.125), l(0.2)
sample r1.xyzw, v2.xyxx, t0.xyzw, s0
mul o0.xyzw, r0.wwww, r1.xyzw
ret
