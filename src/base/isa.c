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

sw_isa sw_isa_named(const char *name) {
    static const char *const names[SW_ISA_COUNT] = {SW_ISA_BASELINE_NAME, SW_ISA_AVX2_NAME,
                                                    SW_ISA_AVX512_NAME};
    for (sw_isa isa = 0; name && isa < SW_ISA_COUNT; isa++)
        if (strcmp(name, names[isa]) == 0)
            return isa;
    return SW_ISA_COUNT;
}

sw_isa sw_isa_best(void) {
    const sw_isa wanted = sw_isa_named(getenv("SHEARWATER_ISA")), best = widest();
    return wanted < best ? wanted : best;
}
