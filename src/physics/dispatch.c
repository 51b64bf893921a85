/* Chooses among the compilations of kernel/. */
#include "physics/kernel.h"

#include <stdlib.h>
#include <string.h>

extern const sw_kernel sw_baseline_kernel, sw_avx2_kernel, sw_avx512_kernel;

#if defined(SW_HAS_AVX)
static const sw_kernel *const kernels[] = {&sw_baseline_kernel, &sw_avx2_kernel, &sw_avx512_kernel};

static sw_isa widest(void) {
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return SW_ISA_BASELINE;
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? SW_ISA_AVX512
                                                                                   : SW_ISA_AVX2;
}
#else
static const sw_kernel *const kernels[] = {&sw_baseline_kernel};

static sw_isa widest(void) {
    return SW_ISA_BASELINE;
}
#endif

sw_isa sw_isa_best(void) {
    const char *wanted = getenv("SHEARWATER_ISA");
    const sw_isa best = widest();
    for (sw_isa isa = SW_ISA_BASELINE; wanted && isa < best; isa++)
        if (strcmp(wanted, kernels[isa]->name) == 0)
            return isa;
    return best;
}

const sw_kernel *sw_kernel_for(sw_isa isa) {
    return kernels[isa];
}
