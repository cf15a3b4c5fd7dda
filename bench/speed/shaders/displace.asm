// Moves each point along its normal by a height map.
ds_5_0
dcl_input_control_point_count 3
dcl_tessellator_domain domain_tri
dcl_constantbuffer cb0[4], immediateIndexed
dcl_sampler s1, mode_default
dcl_resource_texture2d (float,float,float,float) t1
dcl_input vDomain.xyz
dcl_input vicp[3][0].xyz
dcl_input vicp[3][1].xyz
dcl_input vicp[3][2].xy
dcl_output_siv o0.xyzw, position
dcl_output o1.xyz
dcl_output o2.xy
dcl_temps 3
mul r0.xyz, vDomain.xxxx, vicp[0][0].xyzx
mad r0.xyz, vDomain.yyyy, vicp[1][0].xyzx, r0.xyzx
mad r0.xyz, vDomain.zzzz, vicp[2][0].xyzx, r0.xyzx
mul r1.xyz, vDomain.xxxx, vicp[0][1].xyzx
mad r1.xyz, vDomain.yyyy, vicp[1][1].xyzx, r1.xyzx
mad r1.xyz, vDomain.zzzz, vicp[2][1].xyzx, r1.xyzx
mul r2.xy, vDomain.xxxx, vicp[0][2].xyxx
mad r2.xy, vDomain.yyyy, vicp[1][2].xyxx, r2.xyxx
mad r2.xy, vDomain.zzzz, vicp[2][2].xyxx, r2.xyxx
sample_l r1.w, r2.xyxx, t1.yzwx, s1, l(4.0)
mad r1.w, r1.w, l(0.3), l(-0.15)
mad r0.xyz, r1.xyzx, r1.wwww, r0.xyzx
mov r0.w, l(1.0)
dp4 o0.x, r0.xyzw, cb0[0].xyzw
dp4 o0.y, r0.xyzw, cb0[1].xyzw
dp4 o0.z, r0.xyzw, cb0[2].xyzw
dp4 o0.w, r0.xyzw, cb0[3].xyzw
mov o1.xyz, r1.xyzx
mov o2.xy, r2.xyxx
ret
