/* Counting cores, against the affinity mask and imitations of /proc and /sys/fs/cgroup. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for sched_setaffinity and nftw */
#include "base/platform.h"
#include "support/test.h"

#ifdef __linux__
#include <ftw.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/stat.h>

#define NONE UINT32_MAX
#define V2 "30 1 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
#define V1                                                                          \
    "31 1 0:27 / /set rw - cgroup cgroup rw,cpuset\n32 1 0:28 / /cg rw - cgroup x " \
    "rw,cpu,cpuacct\n"
#define V1_QUOTA(folder, quota)                 \
    {folder "/cpu.cfs_quota_us", quota "\n"}, { \
        folder "/cpu.cfs_period_us", "50000\n"  \
    }

typedef struct file {
    const char *path, *text;
} file;

static const struct {
    uint32_t cores;
    const char *groups, *mounts;
    file files[4];
} systems[] = {
    {NONE, "", ""},
    {NONE, "0::/\n", V2},
    {NONE, "0::/\n", V2, {{"cg/cpu.max", "max 100000\n"}}},
    {4, "0::/\n", V2, {{"cg/cpu.max", "400000 100000\n"}}},
    {2, "0::/\n", V2, {{"cg/cpu.max", "150000 100000\n"}}},
    {1, "0::/\n", V2, {{"cg/cpu.max", "1000 100000\n"}}},
    /* The tightest ancestor decides, and a sibling does not. */
    {3,
     "0::/a/b/c\n",
     V2,
     {{"cg/a/b/c/cpu.max", "50 10\n"}, {"cg/a/cpu.max", "30 10\n"}, {"cg/d/cpu.max", "10 10\n"}}},
    {2, "0::/a/b\n", V2, {{"cg/a/b/cpu.max", "20 10\n"}, {"cg/cpu.max", "30 10\n"}}},
    {NONE, "2:cpu,cpuacct:/a\n", V1, {V1_QUOTA("cg/a", "-1")}},
    {6, "2:cpuacct,cpu:/a/b\n0::/\n", V1, {V1_QUOTA("cg/a/b", "-1"), V1_QUOTA("cg/a", "300000")}},
    {NONE, "3:cpuset:/a\n2:cpu:/\n", V1, {V1_QUOTA("cg/a", "50000"), V1_QUOTA("set", "50000")}},
    /* Of two mounts, the one that shows only a subtree does not hide its ancestors' quota. */
    {2,
     "0::/a\n",
     V2 "9 1 0:2 /a /sub rw - cgroup2 none rw\n",
     {{"cg/cpu.max", "20 10\n"}, {"sub/cpu.max", "50 10\n"}}},
    /* A container's own group is the top of its mount. */
    {2,
     "2:cpu:/box/1\n",
     "9 1 0:2 /box/1 /cg ro - cgroup cgroup rw,cpu\n",
     {V1_QUOTA("cg", "100000")}},
    {NONE,
     "2:cpu:/box/12\n",
     "9 1 0:2 /box/1 /cg ro - cgroup cgroup rw,cpu\n",
     {V1_QUOTA("cg", "100000"), V1_QUOTA("cg2", "100000")}},
    {NONE, "0::/../other\n", V2, {{"cg/cpu.max", "10 10\n"}}},
    {5, "0::/a:b\n", "9 1 0:2 / /c\\040g rw - cgroup2 none rw\n", {{"c g/a:b/cpu.max", "50 10\n"}}},
    {NONE, "junk\n:\n0::/\n", "junk\n\n" V2, {{"cg/cpu.max", "10 0\n"}}},
    {NONE, "0::/\n", V2, {{"cg/cpu.max", "10"}}},
};

static void write_file(const char *root, file what) {
    char path[256];
    snprintf(path, sizeof path, "%s/%s", root, what.path);
    for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = 0;
        mkdir(path, S_IRWXU);
    }
    FILE *out = fopen(path, "w");
    if (!out)
        fail_test("cannot write %s", path);
    fputs(what.text, out);
    fclose(out);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void the_quota_is_found_in_either_version_of_cgroups(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(systems); i++) {
        char root[] = P_tmpdir "/weft-cgroup-XXXXXX";
        assert_non_null(mkdtemp(root));
        write_file(root, (file){"proc/self/cgroup", systems[i].groups});
        write_file(root, (file){"proc/self/mountinfo", systems[i].mounts});
        for (size_t n = 0; n < COUNT_OF(systems[i].files) && systems[i].files[n].path; n++)
            write_file(root, systems[i].files[n]);
        uint32_t cores = weft_cgroup_core_limit(root);
        nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
        if (cores != systems[i].cores)
            fail_test("system %zu has %u cores, not %u", i, cores, systems[i].cores);
    }
}

static void a_context_has_a_thread_for_each_allowed_core(void **state) {
    (void)state;
    cpu_set_t all, one;
    assert_int_equal(sched_getaffinity(0, sizeof all, &all), 0);
    assert_int_equal(weft_core_count(), MIN((uint32_t)CPU_COUNT(&all), weft_cgroup_core_limit("")));
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    weft_context *context = open_context(NULL);
    sched_setaffinity(0, sizeof all, &all);
    assert_int_equal(weft_context_describe(context)->threads, 1);
    close_context(context);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_quota_is_found_in_either_version_of_cgroups),
        cmocka_unit_test(a_context_has_a_thread_for_each_allowed_core),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
#else
int main(void) {
    return 0;
}
#endif
