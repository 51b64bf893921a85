#include "run/poll.h"

#include "base/clock.h"

#include <signal.h>
#include <unistd.h>

#define POLL_SECONDS 0.01

/* The program's one mutable global: a signal handler can reach nothing else. */
static volatile sig_atomic_t signalled;

static void note_signal(int number) {
    signalled = number;
}

void sw_catch_signals(void) {
    const struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGUSR1, &action, NULL);
    sigset_t caught; /* a launcher may have left them blocked */
    sigemptyset(&caught);
    sigaddset(&caught, SIGTERM);
    sigaddset(&caught, SIGUSR1);
    sigprocmask(SIG_UNBLOCK, &caught, NULL);
}

bool sw_was_signalled(void) {
    return signalled != 0;
}

void sw_poll(sw_poller *poller) {
    poller->looked = sw_seconds();
    sw_team_answer(poller->team);
    if (poller->decided)
        return;
    if (!poller->in_flight) {
        poller->own.stopping = sw_was_signalled();
        sw_team_send_poll(poller->team, &poller->own, &poller->arriving);
    }
    poller->in_flight = !sw_team_poll_arrived(poller->team);
    if (poller->in_flight)
        return;
    const sw_status_poll all = poller->all = poller->arriving;
    poller->decided =
        all.failed || all.stopping || all.checkpointing || all.full || all.finished == poller->team->size;
}

void sw_poll_at_times(sw_poller *poller) {
    if (sw_seconds() - poller->looked >= POLL_SECONDS)
        sw_poll(poller);
}

void sw_poll_idly(sw_poller *poller) {
    if (poller->team->size > 1)
        usleep(500);
    sw_poll(poller);
}
