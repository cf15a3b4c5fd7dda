ds_5_0
dcl_input_control_point_count 4
dcl_tessellator_domain domain_quad
dcl_sampler s0, mode_default
dcl_resource_texture2d (float,float,float,float) t0
dcl_input vDomain.xy
dcl_input vPrim
dcl_input vicp[4][0].xyzw
dcl_input vicp[4][1].xyzw
dcl_input_siv vpc0.x, finalQuadUeq0EdgeTessFactor
dcl_input_siv vpc1.x, finalQuadVeq0EdgeTessFactor
dcl_output_siv o0.xyzw, position
dcl_output o1.xyzw
dcl_temps 2
mov r0.x, vPrim
sample_l r1.xyzw, vDomain.xyxx, t0.xyzw, s0, vpc[r0.x + 0].x
mad o0.xyzw, vicp[3][0].xyzw, vDomain.xyxy, vicp[r0.x + 1][0].xyzw
add o1.xyzw, r1.xyzw, vicp[0][r0.x + 0].xyzw
ret
