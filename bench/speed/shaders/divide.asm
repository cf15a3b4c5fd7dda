// Divides each edge by its length over its distance from the eye.
hs_5_0
hs_decls
dcl_input_control_point_count 3
dcl_output_control_point_count 3
dcl_tessellator_domain domain_tri
dcl_tessellator_partitioning partitioning_fractional_odd
dcl_tessellator_output_primitive output_triangle_cw
dcl_immediateConstantBuffer { { 1, 2, 0, 0 }, { 2, 0, 0, 0 }, { 0, 1, 0, 0 } }
hs_fork_phase
dcl_hs_fork_phase_instance_count 3
dcl_input vForkInstanceID
dcl_input vicp[3][0].xyz
dcl_output_siv o0.x, finalTriUeq0EdgeTessFactor
dcl_output_siv o1.x, finalTriVeq0EdgeTessFactor
dcl_output_siv o2.x, finalTriWeq0EdgeTessFactor
dcl_temps 2
dcl_indexrange o0.x 3
mov r0.z, vForkInstanceID.x
mov r0.xy, icb[r0.z + 0].xyxx
add r1.xyz, vicp[r0.x + 0][0].xyzx, -vicp[r0.y + 0][0].xyzx
dp3 r1.x, r1.xyzx, r1.xyzx
sqrt r1.x, r1.x
add r1.y, vicp[r0.x + 0][0].z, vicp[r0.y + 0][0].z
mad r1.y, r1.y, l(0.003), l(0.024)
div o[r0.z + 0].x, r1.x, r1.y
ret
hs_join_phase
dcl_input vpc0.x
dcl_input vpc1.x
dcl_input vpc2.x
dcl_output_siv o3.x, finalTriInsideTessFactor
dcl_temps 1
add r0.x, vpc0.x, vpc1.x
add r0.x, r0.x, vpc2.x
mul o3.x, r0.x, l(0.333333)
ret
