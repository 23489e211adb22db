#include "io/rdf/codecs/tasks.h"

#include <signal.h>

enum {
  PIECE_BITS = 8 * GP_PIECE_BYTES,
  MAX_WORKERS = 256,
  GUESSES_PER_WORKER = 2,
  /* Input is read so far ahead, and further for each guess that it has given. */
  FIRST_PIECES = (8 << 20) / GP_PIECE_BYTES,
  PIECES_PER_GUESS = (2 << 20) / GP_PIECE_BYTES,
  MAX_PIECES = (256 << 20) / GP_PIECE_BYTES,
  /* The output that may wait: of the head, and of all the tasks if a guess is to go on. */
  HEAD_BYTES_PER_WORKER = 1 << 20,
  BYTES_PER_WORKER = 32 << 20,
  MAX_BYTES = 1 << 30,
};

typedef struct task {
  struct task *next;
  gp_unit unit;
  uint64_t offset; /* of the next byte of input */
  uint64_t written;
  gp_outcome outcome;
  void *decoder; /* while it is under way */
  gp_slab *first, *last;
  size_t slab_count;
  bool running; /* then `unit`, `written` and `decoder` belong to the thread that runs it */
} task;

struct gp_tasks {
  gpart_context *ctx;
  const gp_framing *framing;
  const gp_codec *codec;
  size_t max_workers, max_guesses, max_slabs, max_head_slabs;

  /* The reader's own. */
  pthread_t workers[MAX_WORKERS];
  size_t worker_count, guess_count;
  uint64_t guessed; /* the bit from which to look on */
  gp_slab *lent;

  pthread_mutex_t lock; /* guards what follows, but the reader may look at the pieces without it */
  pthread_cond_t work, progress;
  bool closing;
  task *head, *guesses; /* in the order of the input */
  size_t slab_count;    /* in the tasks */
  gp_slab *spare_slabs;
  void *spare_decoders[GUESSES_PER_WORKER * MAX_WORKERS + 1];
  size_t spare_decoder_count;
  uint64_t first_piece, end_piece;
  size_t ring_size;
  gp_piece *ring[];
};

static size_t least(size_t a, size_t b) {
  return a < b ? a : b;
}

static gp_piece *piece_at(const gp_tasks *t, uint64_t offset) {
  const uint64_t index = offset / GP_PIECE_BYTES;
  GP_ASSERT(index >= t->first_piece);
  return index < t->end_piece ? t->ring[index % t->ring_size] : NULL;
}

static void free_decoder(const gp_tasks *t, void *decoder) {
  t->codec->release(decoder);
  gp_free(t->ctx, decoder);
}

/* After a long unit, a decoder may hold a large window, and is not kept. */
static void return_decoder(gp_tasks *t, task *k) {
  if (k->decoder && k->written > BYTES_PER_WORKER)
    free_decoder(t, k->decoder);
  else if (k->decoder)
    t->spare_decoders[t->spare_decoder_count++] = k->decoder;
  k->decoder = NULL;
}

static void return_slab(gp_tasks *t, gp_slab *slab) {
  slab->next = t->spare_slabs;
  t->spare_slabs = slab;
}

static void push_slab(gp_tasks *t, task *k, gp_slab *slab) {
  slab->next = NULL;
  *(k->first ? &k->last->next : &k->first) = slab;
  k->last = slab;
  k->slab_count++;
  t->slab_count++;
}

static gp_slab *pop_slab(gp_tasks *t, task *k) {
  gp_slab *slab = k->first;
  k->first = slab->next;
  k->slab_count--;
  t->slab_count--;
  return slab;
}

/* Decodes until the slab is full, the piece is used up, or the task ends. A run goes on to the next
 * unit within its first piece, so that the next run starts at the first unit of a later one. */
