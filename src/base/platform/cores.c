#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for sched_getaffinity */
#include "base/platform.h"
#include "base/util.h"

#ifdef _WIN32
#include <windows.h>

uint32_t weft_core_count(void) {
    DWORD_PTR allowed, present;
    if (GetProcessAffinityMask(GetCurrentProcess(), &allowed, &present) && allowed)
        return (uint32_t)__builtin_popcountll(allowed);
    SYSTEM_INFO system;
    GetSystemInfo(&system);
    return system.dwNumberOfProcessors;
}
#else
#include <sched.h>
#include <unistd.h>

static uint32_t allowed_cores(void) {
#ifdef __linux__
    cpu_set_t allowed[8]; /* One holds 1,024 cores, and Linux supports 8,192. */
    if (sched_getaffinity(0, sizeof allowed, allowed) == 0)
        return (uint32_t)CPU_COUNT_S(sizeof allowed, allowed);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (uint32_t)online : 1;
}

uint32_t weft_core_count(void) {
    uint32_t allowed = allowed_cores(), quota = weft_cgroup_core_limit("");
    return MIN(allowed, quota);
}
#endif
