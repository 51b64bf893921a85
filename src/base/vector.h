/* What the vector loops of every layer share. */
#ifndef SW_BASE_VECTOR_H
#define SW_BASE_VECTOR_H

#include <stddef.h>
#include <stdint.h> /* defines __GLIBC__, which is tested below */

enum {
    SW_CACHE_LINE = 64,
    SW_BLOCK = 256, /* records in a block: small enough that its arrays stay in the first-level cache */
    SW_LANES = 16   /* floats in the widest vector */
};

/* Compiles a static function for each instruction set and picks one when the program loads. Only for code
 * whose result is the same in each; the physics kernel, which uses fused multiply-adds, has its own dispatch.
 */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define SW_CLONES __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#elif defined(__x86_64__) && defined(__GLIBC__) && (!defined(__clang__) || __clang_major__ >= 14)
#define SW_CLONES __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define SW_CLONES
#endif

#define SW_INLINE static inline __attribute__((always_inline))

/* Starts to bring a line into the second-level cache. GCC drops a function that does nothing but prefetch,
 * unless it seems to have an effect. */
SW_INLINE void sw_prefetch(const void *address) {
    __builtin_prefetch(address, 0, 2);
    __asm__ volatile("");
}

/* A loop over this many items needs no scalar tail. */
SW_INLINE size_t sw_whole_vectors(size_t count) {
    return (count + SW_LANES - 1) / SW_LANES * SW_LANES;
}

#endif
