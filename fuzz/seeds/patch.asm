gs_5_0
dcl_inputprimitive patch28
dcl_input_siv v[28][0].xyzw, position
dcl_outputtopology pointlist
dcl_output_siv o0.xyzw, position
dcl_maxout 1
mov o0.xyzw, v[27][0].xyzw
emit
