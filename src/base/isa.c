#include "base/isa.h"

#include <stdlib.h>
#include <string.h>

static sw_isa widest(void) {
#if defined(SW_HAS_AVX)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
                       __builtin_cpu_supports("avx512vl")
                   ? SW_ISA_AVX512
                   : SW_ISA_AVX2;
#endif
    return SW_ISA_BASELINE;
}

sw_isa sw_isa_best(void) {
    const char *wanted = getenv("SHEARWATER_ISA");
    const sw_isa best = widest();
    if (wanted && strcmp(wanted, "baseline") == 0)
        return SW_ISA_BASELINE;
    return wanted && best > SW_ISA_AVX2 && strcmp(wanted, "avx2") == 0 ? SW_ISA_AVX2 : best;
}
