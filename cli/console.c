/* Messages and progress, on standard error. */
#include "cli.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 20 };

/* Seconds between one showing of progress and the next. */
static const double terminal_period = 0.1, log_period = 30;

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

void cli_console_clear(cli_console *console) {
  if (console->line_drawn)
    fputs("\r\033[K", stderr);
  console->line_drawn = false;
}

/* A message may quote the input, whose control characters must not reach a terminal. */
void cli_console_say(cli_console *console, const char *label, const char *text) {
  char safe[4096];
  size_t used = 0;
  for (const unsigned char *at = (const unsigned char *)text; *at && used + 5 < sizeof safe; at++)
    if (at[0] == 0xC2 && at[1] >= 0x80 && at[1] < 0xA0)
      used += (size_t)snprintf(safe + used, 5, "\\x%02X", *++at);
    else if ((*at < ' ' && *at != '\n') || *at == 0x7F)
      used += (size_t)snprintf(safe + used, 5, "\\x%02X", *at);
    else
      safe[used++] = (char)*at;
  cli_console_clear(console);
  fprintf(stderr, "gpart: %s%.*s\n", label, (int)used, safe);
}

static void describe_amount(const gpart_event *event, bool with_bar, char *text, size_t size) {
  text[0] = '\0';
  if (event->total) {
    const double share =
        event->done < event->total ? (double)event->done / (double)event->total : 1;
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
      bar[i] = i < (int)(share * BAR_WIDTH) ? '#' : '.';
    snprintf(text, size, "%s %.0f%%", with_bar ? bar : "", 100 * share);
  } else if (event->done) {
    snprintf(text, size, " %s", cli_count(event->done).text);
  }
}

static void show_progress(cli_console *console, const gpart_event *event) {
  const double time = now();
  if (time - console->last_shown < (console->terminal ? terminal_period : log_period))
    return;
  console->last_shown = time;
  char amount[80];
  describe_amount(event, console->terminal, amount, sizeof amount);
  const cli_figure elapsed = cli_seconds(time - console->started);
  if (console->terminal)
    fprintf(stderr, "\r%-12.24s %s  %s\033[K", event->text, amount, elapsed.text);
  else
    fprintf(stderr, "gpart: %s%s after %s\n", event->text, amount, elapsed.text);
  console->line_drawn = console->terminal;
}

static int on_event(void *user, const gpart_event *event) {
  cli_console *console = user;
  if (event->kind == GPART_EVENT_WARNING)
    cli_console_say(console, "warning: ", event->text);
  else if (event->kind == GPART_EVENT_PROGRESS && console->progress)
    show_progress(console, event);
  else if ((event->kind == GPART_EVENT_NOTE && !console->quiet) ||
           (event->kind == GPART_EVENT_DETAIL && console->verbose))
    cli_console_say(console, "", event->text);
  return 0;
}

void cli_console_start(cli_job *job) {
  cli_console *console = &job->console;
  const char *term = getenv("TERM");
  const char *output = gpart_options_get(job->options, "output");
  console->quiet = cli_has(job, "quiet");
  console->verbose = cli_has(job, "verbose") && !console->quiet;
  console->terminal = isatty(STDERR_FILENO) && !(term && strcmp(term, "dumb") == 0);
  /* Data on standard output may be going to this terminal, or to a program that draws on it. */
  const bool streaming = job->command->streams && (!output || strcmp(output, "-") == 0);
  console->progress = !console->quiet && !streaming;
  console->started = now();
  console->last_shown = console->terminal ? 0 : console->started;
  gpart_context_set_callback(job->context, on_event, console);
}
