/* An interrupt cancels the job, which then removes what it has begun to write. */
#include "cli.h"

#include <signal.h>
#include <stdatomic.h>

static _Atomic(gpart_context *) running;
static atomic_int caught;

static void cancel(int number) {
  gpart_context *context = running;
  /* Someone who presses Ctrl-C twice will not wait. Schedulers repeat SIGTERM, and mean it once. */
  if (!context || (atomic_exchange(&caught, number) == SIGINT && number == SIGINT)) {
    signal(number, SIG_DFL);
    raise(number);
  } else {
    gpart_context_cancel(context);
  }
}

void cli_catch_signals(gpart_context *context) {
  running = context;
  if (!context)
    return;
  /* Without SA_RESTART, so that a wait for input ends too. */
  const struct sigaction action = {.sa_handler = cancel};
  const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
  for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
    struct sigaction inherited;
    if (sigaction(numbers[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
      sigaction(numbers[i], &action, NULL);
  }
  /* A file past its size limit is then a write that fails, and is cleaned up like any other. */
  signal(SIGXFSZ, SIG_IGN);
}

void cli_raise_caught_signal(void) {
  if (!caught)
    return;
  signal(caught, SIG_DFL);
  raise(caught);
}
