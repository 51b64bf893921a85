/* The memory that this process holds, and that it may take. */
#ifndef SW_BASE_MACHINE_H
#define SW_BASE_MACHINE_H

#include <stddef.h>

#define SW_MEBIBYTE ((size_t)1 << 20)

/* In bytes: now, and the most so far. 0 where the system does not say. */
size_t sw_resident_memory(void);
size_t sw_peak_memory(void);

/* What `memory: auto` gives each of a node's `processes`: their share of three quarters of the control
 * group's or Slurm's limit, or of half of what the machine has free, whichever is least. `root` is "" or, in
 * a test, the folder that holds proc/ and sys/. */
size_t sw_automatic_memory(const char *root, size_t processes);

/* Gives the system the holes that small allocations leave, which large ones could not use. */
void sw_release_freed_memory(void);

#endif