static gp_outcome decode(const gp_codec *codec, task *k, bool first_piece, gp_codec_buffers *b) {
  for (;;) {
    const size_t unread = b->input.length, length = b->length;
    const gp_outcome outcome = codec->step(k->decoder, &k->unit, b);
    const bool moved = b->input.length < unread || b->length > length;
    if (outcome.status == GP_CODEC_END && codec->runs && first_piece &&
        codec->recognises(b->input)) {
      if (!codec->begin(k->decoder, &k->unit))
        return gp_outcome_of(GP_CODEC_NO_MEMORY);
    } else if (outcome.status != GP_CODEC_MORE || !moved) {
      return outcome;
    }
    if (b->input.length == 0 || b->length == b->capacity)
      return gp_outcome_of(GP_CODEC_MORE);
  }
}

static bool start_decoder(const gp_tasks *t, task *k) {
  if (!k->decoder)
    k->decoder = gp_alloc_zeroed(t->ctx, 1, t->codec->decoder_size);
  return k->decoder && t->codec->begin(k->decoder, &k->unit);
}

/* Fills a slab, without the lock. */
static gp_outcome fill(const gp_tasks *t, task *k, const gp_piece *piece, gp_slab *slab,
                       uint64_t *offset) {
  const gp_text input =
      gp_text_after((gp_text){piece->bytes, piece->length}, *offset % GP_PIECE_BYTES);
  gp_codec_buffers b = {.input = input, .output = slab->bytes, .capacity = t->codec->slab_bytes};
  const bool first_piece = *offset / GP_PIECE_BYTES == k->unit.begin / PIECE_BITS;
  const gp_outcome outcome = decode(t->codec, k, first_piece, &b);
  *offset += input.length - b.input.length;
  k->written += b.length;
  slab->length = b.length;
  slab->position = piece->position;
  if (outcome.status == GP_CODEC_MORE && b.input.length == input.length && b.length == 0)
    return gp_outcome_of(GP_CODEC_TRUNCATED);
  return outcome;
}

/* Takes a task one slab further. Called with the lock, which it gives up meanwhile. */
static void run(gp_tasks *t, task *k) {
  const gp_piece *piece = piece_at(t, k->offset);
  const bool fresh = !k->decoder;
  if (fresh && t->spare_decoder_count > 0)
    k->decoder = t->spare_decoders[--t->spare_decoder_count];
  gp_slab *slab = t->spare_slabs;
  if (slab)
    t->spare_slabs = slab->next;
  uint64_t offset = k->offset;
  k->running = true;
  pthread_mutex_unlock(&t->lock);

  if (!slab)
    slab = gp_alloc(t->ctx, 1, sizeof *slab + t->codec->slab_bytes);
  const bool ready = (!fresh || start_decoder(t, k)) && slab;
  const gp_outcome outcome =
      ready ? fill(t, k, piece, slab, &offset) : gp_outcome_of(GP_CODEC_NO_MEMORY);

  pthread_mutex_lock(&t->lock);
  k->running = false;
  k->offset = offset;
  k->outcome = outcome;
  if (ready && slab->length > 0)
    push_slab(t, k, slab);
  else if (slab)
    return_slab(t, slab);
  if (outcome.status != GP_CODEC_MORE)
    return_decoder(t, k);
}

static bool can_run(const gp_tasks *t, const task *k) {
  return !k->running && k->outcome.status == GP_CODEC_MORE && piece_at(t, k->offset);
}

static task *most_urgent(const gp_tasks *t) {
  if (t->head && t->head->slab_count < t->max_head_slabs && can_run(t, t->head))
    return t->head;
  for (task *k = t->guesses; k && t->slab_count < t->max_slabs; k = k->next)
    if (can_run(t, k))
      return k;
  return NULL;
}

/* A worker that finds a task wakes the next one, so one signal is enough for any number. */
static void *work(void *argument) {
  gp_tasks *t = argument;
  pthread_mutex_lock(&t->lock);
  while (!t->closing) {
    task *k = most_urgent(t);
    if (!k) {
      pthread_cond_wait(&t->work, &t->lock);
      continue;
    }
    pthread_cond_signal(&t->work);
    run(t, k);
    pthread_cond_signal(&t->progress);
  }
  pthread_mutex_unlock(&t->lock);
  return NULL;
}

