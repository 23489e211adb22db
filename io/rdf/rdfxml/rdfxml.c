/* RDF/XML, through raptor2. */
#include "io/rdf/rdfxml/rdfxml.h"

#ifdef GPART_RAPTOR_SONAME

#include "host/model/spelling.h"
#include "host/model/utf8.h"
#include "host/runtime/library.h"
#include "io/rdf/rdfxml/prolog.h"
#include "io/rdf/statements/skip.h"

#include <inttypes.h>
#include <raptor2.h>
#include <stdlib.h>

enum { BLOCK_BYTES = 1 << 16, MAX_WARNINGS = 10 };

// clang-format off
#define SYMBOLS(X)                                                                               \
  X(raptor_new_world_internal) X(raptor_free_world) X(raptor_world_set_flag)                     \
  X(raptor_world_set_log_handler) X(raptor_world_set_generate_bnodeid_handler)                   \
  X(raptor_new_parser) X(raptor_free_parser) X(raptor_parser_set_option)                         \
  X(raptor_parser_set_statement_handler) X(raptor_parser_parse_start)                            \
  X(raptor_parser_parse_chunk) X(raptor_parser_get_locator)                                      \
  X(raptor_new_uri_from_counted_string) X(raptor_free_uri) X(raptor_uri_as_counted_string)
// clang-format on
#define MEMBER(name) GP_SYMBOL_MEMBER(name);
#define ENTRY(name) GP_SYMBOL(job, name),

typedef struct {
  gp_reader *reader;
  raptor_parser *parser;
  gp_buffer line;   /* the statement, in N-Triples */
  const char *flaw; /* of one of its terms, or NULL */
  uint64_t anonymous, warnings;
  SYMBOLS(MEMBER)
} job;

static int line_of(const job *j, const raptor_locator *place) {
  if ((!place || place->line < 1) && j->parser)
    place = j->raptor_parser_get_locator(j->parser);
  return place && place->line > 0 ? place->line : 1;
}

static void fail(job *j, const raptor_locator *place, const char *cause) {
  const char *hint = gp_encoding_hint(cause);
  if (j->reader->skip_invalid && !hint[0])
    hint = "; in RDF/XML, --skip-invalid leaves out only triples with a bad IRI or language tag";
  else if (cause == j->flaw && !hint[0])
    hint = "; --skip-invalid leaves out such triples";
  gp_fail(j->reader->ctx, GPART_BAD_INPUT, "%s:%d: %.*s (read as RDF/XML)%s",
          j->reader->document.name, line_of(j, place), (int)strcspn(cause, "\n"), cause, hint);
}

static void on_message(void *user, raptor_log_message *message) {
  job *j = user;
  if (message->level > RAPTOR_LOG_LEVEL_WARN)
    fail(j, message->locator, message->text);
  else if (message->level == RAPTOR_LOG_LEVEL_WARN && j->warnings++ < MAX_WARNINGS)
    gp_warn(j->reader->ctx, "%s:%d: %s", j->reader->document.name, line_of(j, message->locator),
            message->text);
}

/* raptor checks a label after this call, so only a new node gets its whole spelling here. */
static unsigned char *name_blank(void *user, unsigned char *label) {
  job *j = user;
  char *name = NULL;
  if (label)
    return label;
  if (asprintf(&name, "%s%" PRIu64, j->reader->document.anonymous_prefix, ++j->anonymous) >= 0)
    return (unsigned char *)name;
  gp_fail(j->reader->ctx, GPART_NO_RESOURCE, "out of memory for RDF/XML");
  return NULL;
}

static gp_text iri_of(job *j, raptor_uri *uri) {
  size_t length = 0;
  const char *bytes = (const char *)j->raptor_uri_as_counted_string(uri, &length);
  for (size_t i = 0; i < length; i++)
    if (gp_is_ascii(bytes[i]) && !gp_plain_in_iri((unsigned char)bytes[i]))
      j->flaw = "an IRI holds a space or another character that must be written with %";
  return (gp_text){bytes, length};
}

