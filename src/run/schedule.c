#include "run/schedule.h"

#include "base/clock.h"
#include "run/progress.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define POLL_SECONDS 0.01
#define WORTH_KEEPING_SECONDS 60.0 /* of work, against a failure in writing the result */

/* The program's one mutable global: a signal handler can reach nothing else. */
static volatile sig_atomic_t signalled;

typedef struct {
    sw_schedule *schedule;
    sw_thread_pool *pool;
    sw_progress progress;
    void *sums;
    sw_status_poll own, all;
    bool listening, decided, advanced; /* a poll is on its way; one has ended the stretch; a unit was done
                                          since the last commit */
    double listened, committed;
} worker;

static void note_signal(int number) {
    signalled = number;
}

void sw_schedule_catch_signals(void) {
    const struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGUSR1, &action, NULL);
    sigset_t caught; /* a launcher may have left them blocked */
    sigemptyset(&caught);
    sigaddset(&caught, SIGTERM);
    sigaddset(&caught, SIGUSR1);
    sigprocmask(SIG_UNBLOCK, &caught, NULL);
}

static void code_bytes(sw_codec *codec, sw_buffer *bytes) {
    size_t length = bytes->length;
    sw_code_size(codec, &length);
    if (codec->output) {
        sw_buffer_append(codec->output, bytes->data, length);
    } else if (!(codec->damaged |= length > (size_t)(codec->end - codec->next))) {
        sw_buffer_append(bytes, codec->next, length);
        codec->next += length;
    }
}

void sw_position_code(sw_codec *codec, sw_position *position) {
    sw_code_size(codec, &position->batch);
    code_bytes(codec, &position->done);
    code_bytes(codec, &position->skipped);
}

void sw_position_free(sw_position *position) {
    sw_buffer_free(&position->done);
    sw_buffer_free(&position->skipped);
}

/* Every rank sees the same polls in the same order, so all stop at the same one. */
static void take_poll(worker *self) {
    const sw_team *team = self->schedule->team;
    const double interval = self->schedule->setup->job->checkpoint_interval;
    self->listened = sw_seconds();
    if (self->decided)
        return;
    if (!self->listening) {
        self->own.stopping = signalled != 0;
        self->own.checkpointing =
            team->rank == 0 && interval > 0 && self->listened - self->committed >= interval && self->advanced;
        sw_team_send_poll(team, &self->own, &self->all);
    }
    self->listening = !sw_team_poll_arrived(team);
    if (self->listening)
        return;
    self->decided =
        self->all.failed || self->all.stopping || self->all.checkpointing || self->all.finished == team->size;
    sw_progress_update(&self->progress, (uint64_t)self->all.records);
}

static bool should_abandon(void *context) {
    worker *self = context;
    if (sw_seconds() - self->listened >= POLL_SECONDS)
        take_poll(self);
    return self->decided && self->all.failed;
}

static bool is_done(const sw_position *position, size_t unit) {
    return unit / 8 < position->done.length && ((uint8_t)position->done.data[unit / 8] >> unit % 8 & 1);
}

static bool is_in_shard(const sw_schedule *schedule, const sw_batch *batch, size_t unit) {
    return (batch->first_unit + unit) % schedule->shards == schedule->shard;
}

/* The shard's records in a batch: all of them, or those that the position marks as done. */
static uint64_t count_records(const sw_schedule *schedule, const sw_batch *batch,
                              const sw_position *position) {
    uint64_t records = 0;
    for (size_t t = 0, unit = 0; t < batch->tile_count; t++) {
        for (size_t span = 0; span < sw_span_count(schedule->plan, &batch->tiles[t]); span++, unit++) {
            const sw_window window = sw_unit_window(schedule->plan, &batch->tiles[t], span);
            if (is_in_shard(schedule, batch, unit) && (!position || is_done(position, unit)))
                records += window.rows * window.columns * window.times;
        }
    }
    return records;
}

/* The units that are left are dealt in turn. A tile's spans are neighbours, so every rank gets its share of
 * land and sea. */