static void unlock_and_wake(gp_tasks *t) {
  const bool wanted = t->worker_count > 0 && most_urgent(t);
  pthread_mutex_unlock(&t->lock);
  if (wanted)
    pthread_cond_signal(&t->work);
}

/* Workers block signals, which must interrupt the thread that waits for input. If the system
 * refuses a thread, the reader does the work itself. */
static void start_workers(gp_tasks *t) {
  while (t->worker_count < least(t->max_workers, 1 + t->guess_count)) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    if (pthread_create(&t->workers[t->worker_count], NULL, work, t) == 0)
      t->worker_count++;
    else
      t->max_workers = t->worker_count;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
  }
}

static task *new_task(const gp_tasks *t, uint64_t begin) {
  task *k = gp_alloc(t->ctx, 1, sizeof *k);
  if (k)
    *k = (task){.unit = {.framing = t->framing, .begin = begin, .variant = t->framing->variant},
                .offset = begin / 8};
  return k;
}

static void free_task(gp_tasks *t, task *k) {
  GP_ASSERT(!k->running);
  while (k->first)
    return_slab(t, pop_slab(t, k));
  return_decoder(t, k);
  gp_free(t->ctx, k);
}

static task *pop_guess(gp_tasks *t) {
  task *k = t->guesses;
  t->guesses = k->next;
  t->guess_count--;
  return k;
}

static void drop_guesses_before(gp_tasks *t, uint64_t bit) {
  while (t->guesses && t->guesses->unit.begin < bit) {
    task *k = pop_guess(t);
    while (k->running)
      pthread_cond_wait(&t->progress, &t->lock);
    free_task(t, k);
  }
  t->guessed = t->guessed < bit ? bit : t->guessed;
}

/* One piece stays behind `offset`, as a decoder or the framing may have read a few bytes too far.
 */
static void give_up_input(gp_tasks *t, uint64_t offset) {
  while (t->first_piece + 1 < offset / GP_PIECE_BYTES) {
    drop_guesses_before(t, (t->first_piece + 1) * PIECE_BITS);
    gp_free(t->ctx, t->ring[t->first_piece++ % t->ring_size]);
  }
}

static bool add_guess(gp_tasks *t, uint64_t begin) {
  task *k = new_task(t, begin);
  if (!k)
    return false;
  pthread_mutex_lock(&t->lock);
  task **end = &t->guesses;
  while (*end)
    end = &(*end)->next;
  *end = k;
  t->guess_count++;
  unlock_and_wake(t);
  return true;
}

/* Where the guess after one at `bit` may be. Of runs there is one in a piece. */
static uint64_t after_start(const gp_tasks *t, uint64_t bit) {
  return t->codec->runs ? (bit / PIECE_BITS + 1) * PIECE_BITS : bit + 1;
}

bool gp_tasks_look_ahead(gp_tasks *t) {
  while (t->guess_count < t->max_guesses && piece_at(t, t->guessed / 8)) {
    const gp_piece *piece = piece_at(t, t->guessed / 8);
    const uint64_t base = t->guessed - t->guessed % PIECE_BITS;
    const size_t found = t->codec->guess((gp_text){piece->bytes, piece->length}, t->guessed - base);
    t->guessed = found == GP_NO_GUESS ? base + PIECE_BITS : after_start(t, base + found);
    if (found != GP_NO_GUESS && !add_guess(t, base + found))
      return false;
  }
  start_workers(t);
  return t->guess_count < t->max_guesses &&
         t->end_piece - t->first_piece <
             least(t->ring_size, FIRST_PIECES + PIECES_PER_GUESS * t->guess_count);
}

void gp_tasks_supply(gp_tasks *t, gp_piece *piece) {
  pthread_mutex_lock(&t->lock);
  GP_ASSERT(t->end_piece - t->first_piece < t->ring_size);
  t->ring[t->end_piece++ % t->ring_size] = piece;
  unlock_and_wake(t);
}

