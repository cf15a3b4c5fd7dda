cs_5_1
dcl_uav_structured_opc U0[70:*], 4, space=1
dcl_uav_typed_texture2d (uint,uint,uint,uint) U1[0:2], space=0
dcl_input vThreadID.xy
dcl_temps 1
dcl_thread_group 5, 3, 1
mov r0.xy, vThreadID.xyxx
imm_atomic_alloc r0.z, U0[r0.x + 70]
store_structured U0[r0.y + 70].x, r0.x, l(0), r0.z
ld_uav_typed r0.w, r0.xyyy, U1[r0.y + 0].xxxx
atomic_iadd U1[r0.x + 0], r0.xyxx, r0.w
ret
