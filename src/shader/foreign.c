#include "shader/foreign.h"

static const struct {
    bool is_direct3d9;
    const char *mnemonic, *rule, *advice;
} fetches[] = {
    {false, "sample", "S19", "use texld, texldb, texldl or texldd"},
    {false, "ld", "L16", "use texldl with a point filter"},
    {false, "ld2dms", "M15", "they cannot read samples"},
    {false, "ldms", "M15", "they cannot read samples"},
    {true, "texldl", "T2", "use sample_l"},
    {true, "texld", "", "use sample"},
    {true, "texldb", "", "use sample_b"},
    {true, "texldd", "", "use sample_d"},
    {true, "texldp", "", "divide, then use sample"},
};

weft_status weft_refuse_foreign_fetch(const scanner *s, span mnemonic, bool in_direct3d9) {
    for (size_t i = 0; i < COUNT_OF(fetches); i++) {
        if (fetches[i].is_direct3d9 == in_direct3d9 || !weft_span_is(mnemonic, fetches[i].mnemonic))
            continue;
        weft_scan_set_error(s, WEFT_ERROR_INVALID, mnemonic.start,
                            "shader models %s have no %s: %s", in_direct3d9 ? "1 to 3" : "4 and 5",
                            fetches[i].mnemonic, fetches[i].advice);
        weft_error_set_rule(s->error, fetches[i].rule);
        return WEFT_ERROR_INVALID;
    }
    return WEFT_OK;
}
