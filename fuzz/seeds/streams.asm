gs_5_0
dcl_inputprimitive triangle
dcl_input_siv v[3][0].xyzw, position
dcl_stream m0
dcl_outputtopology pointlist
dcl_output_siv o0.xyzw, position
dcl_stream m3
dcl_outputtopology pointlist
dcl_output o0.xy
dcl_output o1.zw
dcl_maxout 3
mov o0.xyzw, v[2][0].xyzw
emit_stream m3
emit_stream m0
cut_stream m3
emit_stream m3
