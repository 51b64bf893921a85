/* Linked only under the sanitizers, so that LeakSanitizer reports our leaks and not Open MPI's own. */
#include <dlfcn.h>
#include <mpi.h>

/* NOLINTBEGIN(bugprone-reserved-identifier): these are LeakSanitizer's names */
void __lsan_disable(void);
void __lsan_enable(void);
__attribute__((visibility("default"))) const char *__lsan_default_suppressions(void);
__attribute__((visibility("default"))) const char *__lsan_default_options(void);

/* PMIx allocates on a thread of its own, which __lsan_disable() does not reach. */
const char *__lsan_default_suppressions(void) {
    return "leak:libpmix.so\nleak:mca_pmix_\nleak:libevent_core\n";
}

const char *__lsan_default_options(void) {
    return "print_suppressions=0";
}
/* NOLINTEND(bugprone-reserved-identifier) */

/* A suppression cannot name a plug-in that has been unloaded. */
__attribute__((visibility("default"))) int dlclose(void *handle) {
    (void)handle;
    return 0;
}

int MPI_Init_thread(int *count, char ***words, int required, int *provided) {
    __lsan_disable();
    const int status = PMPI_Init_thread(count, words, required, provided);
    __lsan_enable();
    return status;
}

int MPI_Finalize(void) {
    __lsan_disable();
    const int status = PMPI_Finalize();
    __lsan_enable();
    return status;
}
