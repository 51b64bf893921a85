/* For code that is compiled once for each instruction set: the vector's width, and names of its own. */
#ifndef SW_BASE_WIDE_H
#define SW_BASE_WIDE_H

#include "base/isa.h"
#include "base/vector.h"

/* ISA(name) gives each compilation its own symbols. LANES counts floats. */
#if defined(SW_SCALAR)
#define ISA(name) sw_scalar_##name
#define ISA_NAME "scalar"
#define LANES 1
#elif defined(SW_AVX512)
#define ISA(name) sw_avx512_##name
#define ISA_NAME SW_ISA_AVX512_NAME
#define LANES 16
#elif defined(SW_AVX2)
#define ISA(name) sw_avx2_##name
#define ISA_NAME SW_ISA_AVX2_NAME
#define LANES 8
#else
#define ISA(name) sw_baseline_##name
#define ISA_NAME SW_ISA_BASELINE_NAME
#define LANES 4
#endif

#endif