static bool is_language(gp_text tag) {
  bool first = true;
  for (size_t i = 0; i < tag.length; i++) {
    const char c = tag.bytes[i];
    if (c == '-' && i > 0 && i + 1 < tag.length && tag.bytes[i - 1] != '-')
      first = false;
    else if (!(first ? gp_is_letter(c) : gp_is_alphanumeric(c)))
      return false;
  }
  return true;
}

static bool spell_literal(job *j, const raptor_term_literal_value *literal) {
  const gp_text tag = gp_text_of(literal->language ? (const char *)literal->language : "");
  const bool valid =
      gp_spell_string(&j->line, (gp_text){(const char *)literal->string, literal->string_len});
  if (literal->datatype)
    return gp_spell_datatype(&j->line, iri_of(j, literal->datatype)) && valid;
  if (!is_language(tag))
    j->flaw = "xml:lang holds no language tag, such as en-GB";
  if (tag.length > 0)
    gp_spell_language(&j->line, tag);
  return valid;
}

static void spell_blank(job *j, const char *label) {
  const gp_document *d = &j->reader->document;
  const bool dotted = label[0] && label[strlen(label) - 1] == '.'; /* invalid in N-Triples */
  if (strncmp(label, "_:", 2) != 0)
    gp_buffer_add_string(&j->line, dotted ? d->anonymous_prefix : d->label_prefix);
  gp_buffer_add_string(&j->line, label);
  gp_buffer_add_string(&j->line, dotted ? "_" : "");
}

/* Returns where the next term will start in the line. */
static size_t spell_term(job *j, const raptor_term *term) {
  bool valid = true;
  if (term->type == RAPTOR_TERM_TYPE_URI)
    valid = gp_spell_iri(&j->line, iri_of(j, term->value.uri));
  else if (term->type == RAPTOR_TERM_TYPE_LITERAL)
    valid = spell_literal(j, &term->value.literal);
  else
    spell_blank(j, (const char *)term->value.blank.string);
  if (!valid)
    fail(j, NULL, "invalid UTF-8");
  gp_buffer_add(&j->line, " ", 1);
  return j->line.length;
}

static uint32_t add_term(job *j, size_t start, size_t next) {
  return gp_term_set_add(&j->reader->batches->terms,
                         (gp_text){j->line.bytes + start, next - 1 - start});
}

static void reject(job *j) {
  gp_reader *r = j->reader;
  gp_buffer_add_string(&j->line, ".");
  if (!r->skip_invalid)
    fail(j, NULL, j->flaw);
  else if (gp_reader_keeps(r, gp_source_file(r->source)->position))
    gp_skip_keep(r, (uint64_t)line_of(j, NULL), j->flaw, gp_buffer_text(&j->line));
}

static void on_statement(void *user, raptor_statement *statement) {
  job *j = user;
  if (!statement->subject || !statement->predicate || !statement->object)
    fail(j, NULL, "the statement lacks a term");
  if (gp_status(j->reader->ctx))
    return;
  j->line.length = 0;
  j->flaw = NULL;
  const size_t predicate = spell_term(j, statement->subject);
  const size_t object = spell_term(j, statement->predicate);
  const size_t end = spell_term(j, statement->object);
  if (j->flaw)
    reject(j);
  if (j->flaw || gp_status(j->reader->ctx))
    return;
  gp_quad quad = {.graph = GP_NONE};
  quad.subject = add_term(j, 0, predicate);
  quad.predicate = add_term(j, predicate, object);
  quad.object = add_term(j, object, end);
  gp_batch_add(j->reader->batches, quad);
}

