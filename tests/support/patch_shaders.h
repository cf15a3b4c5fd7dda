/* Hull and domain shaders that several tests draw with. */
#ifndef WEFT_TESTS_SUPPORT_PATCH_SHADERS_H
#define WEFT_TESTS_SUPPORT_PATCH_SHADERS_H

#define HULL_DECLARATIONS(inputs, outputs, domain, partitioning, primitive) \
    "hs_5_0\nhs_decls\ndcl_input_control_point_count " #inputs "\n"         \
    "dcl_output_control_point_count " #outputs "\n"                         \
    "dcl_tessellator_domain domain_" #domain "\n"                           \
    "dcl_tessellator_partitioning partitioning_" #partitioning "\n"         \
    "dcl_tessellator_output_primitive output_" #primitive "\n"              \
    "dcl_constantbuffer cb0[6], dynamicIndexed\n"

/* Factor n is cb0[n].x + cb0[n].y * the patch's number. */
#define FACTOR_PHASE(count, declarations)                                       \
    "hs_fork_phase\ndcl_hs_fork_phase_instance_count " #count "\n"              \
    "dcl_input vForkInstanceID\ndcl_input vPrim\n" declarations "dcl_temps 1\n" \
    "mov r0.x, vForkInstanceID.x\nutof r0.y, vPrim\n"                           \
    "mad o[r0.x + 0].x, cb0[r0.x + 0].y, r0.y, cb0[r0.x + 0].x\nret\n"

#define QUAD_FACTORS                                                     \
    FACTOR_PHASE(6, "dcl_output_siv o0.x, finalQuadUeq0EdgeTessFactor\n" \
                    "dcl_output_siv o1.x, finalQuadVeq0EdgeTessFactor\n" \
                    "dcl_output_siv o2.x, finalQuadUeq1EdgeTessFactor\n" \
                    "dcl_output_siv o3.x, finalQuadVeq1EdgeTessFactor\n" \
                    "dcl_output_siv o4.x, finalQuadUInsideTessFactor\n"  \
                    "dcl_output_siv o5.x, finalQuadVInsideTessFactor\n")

#define TRIANGLE_FACTORS                                                \
    FACTOR_PHASE(4, "dcl_output_siv o0.x, finalTriUeq0EdgeTessFactor\n" \
                    "dcl_output_siv o1.x, finalTriVeq0EdgeTessFactor\n" \
                    "dcl_output_siv o2.x, finalTriWeq0EdgeTessFactor\n" \
                    "dcl_output_siv o3.x, finalTriInsideTessFactor\n")

#define LINE_FACTORS                                                    \
    FACTOR_PHASE(2, "dcl_output_siv o0.x, finalLineDensityTessFactor\n" \
                    "dcl_output_siv o1.x, finalLineDetailTessFactor\n")

/* Four control points pass through, in the order of a strip. o1 is the domain location and the
 * patch's number. */
#define BILINEAR_DOMAIN_SHADER(domain)                                                     \
    "ds_5_0\ndcl_input_control_point_count 4\ndcl_tessellator_domain domain_" #domain "\n" \
    "dcl_input vDomain.xyz\ndcl_input vPrim\ndcl_input vicp[4][0].xyzw\n"                  \
    "dcl_output_siv o0.xyzw, position\ndcl_output o1.xyzw\ndcl_temps 2\n"                  \
    "add r0, vicp[1][0], -vicp[0][0]\nmad r0, r0, vDomain.xxxx, vicp[0][0]\n"              \
    "add r1, vicp[3][0], -vicp[2][0]\nmad r1, r1, vDomain.xxxx, vicp[2][0]\n"              \
    "add r1, r1, -r0\nmad o0, r1, vDomain.yyyy, r0\n"                                      \
    "mov o1.xyz, vDomain.xyzx\nutof o1.w, vPrim\nret\n"

#endif
