Shader hash 00000001-00000002-00000003-00000004

ps_5_0
      dcl_globalFlags refactoringAllowed, skipOptimisation
      dcl_constantbuffer cb0[9] ($Globals), dynamicIndexed
      dcl_sampler Smooth (s0), mode_default
      dcl_resource_texture2d (float,float,float,float) Layers[1] (t1)
      dcl_uav_structured Counts (u1), 4, hasOrderPreservingCounter
      dcl_input_ps_sgv nointerpolation v2.x, isfrontface
      dcl_output o0.xyzw
      dcl_temps 1

      a.hlsl:30 - main()
      return Layers[1].Sample(Smooth, uv);
   0: sample_indexable(texture2d)(float,float,float,float) r0.xyzw, uv.xyxx, Layers[1].xyzw, Smooth
   1: mad o0.xyzw, -abs(sun.tint.xyzw {min16f}), Turn[2].xyzw, cb0[Index.x + 1].xyzw
   2: imm_atomic_alloc r0.x, Counts
   3: ret
