hs_5_0
hs_decls
dcl_input_control_point_count 3
dcl_output_control_point_count 4
dcl_tessellator_domain domain_tri
dcl_tessellator_partitioning partitioning_fractional_odd
dcl_tessellator_output_primitive output_triangle_cw
dcl_hs_max_tessfactor l(9.0)
hs_control_point_phase
dcl_input vOutputControlPointID
dcl_input v[3][0].xyzw
dcl_output o0.xyzw
dcl_temps 1
mov r0.x, vOutputControlPointID
mov o0.xyzw, v[r0.x + 0][0].xyzw
ret
hs_fork_phase
dcl_hs_fork_phase_instance_count 3
dcl_input vForkInstanceID
dcl_input vocp[4][0].x
dcl_input vicp[3][1].y
dcl_output_siv o0.x, finalTriUeq0EdgeTessFactor
dcl_output_siv o1.x, finalTriVeq0EdgeTessFactor
dcl_output_siv o2.x, finalTriWeq0EdgeTessFactor
dcl_temps 1
dcl_indexableTemp x0[9], 4
dcl_indexrange o0.x 3
mov r0.x, vForkInstanceID.x
mov x0[r0.x + 1].x, vicp[r0.x + 0][1].y
call l0
ret
label l0
mad o[r0.x + 0].x, |vocp[r0.x + 0][0].x|, l(7.0), |x0[1].x|
ret
hs_join_phase
dcl_input vPrim
dcl_input vpc0.x
dcl_output_siv o3.x, finalTriInsideTessFactor
dcl_output o3.y
mov o3.x, vpc0.x
mov o3.y, vPrim
ret
