// A material of the Direct3D 9 era: a normal map, Blinn-Phong under two point lights, a masked
// reflection and fog.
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
sample r0.xyz, v2.xyxx, t1.xyzw, s1
mad r0.xyz, r0.xyzx, l(2.0, 2.0, 1.0, 0), l(-1.0, -1.0, 0.5, 0)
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
sample r2.xyz, r2.xyzx, t2.xyzw, s2
mul r2.xyz, r2.xyzx, r3.wwww
mul r2.xyz, r2.xyzx, l(0.4, 0.4, 0.4, 0)
add r4.xyz, -v4.xyzx, l(-2.0, 2.0, -3.0, 0)
dp3 r4.w, r4.xyzx, r4.xyzx
rsq r1.w, r4.w
mad r4.w, r4.w, l(0.05), l(1.0)
mul r4.xyz, r1.wwww, r4.xyzx
dp3_sat r1.w, r0.xyzx, r4.xyzx
add r4.xyz, r1.xyzx, r4.xyzx
dp3 r2.w, r4.xyzx, r4.xyzx
rsq r2.w, r2.w
dp3 r4.x, r0.xyzx, r4.xyzx
mul_sat r2.w, r2.w, r4.x
log r2.w, r2.w
mul r2.w, r2.w, l(24.0)
exp r2.w, r2.w
mad r4.xyz, r2.wwww, r3.wwww, r3.xyzx
div r1.w, r1.w, r4.w
mul r4.xyz, r1.wwww, r4.xyzx
mad r2.xyz, r4.xyzx, l(1.2, 1.0, 0.8, 0), r2.xyzx
add r4.xyz, -v4.xyzx, l(3.0, -1.0, -2.0, 0)
dp3 r4.w, r4.xyzx, r4.xyzx
rsq r1.w, r4.w
mad r4.w, r4.w, l(0.05), l(1.0)
mul r4.xyz, r1.wwww, r4.xyzx
dp3_sat r1.w, r0.xyzx, r4.xyzx
add r4.xyz, r1.xyzx, r4.xyzx
dp3 r2.w, r4.xyzx, r4.xyzx
rsq r2.w, r2.w
dp3 r4.x, r0.xyzx, r4.xyzx
mul_sat r2.w, r2.w, r4.x
log r2.w, r2.w
mul r2.w, r2.w, l(24.0)
exp r2.w, r2.w
mad r4.xyz, r2.wwww, r3.wwww, r3.xyzx
div r1.w, r1.w, r4.w
mul r4.xyz, r1.wwww, r4.xyzx
mad r2.xyz, r4.xyzx, l(0.3, 0.4, 0.7, 0), r2.xyzx
mad_sat r0.x, v4.z, l(0.3), l(0.2)
add r1.xyz, -r2.xyzx, l(0.5, 0.6, 0.7, 0)
mad o0.xyz, r0.xxxx, r1.xyzx, r2.xyzx
mov o0.w, l(1.0)
ret
