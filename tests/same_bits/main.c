/* Prints a digest for each section of a broad set of results, and fails unless every way that this
 * machine can run Weft gives the pinned one. tools/cross runs it on the other platforms.
 *
 * Usage: same_bits [--verbose]. To find a difference, compare the verbose output with that of a
 * build that passes: the case at fault is the one before the first line that differs. */
#include <fenv.h>
#include <stdio.h>

#include "same_bits/digest.h"

/* Users keep golden images, so a digest may change only where a result was wrong. That commit
 * names the rule, and CHANGELOG.md lists it. A section's inputs never change, and its row number
 * is its seed: a new feature gets a new row, at the end. */
static const struct {
    const char *name;
    void (*run)(digest *d);
    uint64_t pinned;
} sections[] = {
    {"decoding", digest_decoding, 0xa04dda417f3e0dbc},
    {"fetches", digest_fetches, 0x08786134a074f4b5},
    {"mips", digest_mips, 0xbddf98064be555cc},
    {"floats", digest_floats, 0x52376f4bd9fee406},
    {"integers", digest_integers, 0x749c3019d375c250},
    {"doubles", digest_doubles, 0xb291a30c131aac64},
    {"direct3d9", digest_direct3d9, 0xd7ab4d86d6a5df9b},
    {"literals", digest_literals, 0xc409836858009526},
    {"compute", digest_compute, 0x30b59c59743e50f6},
    {"targets", digest_targets, 0x46f485608d248edd},
    {"sampling", digest_sampling, 0xc261250332d26159},
    {"meshes", digest_meshes, 0xac8d280a487ebefe},
    {"views", digest_views, 0x3800718483af2c98},
    {"ranges", digest_ranges, 0xe6bf2bbc3112f3cc},
    {"linkage", digest_linkage, 0xfa3301fe3b49c4e3},
    {"patches", digest_patches, 0x92d8da7a991e05b7},
    {"states", digest_states, 0xdfb97974f4d78274},
    {"dxil", digest_dxil, 0x377d5c58f11cbcaa},
    {"preshaders", digest_preshaders, 0xa26100275168cbe8},
};

/* Returns how many sections differ from their pinned digests. */
static int run_sections(const weft_context_desc *settings, bool prints_digests, bool is_verbose) {
    weft_context *context;
    REQUIRE(weft_context_create(settings, &context, &error));
    fprintf(stderr, "running %s%s\n", weft_isa_name(settings->isa),
            settings->no_jit ? "" : " with any JIT");
    int differences = 0;
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        digest d = {context, &(rng){i}, .is_verbose = is_verbose};
        sections[i].run(&d);
        if (prints_digests)
            printf("%-10s %016llx %8zu words\n", sections[i].name, (unsigned long long)d.hash,
                   d.words);
        if (d.hash != sections[i].pinned) {
            fprintf(stderr, "%s: %016llx differs from the pinned digest\n", sections[i].name,
                    (unsigned long long)d.hash);
            differences++;
        }
    }
    weft_context_destroy(context);
    return differences;
}

int main(int argc, char **argv) {
    bool is_verbose = argc > 1 && strcmp(argv[1], "--verbose") == 0;
    int differences = 0;
    for (weft_isa isa = WEFT_ISA_PORTABLE; weft_isa_name(isa); isa++) {
        bool is_first = isa == WEFT_ISA_PORTABLE;
        bool may_have_jit = isa == WEFT_ISA_AVX2 || isa == WEFT_ISA_AVX512;
        for (int jit = 0; jit <= may_have_jit && weft_isa_available(isa); jit++) {
            weft_context_desc settings = {isa, .threads = is_first ? 1 : 3, .no_jit = !jit};
            callers_rounding = is_first ? FE_TONEAREST : FE_UPWARD;
            differences += run_sections(&settings, is_first, is_verbose);
        }
    }
    return differences != 0;
}
