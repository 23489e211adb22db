#include "host/runtime/isolate.h"

#include "host/runtime/phase.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

typedef enum { FORKED, RUNNING, DONE } stage;

typedef struct {
  _Atomic stage reached;
  max_align_t result[];
} mailbox;

/* A scheduler signals every process of a job. The child leaves those signals to its parent, and
 * does not outlive it. SIGABRT stays open, as libraries raise it to report their errors. */
static void become_child(pid_t parent) {
  sigset_t blocked;
  sigfillset(&blocked);
  sigdelset(&blocked, SIGABRT);
  sigdelset(&blocked, SIGTSTP);
  pthread_sigmask(SIG_SETMASK, &blocked, NULL);
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
    _exit(1);
  close(STDOUT_FILENO);
  close(STDERR_FILENO);
  /* NOLINTNEXTLINE(cert-msc32-c,cert-msc51-cpp): this only takes the lock; see wait_for() */
  srand(1);
}

/* If another thread was inside rand() at the fork, the child finds that lock held for ever. So one
 * that has not begun by the deadline is killed, and stays FORKED. Returns whether that happened. */
static bool wait_for(gpart_context *ctx, pid_t child, const mailbox *box, double deadline) {
  enum { SHORTEST_NAP = 50000, LONGEST_NAP = 4000000 };
  bool stuck = false;
  for (long nap = SHORTEST_NAP; waitpid(child, NULL, WNOHANG) == 0;
       nap += nap < LONGEST_NAP ? nap / 2 : 0) {
    stuck |= box->reached == FORKED && gp_now() > deadline;
    if (stuck || gp_status(ctx))
      kill(child, SIGKILL);
    nanosleep(&(struct timespec){.tv_nsec = nap}, NULL);
  }
  return stuck;
}

gpart_status gp_call_isolated(gpart_context *ctx, const char *name,
                              void (*call)(const void *input, void *result), const void *input,
                              void *result, size_t bytes) {
  const size_t mapped = sizeof(mailbox) + bytes;
  mailbox *box = mmap(NULL, mapped, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (box == MAP_FAILED)
    return gp_fail_errno(ctx, "cannot make room for the result of %s", name);
  const pid_t parent = getpid();
  bool again = true;
  for (unsigned attempt = 1; again && !gp_status(ctx); attempt++) {
    box->reached = FORKED;
    const pid_t child = fork();
    if (child == 0) {
      become_child(parent);
      box->reached = RUNNING;
      call(input, box->result);
      box->reached = DONE;
      _exit(0);
    }
    if (child < 0)
      gp_fail_errno(ctx, "cannot start a process for %s", name);
    else
      again = wait_for(ctx, child, box, gp_now() + 0.05 * attempt);
  }
  if (box->reached == DONE)
    memcpy(result, box->result, bytes);
  else if (!gp_status(ctx))
    gp_fail(ctx, GPART_NO_RESOURCE, "%s was killed or crashed; it may have run out of memory",
            name);
  munmap(box, mapped);
  return gp_status(ctx);
}
