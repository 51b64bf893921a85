/* The file in which the first rank gathers finished sums, and which is the checkpoint once it has a commit.
 *
 * It grows by records: a header, then records of sums and commits, each with a checksum. A place's sums are
 * the total of its records. What follows the last whole commit is dropped on resuming, so a kill or a full
 * disk at any moment leaves that commit whole. Until its first commit it has a temporary name, which leaves
 * an earlier checkpoint alone. When most places have several records, a copy with one each takes its place.
 */
#ifndef SW_RUN_JOURNAL_H
#define SW_RUN_JOURNAL_H

#include "result/result_writer.h"

typedef struct sw_journal sw_journal;

enum { SW_JOURNAL_RECORD_BYTES = 1 << 20 }; /* a record of sums this long is worth writing */

/* Takes the lock on OUTPUT.checkpoint, and fails if another run holds it or the folder is not writable. For a
 * link, that is beside the file it leads to. */
sw_status sw_journal_open(const char *output, sw_journal **journal, sw_error *error);
const char *sw_journal_path(const sw_journal *journal);
bool sw_journal_has_checkpoint(const sw_journal *journal);

/* Reads the checkpoint's header and last commit, and changes nothing. `format` is the commit's. */
sw_status sw_journal_recall(sw_journal *journal, sw_buffer *header, sw_buffer *commit, int *format,
                            sw_error *error);
/* After that, continues the checkpoint. */
sw_status sw_journal_continue(sw_journal *journal, sw_error *error);
/* Or starts afresh. */
sw_status sw_journal_begin(sw_journal *journal, const sw_buffer *header, sw_error *error);

/* Adds a place's packed sums to a record. */
void sw_journal_pack(sw_buffer *record, size_t place, const sw_buffer *packed);
/* Writes such a record, and empties it. One thread at a time. */
sw_status sw_journal_append(sw_journal *journal, sw_buffer *record, sw_error *error);
sw_status sw_journal_commit(sw_journal *journal, const sw_buffer *commit, const sw_layout *layout,
                            sw_error *error);
/* Whether this run continues a checkpoint or has made one. */
bool sw_journal_is_committed(const sw_journal *journal);

/* Once all is appended, this makes it ready to be read, by many threads at once. */
void sw_journal_sort(sw_journal *journal);
bool sw_journal_has_place(const sw_journal *journal, size_t place);
/* As in sw_sums_supply. */
bool sw_journal_add_place(const sw_journal *journal, size_t place, const sw_layout *layout, sw_sums total,
                          sw_buffer *packed);
/* All of that, for sums that are nowhere else. */
sw_sums_supply sw_journal_supply(sw_journal *journal);

/* Removes the temporary file, and the checkpoint too if the work is `done`. NULL is allowed. */
void sw_journal_close(sw_journal *journal, bool done);

#endif
