/* Chooses among the compilations of kernel/. */
#include "physics/kernel.h"

extern const sw_kernel SW_EACH_ISA(, kernel);

const sw_kernel *sw_kernel_for(sw_isa isa) {
    static const sw_kernel *const kernels[] = {SW_EACH_ISA(&, kernel)};
    return kernels[isa];
}