const gp_piece *gp_tasks_seek(gp_tasks *t, uint64_t offset) {
  pthread_mutex_lock(&t->lock);
  give_up_input(t, offset);
  pthread_mutex_unlock(&t->lock);
  return piece_at(t, offset);
}

bool gp_tasks_begin(gp_tasks *t) {
  const uint64_t at = t->framing->at;
  pthread_mutex_lock(&t->lock);
  GP_ASSERT(!t->head);
  drop_guesses_before(t, at);
  const task *k = t->guesses;
  const bool guessed = k && k->unit.begin == at && k->unit.variant == t->framing->variant;
  t->head = guessed ? pop_guess(t) : new_task(t, at);
  drop_guesses_before(t, after_start(t, at));
  const bool begun = t->head != NULL;
  unlock_and_wake(t);
  return begun;
}

gp_taken gp_tasks_take(gp_tasks *t) {
  pthread_mutex_lock(&t->lock);
  task *k = t->head;
  if (t->lent)
    return_slab(t, t->lent);
  while (!k->first && (k->running || can_run(t, k)))
    if (k->running)
      pthread_cond_wait(&t->progress, &t->lock);
    else
      run(t, k);
  t->lent = k->first ? pop_slab(t, k) : NULL;
  gp_taken taken = {.slab = t->lent, .outcome = k->outcome};
  const uint64_t offset = k->offset;
  if (!taken.slab && k->outcome.status == GP_CODEC_END) {
    taken.unit = k->unit;
    taken.end = 8 * offset - k->unit.unused_bits;
    t->head = NULL;
    free_task(t, k);
  }
  give_up_input(t, offset);
  unlock_and_wake(t);
  return taken;
}

gp_tasks *gp_tasks_new(const gp_framing *framing) {
  gpart_context *ctx = framing->ctx;
  const size_t workers = ctx->threads > 1 ? least((size_t)ctx->threads, MAX_WORKERS) : 0;
  const size_t guesses = GUESSES_PER_WORKER * workers, slab_bytes = framing->codec->slab_bytes;
  const size_t ring_size = least(FIRST_PIECES + PIECES_PER_GUESS * guesses, MAX_PIECES);
  gp_tasks *t = gp_alloc(ctx, 1, sizeof *t + ring_size * sizeof(gp_piece *));
  if (!t)
    return NULL;
  *t = (gp_tasks){.ctx = ctx,
                  .framing = framing,
                  .codec = framing->codec,
                  .max_workers = workers,
                  .max_guesses = guesses,
                  .max_slabs = least(workers * BYTES_PER_WORKER, MAX_BYTES) / slab_bytes,
                  .max_head_slabs = 1 + workers * HEAD_BYTES_PER_WORKER / slab_bytes,
                  .ring_size = ring_size};
  pthread_mutex_init(&t->lock, NULL);
  pthread_cond_init(&t->work, NULL);
  pthread_cond_init(&t->progress, NULL);
  return t;
}

void gp_tasks_free(gp_tasks *t) {
  if (!t)
    return;
  pthread_mutex_lock(&t->lock);
  t->closing = true;
  pthread_cond_broadcast(&t->work);
  pthread_mutex_unlock(&t->lock);
  for (size_t i = 0; i < t->worker_count; i++)
    pthread_join(t->workers[i], NULL);
  if (t->head)
    free_task(t, t->head);
  while (t->guesses)
    free_task(t, pop_guess(t));
  gp_free(t->ctx, t->lent);
  for (gp_slab *slab; (slab = t->spare_slabs); gp_free(t->ctx, slab))
    t->spare_slabs = slab->next;
  while (t->spare_decoder_count > 0)
    free_decoder(t, t->spare_decoders[--t->spare_decoder_count]);
  while (t->first_piece < t->end_piece)
    gp_free(t->ctx, t->ring[t->first_piece++ % t->ring_size]);
  pthread_cond_destroy(&t->work);
  pthread_cond_destroy(&t->progress);
  pthread_mutex_destroy(&t->lock);
  gp_free(t->ctx, t);
}
