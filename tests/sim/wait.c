/* poll() on simulated files. No thread runs: waiters keep the time.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/model.h"

#include <fcntl.h>
#include <sys/eventfd.h>
#include <unistd.h>

#define READABLE (POLLIN | POLLRDNORM)
#define WRITABLE (POLLOUT | POLLWRNORM)

/* Each holds the eventfd of a thread that sleeps in sim_poll(). */
static GQueue sleepers;

void
sim_wake (void)
{
  for (const GList *link = sleepers.head; link; link = link->next)
    eventfd_write (GPOINTER_TO_INT (link->data), 1);
}

static gboolean
is_idle (const SimQueue *queue)
{
  return !queue->streaming || queue->waiting.length + queue->done.length == 0;
}

static gint
queue_events (SimFile *file)
{
  const SimQueue *capture = &file->context->capture;
  const SimQueue *output = &file->context->output;

  if (file->device->profile.kind == SIM_M2M ||
      file->device->profile.kind == SIM_OUTPUT) {
    if (is_idle (capture) && is_idle (output))
      return POLLERR;
  } else {
    if (capture->count == 0 && file->device->profile.needs_read)
      return 0;
    if (capture->count == 0)
      sim_start_reading (file);
    if (!capture->streaming || !capture->fed)
      return POLLERR;
  }
  sim_advance (file->device, file->context, TRUE);
  if (capture->broken || output->broken)
    return POLLERR;
  return (capture->done.length ? READABLE : 0) |
      (output->done.length ? WRITABLE : 0);
}

static gshort
file_events (SimFile *file, gint wanted)
{
  gint events = 0;

  if (!sim_file_is_dead (file) && wanted & (READABLE | WRITABLE))
    events = queue_events (file);
  if (sim_file_is_dead (file))
    events = POLLERR | POLLHUP | POLLPRI;
  if (file->subscribed &&
      file->source_changes_seen != file->device->source_changes)
    events |= POLLPRI;
  return (gshort) (events & (wanted | POLLERR | POLLHUP));
}

/* Answers for the simulated nodes among @fds and leaves the others in @rest.
 * Returns when to look again, or -1 for an injected EINTR. */
static gint64
poll_nodes (struct pollfd *fds, struct pollfd *rest, nfds_t n, gint64 until)
{
  for (nfds_t i = 0; i < n; i++) {
    SimFile *file = sim_file_of (fds[i].fd);

    fds[i].revents = 0;
    rest[i] = fds[i];
    if (!file || !file->device)
      continue;
    if (sim_interrupts (file->device))
      return -1;
    rest[i].fd = -1;
    fds[i].revents = file_events (file, fds[i].events);
    if (fds[i].revents)
      until = 0;
    else if (fds[i].events & READABLE)
      until = MIN (until, sim_next_frame_time (file->device, file->context));
  }
  return until;
}

static int
poll_once (SimPpoll real, struct pollfd *fds, struct pollfd *rest, nfds_t n,
    gint64 deadline, const sigset_t *mask)
{
  GList sleeper = { 0 };
  gint64 until, span;
  gint alarm = -1, ready, error;

  sim_lock ();
  until = poll_nodes (fds, rest, n, deadline);
  span = until - g_get_monotonic_time ();
  span = CLAMP (span, 0, G_TIME_SPAN_HOUR);
  if (span > 0) {
    alarm = eventfd (0, EFD_CLOEXEC);
    sleeper.data = GINT_TO_POINTER (alarm);
    g_queue_push_tail_link (&sleepers, &sleeper);
  }
  sim_unlock ();
  if (until < 0)
    return -EINTR;

  rest[n] = (struct pollfd){ alarm, POLLIN };
  ready = real (rest, n + 1,
      &(struct timespec){ span / G_USEC_PER_SEC, span % G_USEC_PER_SEC * 1000 },
      mask);
  error = errno;
  if (span > 0) {
    sim_lock ();
    g_queue_unlink (&sleepers, &sleeper);
    sim_unlock ();
    close (alarm);
  }
  if (ready < 0)
    return -error;

  ready = 0;
  for (nfds_t i = 0; i < n; i++) {
    fds[i].revents = (gshort) (fds[i].revents | rest[i].revents);
    ready += fds[i].revents != 0;
  }
  return ready;
}

int
sim_poll (SimPpoll real, struct pollfd *fds, nfds_t n, gint64 timeout_us,
    const sigset_t *mask)
{
  gint64 deadline =
      timeout_us < 0 ? G_MAXINT64 : g_get_monotonic_time () + timeout_us;
  struct pollfd *rest = g_newa (struct pollfd, n + 1);
  int ready;

  do {
    ready = poll_once (real, fds, rest, n, deadline, mask);
  } while (ready == 0 && g_get_monotonic_time () < deadline);

  if (ready < 0)
    errno = -ready;
  return MAX (ready, -1);
}

gboolean
sim_block (gint fd, gshort events)
{
  struct pollfd request = { fd, events };

  if (fcntl (fd, F_GETFL) & O_NONBLOCK)
    return FALSE;
  /* POLLERR may only mean that another thread has yet to queue a buffer. */
  if (poll (&request, 1, -1) < 0 || request.revents & POLLERR)
    g_usleep (1000);
  return TRUE;
}
