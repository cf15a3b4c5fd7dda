// matrices: -T ps_6_0
cbuffer Matrices {
    float2x1 Columns[2];
    row_major float1x2 Rows[3];
    float2x1 Column;
    float1x2 Row;
    float3x2 Grid[2][3];
};

float4 main() : SV_Target {
    return Columns[1][1][0] + Rows[2][0][1] + Column[1][0] + Row[0][1] + Grid[1][2][2][1];
}
