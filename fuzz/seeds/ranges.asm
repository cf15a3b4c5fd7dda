ps_5_1
dcl_constantbuffer CB0[2:5][2], dynamicIndexed, space=3
dcl_sampler S0[0:1], mode_default, space=1
dcl_resource_texture2d (float,float,float,float) T0[300:*], space=2
dcl_resource_structured T1[0:2], 8, space=0
dcl_input_ps linear v0.xyzw
dcl_output o0.xyzw
dcl_temps 3
mul r0, v0, l(4.0, 2.0, 4.0, 3.0)
ftou r0, r0
sample r1, v0.xyxx, T0[r0.x + 300].xyzw, S0[r0.y + 0]
if_nz r0.y
  ld_structured r2.xy, r0.z, l(0), T1[r0.w + 0].xyxx
  add r1.xy, r1.xyxx, r2.xyxx
endif
mad o0, r1, CB0[r0.z + 2][r0.y + 0], CB0[3][1]
ret