static sw_status work_through(worker *self, const sw_batch *batch, sw_error *error) {
    sw_schedule *schedule = self->schedule;
    sw_position *position = &schedule->position;
    size_t dealt = 0;
    for (size_t t = 0, unit = 0; t < batch->tile_count; t++) {
        for (size_t span = 0; span < sw_span_count(schedule->plan, &batch->tiles[t]); span++, unit++) {
            if (!is_in_shard(schedule, batch, unit) || is_done(position, unit) ||
                dealt++ % (size_t)schedule->team->size != (size_t)schedule->team->rank)
                continue;
            take_poll(self);
            if (self->decided || signalled)
                return SW_OK;
            const sw_window window = sw_unit_window(schedule->plan, &batch->tiles[t], span);
            SW_TRY(sw_thread_pool_work(self->pool, &batch->tiles[t], window, self->sums, error));
            ((uint8_t *)position->done.data)[unit / 8] |= (uint8_t)(1U << unit % 8);
            self->own.records += (int64_t)(window.rows * window.columns * window.times);
            self->advanced = true;
        }
    }
    self->own.finished = 1;
    return SW_OK;
}

/* Packs a tile's sums into the journal, and clears them. */
static sw_status store_tile(const worker *self, const sw_tile *tile, sw_error *error) {
    const sw_setup *setup = self->schedule->setup;
    const size_t columns = tile->area.columns, places = tile->area.rows * columns;
    sw_status status = SW_OK;
#pragma omp parallel if (places > 16) num_threads(sw_team_threads_alone(self->schedule->team))
    {
        sw_buffer packed = {0}, record = {0};
#pragma omp for schedule(dynamic)
        for (size_t first = 0; first < places; first += SW_TAKE_PLACES) {
            for (size_t i = first, end = SW_MIN(first + SW_TAKE_PLACES, places); i < end; i++) {
                const sw_sums sums = sw_sums_in(&setup->layout, self->sums, tile->slot + i);
                const size_t place = (tile->area.row + i / columns) * setup->sources[tile->source].columns +
                                     tile->area.column + i % columns;
                packed.length = 0;
                sw_sums_pack(&setup->layout, sums, &packed);
                sw_sums_clear(&setup->layout, sums);
                sw_journal_pack(&record, setup->first_places[tile->source] + place, &packed);
                if (record.length < SW_JOURNAL_RECORD_BYTES && i + 1 < end)
                    continue;
#pragma omp critical(sw_journal)
                status =
                    status == SW_OK ? sw_journal_append(self->schedule->journal, &record, error) : status;
                record.length = 0;
            }
        }
        sw_buffer_free(&packed);
        sw_buffer_free(&record);
    }
    return status;
}

static sw_status gather_skipped(worker *self, sw_error *error) {
    sw_buffer lines = {0}, *kept = &self->schedule->position.skipped;
    sw_thread_pool_list_skipped(self->pool, &lines);
    const sw_status status = sw_team_concatenate(self->schedule->team, &lines, error);
    sw_buffer_add_new_lines(kept, sw_buffer_text(&lines));
    sw_buffer_free(&lines);
    return status;
}

static sw_status commit(worker *self, sw_error *error) {
    sw_buffer bytes = {0};
    sw_codec codec = sw_codec_writer(&bytes);
    sw_position_code(&codec, &self->schedule->position);
    const sw_status status = sw_journal_commit(self->schedule->journal, &bytes, error);
    sw_buffer_free(&bytes);
    self->committed = sw_seconds();
    self->advanced = false;
    return status;
}

/* Moves all that the ranks have summed into the journal, and the position past it. */
static sw_status meet(worker *self, const sw_batch *batch, sw_error *error) {
    sw_schedule *schedule = self->schedule;
    sw_position *position = &schedule->position;
    const sw_team *team = schedule->team;
    const size_t bytes = batch->places * schedule->setup->layout.bytes;
    sw_team_unite(team, (uint8_t *)position->done.data, position->done.length);
    sw_team_reduce(team, self->sums, bytes / sizeof(int64_t));
    sw_status status = schedule->setup->job->skip_bad_files ? gather_skipped(self, error) : SW_OK;
    if (count_records(schedule, batch, position) == count_records(schedule, batch, NULL)) {
        position->batch++;
        position->done.length = 0;
    }
    const bool last = position->batch == schedule->plan->batch_count;
    const bool due = self->all.stopping || self->all.checkpointing ||
                     sw_team_least(team, last && sw_seconds() - self->committed > WORTH_KEEPING_SECONDS);
    if (team->rank > 0 && !last)
        memset(self->sums, 0, bytes);
    for (size_t t = 0; team->rank == 0 && t < batch->tile_count && status == SW_OK; t++)
        status = store_tile(self, &batch->tiles[t], error);
    const int series = schedule->series.descriptor;
    if (status == SW_OK && series >= 0 && (due || (last && team->size > 1)) && fsync(series) != 0 &&
        errno != EINVAL)
        status = SW_FAIL(error, SW_FAILED, "cannot write the series: %s. Check that its disk has room.",
                         strerror(errno));
    SW_TRY(sw_team_agree(team, status, error));
    return due ? sw_team_agree(team, team->rank == 0 ? commit(self, error) : SW_OK, error) : SW_OK;
}

