#include "base/machine.h"

#include "base/memory.h"

#include <limits.h>
#include <malloc.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { UNKNOWN_MACHINE_MEBIBYTES = 480, LEAST_MEBIBYTES = 16 };

/* The number that follows `label` at the start of a line, or 0. */
static size_t number_in(const char *root, const char *path, const char *label) {
    char name[2 * PATH_MAX], line[256];
    snprintf(name, sizeof name, "%s%s", root, path);
    FILE *file = fopen(name, "re");
    size_t number = 0;
    while (file && !number && fgets(line, sizeof line, file))
        if (strncmp(line, label, strlen(label)) == 0)
            number = strtoull(line + strlen(label), NULL, 10);
    if (file)
        fclose(file);
    return number;
}

void sw_release_freed_memory(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

size_t sw_resident_memory(void) {
    return number_in("", "/proc/self/status", "VmRSS:") << 10;
}

size_t sw_peak_memory(void) {
    return number_in("", "/proc/self/status", "VmHWM:") << 10;
}

/* 0 stands for no limit. */
static size_t tighter(size_t a, size_t b) {
    return a && b ? SW_MIN(a, b) : a + b;
}

/* A limit may lie on any group above the process's own. A container shows only the top of the path. */
static size_t limit_along(const char *root, const char *mount, const char *group, const char *file) {
    size_t limit = 0;
    for (size_t length = strlen(group) + 1; length-- > 0;) {
        if (group[length] != '/' && group[length] != '\0')
            continue;
        char path[PATH_MAX + 64];
        snprintf(path, sizeof path, "%s%.*s/%s", mount, (int)length, group, file);
        limit = tighter(limit, number_in(root, path, ""));
    }
    return limit;
}

/* Each line is NUMBER:CONTROLLERS:GROUP, with no controllers in version 2. */
static size_t control_group_limit(const char *root) {
    char line[PATH_MAX];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *file = fopen(line, "re");
    size_t limit = 0;
    while (file && fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *controllers = strchr(line, ':'), *group = controllers ? strchr(++controllers, ':') : NULL;
        if (!group)
            continue;
        *group++ = '\0';
        if (!*controllers) {
            limit = tighter(limit, limit_along(root, "/sys/fs/cgroup", group, "memory.max"));
            limit = tighter(limit, limit_along(root, "/sys/fs/cgroup", group, "memory.high"));
        } else if (strstr(controllers, "memory")) {
            limit =
                tighter(limit, limit_along(root, "/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
        }
    }
    if (file)
        fclose(file);
    return limit;
}

static size_t environment_count(const char *name) {
    const char *text = getenv(name);
    return text ? SW_MIN(strtoull(text, NULL, 10), (size_t)1 << 30) : 0;
}

/* Some sites enforce it by polling, with no control group. */
static size_t slurm_limit(void) {
    const size_t by_cpu =
        environment_count("SLURM_MEM_PER_CPU") * SW_MAX(environment_count("SLURM_CPUS_ON_NODE"), 1);
    return SW_MIN(tighter(environment_count("SLURM_MEM_PER_NODE"), by_cpu), (size_t)1 << 40) * SW_MEBIBYTE;
}

size_t sw_automatic_memory(const char *root, size_t processes) {
    const size_t granted = tighter(control_group_limit(root), slurm_limit()),
                 available = number_in(root, "/proc/meminfo", "MemAvailable:") << 10;
    size_t share = tighter(granted / 4 * 3, available / 2) / processes;
    if (!available)
        share = tighter(share, UNKNOWN_MACHINE_MEBIBYTES * SW_MEBIBYTE);
    struct rlimit addresses; /* `ulimit -v`, which also counts memory that is never touched */
    if (getrlimit(RLIMIT_AS, &addresses) == 0 && addresses.rlim_cur != RLIM_INFINITY)
        share = tighter(share, addresses.rlim_cur / 3);
    return SW_MAX(share / SW_MEBIBYTE, LEAST_MEBIBYTES) * SW_MEBIBYTE;
}
