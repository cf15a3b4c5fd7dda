//
// cbuffer Lights
// {
//
//   uint Chosen;                       // Offset:    0 Size:     4
//
// }
//
// interfaces $ThisPointer
// {
//
//   interface ILight Key;              // Offset:    0 Size:     1
//   interface ILight Fill[2];          // Offset:    1 Size:     2
//
// }
//
// Resource Bindings:
//
// Name                                 Type  Format         Dim      HLSL Bind  Count
// ------------------------------ ---------- ------- ----------- -------------- ------
// Lights                            cbuffer      NA          NA            cb0      1
//
// Available Class Types:
//
// Name                             ID CB Stride Texture Sampler
// ------------------------------ ---- --------- ------- -------
// Dark                              0         0       0       0
// Lamp                              1         2       0       0
// Projector                         2         0       1       1
//
// Available Class Instances:
//
// Name                        Type CB CB Offset Texture Sampler
// --------------------------- ---- -- --------- ------- -------
// Lamps[2]                       1  0         1       -       -
// Slide                          2  -         -       3       1
//
// Interface slots, 3 total:
//
//             Slots
// +----------+---------+---------------------------------------
// | Type ID  |   0     |0    1    2
// | Table ID |         |0    1    2
// +----------+---------+---------------------------------------
// | Type ID  |   1-2   |1    0
// | Table ID |         |3    4
// +----------+---------+---------------------------------------
ps_5_0
dcl_constantbuffer cb0[5], immediateIndexed
dcl_function_body fb0
dcl_function_body fb1
dcl_function_body fb2
dcl_function_body fb3
dcl_function_body fb4
dcl_function_table ft0 = {fb0}
dcl_function_table ft1 = {fb1}
dcl_function_table ft2 = {fb2}
dcl_function_table ft3 = {fb3}
dcl_function_table ft4 = {fb4}
dcl_interface fp0[1][1] = {ft0, ft1, ft2}
dcl_interface_dynamicindexed fp1[2][1] = {ft3, ft4}
dcl_output o0.xy
dcl_temps 2
fcall fp0[0][0]
mov r0.z, cb0[0].x
mov r0.y, l(-1.0)
fcall fp1[r0.z + 0][0]
mov o0.xy, r0.xyxx
ret
label fb0
mov r0.x, l(0.5)
ret
label fb1
mov r1.xy, this[0].xyxx
mov r0.x, cb[r1.x + 0][r1.y + 1].x
ret
label fb2
mov r1.xy, this[0].zwzz
sample_l_indexable(texture2d)(float,float,float,float) r0.x, l(1.25, 0.0, 0.0, 0.0), t[r1.x + 0].xxxx, s[r1.y + 0], l(0.0)
ret
label fb3
mov r1.xy, this[r0.z + 1].xyxx
mov r0.y, cb[r1.x + 0][r1.y + 0].x
ret
label fb4
mov r0.y, l(0.25)
ret