static void parse(job *j, char *block) {
  gp_reader *r = j->reader;
  for (bool first = true, last = false; !last && !gp_status(r->ctx); first = false) {
    const size_t count = gp_source_read(r->source, block, BLOCK_BYTES);
    last = count < BLOCK_BYTES;
    if (last && gp_source_failure(r->source))
      return;
    if (first) { /* the text is UTF-8 by now, whatever it declares */
      const gp_text declared = gp_xml_encoding_attribute((gp_text){block, count});
      memset(block + (declared.bytes - block), ' ', declared.length);
    }
    gp_batch_clear(r->batches);
    if (j->raptor_parser_parse_chunk(j->parser, (unsigned char *)block, count, 0) ||
        (last && j->raptor_parser_parse_chunk(j->parser, NULL, 0, 1)))
      fail(j, NULL, "invalid syntax");
    if (!gp_status(r->ctx))
      gp_reader_add(r, r->batches);
  }
}

static void parse_in(job *j, raptor_world *world, char *block) {
  const gp_text address = j->reader->document.base;
  j->raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_WWW_SKIP_INIT_FINISH, 1);
  j->raptor_world_set_flag(world, RAPTOR_WORLD_FLAG_URI_INTERNING, 0);
  j->raptor_world_set_log_handler(world, j, on_message);
  j->raptor_world_set_generate_bnodeid_handler(world, j, name_blank);
  j->parser = j->raptor_new_parser(world, "rdfxml");
  raptor_uri *base = j->raptor_new_uri_from_counted_string(
      world, (const unsigned char *)address.bytes, address.length);
  if (j->parser && base) {
    j->raptor_parser_set_option(j->parser, RAPTOR_OPTION_NO_NET, NULL, 1);
    j->raptor_parser_set_option(j->parser, RAPTOR_OPTION_NO_FILE, NULL, 1);
    j->raptor_parser_set_option(j->parser, RAPTOR_OPTION_LOAD_EXTERNAL_ENTITIES, NULL, 0);
    j->raptor_parser_set_statement_handler(j->parser, j, on_statement);
  }
  if (j->parser && base && j->raptor_parser_parse_start(j->parser, base) == 0)
    parse(j, block);
  else
    gp_fail(j->reader->ctx, GPART_NO_RESOURCE, "cannot start raptor2's RDF/XML parser");
  j->raptor_free_parser(j->parser);
  j->parser = NULL;
  j->raptor_free_uri(base);
}

/* Freeing a raptor world cleans up libxml2 for the whole process, under any other parser. */
static pthread_mutex_t one_world = PTHREAD_MUTEX_INITIALIZER;

gpart_status gp_read_xml(gp_reader *reader) {
  static const gp_symbol symbols[] = {SYMBOLS(ENTRY)};
  static const gp_library library = {GPART_RAPTOR_SONAME, "to read RDF/XML", symbols,
                                     sizeof symbols / sizeof *symbols};
  gpart_context *ctx = reader->ctx;
  job j = {.reader = reader, .line.ctx = ctx};
  if (gp_xml_check_prolog(reader) || gp_library_load(ctx, &library, &j))
    return gp_status(ctx);
  char *block = gp_alloc(ctx, BLOCK_BYTES, 1);
  pthread_mutex_lock(&one_world);
  raptor_world *world = block ? j.raptor_new_world_internal(RAPTOR_VERSION) : NULL;
  if (world) {
    parse_in(&j, world, block);
    j.raptor_free_world(world);
  } else {
    gp_fail(ctx, GPART_NO_RESOURCE, "out of memory for RDF/XML");
  }
  pthread_mutex_unlock(&one_world);
  gp_free(ctx, block);
  gp_buffer_free(&j.line);
  return gp_status(ctx);
}

#else

gpart_status gp_read_xml(gp_reader *reader) {
  return gp_fail(reader->ctx, GPART_BAD_INPUT,
                 "%s: this is RDF/XML, and gpart was built without raptor2; build it with "
                 "-DGPART_RAPTOR=ON, or convert the file with rapper -o ntriples",
                 reader->document.name);
}

#endif
