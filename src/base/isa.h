/* The instruction sets that vector code is compiled for, and the choice among them. */
#ifndef SW_BASE_ISA_H
#define SW_BASE_ISA_H

typedef enum { SW_ISA_BASELINE, SW_ISA_AVX2, SW_ISA_AVX512, SW_ISA_COUNT } sw_isa;

/* As SHEARWATER_ISA and the kernels give them. Macros, so that they can initialise a constant. */
#define SW_ISA_BASELINE_NAME "baseline"
#define SW_ISA_AVX2_NAME "avx2"
#define SW_ISA_AVX512_NAME "avx512"

/* SW_ISA_COUNT for any other text, and for NULL. */
sw_isa sw_isa_named(const char *name);

/* The widest set this processor runs, or a narrower one if SHEARWATER_ISA names it. */
sw_isa sw_isa_best(void);

/* Each compilation of something that base/wide.h named, to declare them and to fill a table by sw_isa. */
#if defined(SW_HAS_AVX)
#define SW_EACH_ISA(prefix, name) prefix sw_baseline_##name, prefix sw_avx2_##name, prefix sw_avx512_##name
#else
#define SW_EACH_ISA(prefix, name) prefix sw_baseline_##name
#endif

#endif
