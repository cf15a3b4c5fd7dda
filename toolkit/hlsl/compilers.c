/* Finding the compilers. */
#include "hlsl/compilers.h"

#include "common/system.h"

enum { OUTPUT_LIMIT = 256 << 20 };

#ifdef _WIN32
#define DXC_LIBRARY "dxcompiler.dll"
#else
#define DXC_LIBRARY "libdxcompiler.so"
#endif

static const struct {
    const char *names[2];
    const char *advice;
} searches[BYTECODE_KINDS] = {
    [BYTECODE_DXBC] = {{"vkd3d-compiler", "fxc"},
                       "Up to model 5, HLSL needs vkd3d-compiler 1.14 or later (from a recent "
                       "distribution, or gitlab.winehq.org/wine/vkd3d) or the Windows SDK's fxc, "
                       "on PATH or named by WEFT_HLSL_COMPILER"},
    [BYTECODE_DXIL] = {{"dxc", DXC_LIBRARY},
                       "Model 6 needs DXC: unpack a release from "
                       "github.com/microsoft/DirectXShaderCompiler and put its bin/ on PATH, or "
                       "set WEFT_HLSL_COMPILER to a dxc or " DXC_LIBRARY},
};

static const char advice_for_any_model[] =
    "HLSL needs vkd3d-compiler 1.14 or later, fxc or DXC. To get DXC, unpack a release from "
    "github.com/microsoft/DirectXShaderCompiler and put its bin/ on PATH, or set "
    "WEFT_HLSL_COMPILER to a dxc or " DXC_LIBRARY;

bool run_and_capture(const toolkit_host *host, const char *const *arguments, const char *folder,
                     int *status, blob *output, diagnostic *why) {
    temporary log = {0};
    bool ok = temporary_create_private(host, &log, why) &&
              run_process(arguments, folder, log.stream, status, why);
    if (ok) {
        temporary_close(&log);
        ok = read_file(host, log.path, OUTPUT_LIMIT, output, why);
    }
    temporary_remove(&log);
    return ok;
}

/* fxc and old versions of dxc cannot be asked what they are, so the name has to tell. */
static compiler_kind kind_of(const char *path) {
    const char *name = path + folder_length(path);
    return strstr(name, "dxcompiler")                   ? COMPILER_DXC_LIBRARY
           : strstr(name, "dxc") || strstr(name, "DXC") ? COMPILER_DXC
           : strstr(name, "fxc") || strstr(name, "FXC") ? COMPILER_FXC
                                                        : COMPILER_VKD3D;
}

static bool check_vkd3d_version(const char *program, const char *banner, diagnostic *why) {
    const char *version = strstr(banner, "version ");
    unsigned major, minor;
    if (!version || sscanf(version, "version %4u.%4u", &major, &minor) != 2)
        return fail(why, "%s is not vkd3d-compiler, fxc or dxc", program);
    return major > 1 || (major == 1 && minor >= 14) ||
           fail(why, "%s is version %u.%u", program, major, minor);
}

static bool check_compiler(const toolkit_host *host, hlsl_compiler compiler, diagnostic *why) {
    if (compiler.kind == COMPILER_DXC_LIBRARY)
        return dxcompiler_check(compiler.name, why);
    const char *arguments[] = {compiler.name, compiler.kind == COMPILER_FXC ? "/?" : "--version",
                               NULL};
    blob banner = {0};
    int status;
    bool ok =
        run_and_capture(host, arguments, ".", &status, &banner, why) &&
        (compiler.kind != COMPILER_VKD3D || check_vkd3d_version(compiler.name, banner.data, why));
    free(banner.data);
    return ok;
}

static bytecode_kind bytecode_of(compiler_kind kind) {
    return kind == COMPILER_VKD3D || kind == COMPILER_FXC ? BYTECODE_DXBC : BYTECODE_DXIL;
}

static const char *chosen_compiler(void) {
    const char *chosen = getenv("WEFT_HLSL_COMPILER");
    return chosen && *chosen ? chosen : NULL;
}

static bool search(const toolkit_host *host, hlsl_compilers *compilers, bytecode_kind kind) {
    const char *chosen = chosen_compiler();
    bool is_chosen = chosen && bytecode_of(kind_of(chosen)) == kind;
    size_t count = is_chosen ? 1 : COUNT_OF(searches[kind].names);
    for (size_t i = 0; i < count && !compilers->was_sought[kind]; i++) {
        const char *name = is_chosen ? chosen : searches[kind].names[i];
        hlsl_compiler candidate = {name, kind_of(name)};
        diagnostic why = {0};
        if (check_compiler(host, candidate, &why)) {
            compilers->found[kind] = candidate;
            break;
        }
        if (i == 0)
            snprintf(compilers->why_missing[kind], sizeof compilers->why_missing[kind], "%.95s",
                     why.error.message);
    }
    compilers->was_sought[kind] = true;
    return compilers->found[kind].name != NULL;
}

bytecode_kind hlsl_default_bytecode(const toolkit_host *host, hlsl_compilers *compilers) {
    if (chosen_compiler())
        return bytecode_of(kind_of(chosen_compiler()));
    return !search(host, compilers, BYTECODE_DXBC) && search(host, compilers, BYTECODE_DXIL)
               ? BYTECODE_DXIL
               : BYTECODE_DXBC;
}

bool hlsl_find_compiler(const toolkit_host *host, hlsl_compilers *compilers, bytecode_kind kind,
                        diagnostic *why) {
    if (search(host, compilers, kind))
        return true;
    bool has_none = kind == BYTECODE_DXBC && !search(host, compilers, BYTECODE_DXIL);
    return fail(why, "%s. %s", compilers->why_missing[kind],
                has_none ? advice_for_any_model : searches[kind].advice);
}
