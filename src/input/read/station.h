/* A land station's records, carried to the instants of the source that it lies upwind of. */
#ifndef SW_INPUT_READ_STATION_H
#define SW_INPUT_READ_STATION_H

#include "input/join/source.h"

/* Reads source->spec->upwind, if there is one, into source->upwind. The station's files join the source's
 * fingerprint. Call it outside a parallel region. */
sw_status sw_station_load(sw_source *source, bool skip_bad, sw_arena *arena, sw_log *log, sw_error *error);

#endif
