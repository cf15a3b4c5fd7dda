// mesh: -T ms_6_5 -E mesh -Qstrip_reflect
// library: -T lib_6_3 -Qstrip_reflect -default-linkage internal -DLIBRARY
// ray_query: -T cs_6_5 -E ray_query -Qstrip_reflect
// feedback: -T ps_6_5 -E feedback -Qstrip_reflect
RWBuffer<uint> Result;

#ifdef LIBRARY
export float twice(float x) {
    return 2 * x;
}
#else
RaytracingAccelerationStructure Scene;
FeedbackTexture2D<SAMPLER_FEEDBACK_MIN_MIP> Feedback;
Texture2D Albedo;
SamplerState Filter;

[outputtopology("triangle")]
[numthreads(1, 1, 1)]
void mesh() {
    SetMeshOutputCounts(0, 0);
}

[numthreads(1, 1, 1)]
void ray_query() {
    RayQuery<RAY_FLAG_NONE> query;
    query.TraceRayInline(Scene, 0, 1, (RayDesc)0);
    Result[0] = query.Proceed();
}

void feedback(float2 uv : TEXCOORD) {
    Feedback.WriteSamplerFeedback(Albedo, Filter, uv);
}
#endif