/* Works on the current batch until the ranks next meet. */
static sw_status stretch(worker *self, sw_error *error) {
    sw_schedule *schedule = self->schedule;
    const sw_batch *batch = &schedule->plan->batches[schedule->position.batch];
    while (schedule->position.done.length <= batch->unit_count / 8)
        sw_buffer_append(&schedule->position.done, "", 1);
    self->decided = false;
    self->own.finished = 0;
    const sw_status status = work_through(self, batch, error);
    self->own.failed = status != SW_OK;
    const double idle = sw_seconds();
    for (take_poll(self); !self->decided; take_poll(self))
        usleep(200);
    SW_TRY(sw_team_agree(schedule->team, status, error));
    const double met = sw_seconds();
    schedule->seconds[SW_STAGE_WAIT] += met - idle;
    SW_TRY(meet(self, batch, error));
    schedule->seconds[SW_STAGE_REDUCE] += sw_seconds() - met;
    if (self->all.stopping && schedule->position.batch < schedule->plan->batch_count)
        return error->status = SW_STOPPED;
    return SW_OK;
}

static uint64_t records_before(const sw_schedule *schedule, size_t end_batch, const sw_position *position) {
    uint64_t records = 0;
    for (size_t b = 0; b < end_batch; b++)
        records += count_records(schedule, &schedule->plan->batches[b], NULL);
    return position && end_batch < schedule->plan->batch_count
               ? records + count_records(schedule, &schedule->plan->batches[end_batch], position)
               : records;
}

sw_status sw_schedule_work(sw_schedule *schedule, sw_error *error) {
    const sw_plan *plan = schedule->plan;
    const sw_position *position = &schedule->position;
    const uint64_t total = records_before(schedule, plan->batch_count, NULL),
                   earlier = records_before(schedule, position->batch, position);
    const size_t bytes = plan->most_places * schedule->setup->layout.bytes;
    sw_arena arena = {0};
    worker self = {.schedule = schedule,
                   .progress = sw_progress_start(schedule->show_progress, total, earlier),
                   .committed = sw_seconds(),
                   .sums = sw_arena_allocate(&arena, 1, bytes)};
    /* Huge pages spare a page fault for every cell. */
    const size_t page = (size_t)sysconf(_SC_PAGESIZE), misalignment = (uintptr_t)self.sums % page;
    madvise((char *)self.sums - misalignment, bytes, MADV_HUGEPAGE);
    self.pool = sw_thread_pool_new(schedule->setup, plan->reading, schedule->series, should_abandon, &self);
    sw_status status = SW_OK;
    while (status == SW_OK && position->batch < plan->batch_count)
        status = stretch(&self, error);
    sw_progress_finish(&self.progress);
    const uint64_t done = records_before(schedule, position->batch, position);
    schedule->records = done - earlier;
    schedule->seconds[SW_STAGE_READ] = sw_thread_pool_time_spent(self.pool).reading;
    schedule->seconds[SW_STAGE_SOLVE] = sw_thread_pool_time_spent(self.pool).solving;
    sw_thread_pool_free(self.pool);
    sw_arena_free(&arena);
    if (status == SW_STOPPED)
        sw_error_set(error, SW_STOPPED,
                     "a signal came with %.0f %% done, which is saved in %s. Run the same command with "
                     "--resume to go on.",
                     floor(100.0 * (double)done / (double)SW_MAX(total, 1)),
                     schedule->journal ? sw_journal_path(schedule->journal) : "the checkpoint");
    return status;
}
