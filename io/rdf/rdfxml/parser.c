#include "io/rdf/rdfxml/parser.h"

#ifdef GPART_EXPAT_SONAME

#include "host/model/utf8.h"
#include "host/runtime/library.h"
#include "io/rdf/rdfxml/entities.h"
#include "io/rdf/source/limits.h"

#include <expat.h>
#include <strings.h>

enum { MAX_DEPTH = 100000, MAX_TAG_BYTES = 16 << 20, FIRST_SLICE_BYTES = 2048, NAME_BYTES = 64 };
/* Each piece is parsed after a copy of the prolog, which a long one does not repay. */
enum { MAX_PROLOG_BYTES = 1 << 15 };

// clang-format off
#define SYMBOLS(X)                                                                                 \
  X(XML_ParserCreate) X(XML_ParserReset) X(XML_ParserFree) X(XML_Parse) X(XML_StopParser)          \
  X(XML_SetUserData) X(XML_SetElementHandler) X(XML_SetCharacterDataHandler)                       \
  X(XML_SetCommentHandler) X(XML_SetProcessingInstructionHandler) X(XML_SetXmlDeclHandler)         \
  X(XML_SetDoctypeDeclHandler) X(XML_SetEntityDeclHandler) X(XML_SetSkippedEntityHandler)          \
  X(XML_SetNotStandaloneHandler) X(XML_SetDefaultHandlerExpand) X(XML_DefaultCurrent)              \
  X(XML_GetCurrentLineNumber) X(XML_GetCurrentByteIndex) X(XML_GetCurrentByteCount)                \
  X(XML_GetErrorCode) X(XML_ErrorString) X(XML_SetCdataSectionHandler) X(XML_GetInputContext)
// clang-format on
#define MEMBER(name) GP_SYMBOL_MEMBER(name);
#define ENTRY(name) GP_SYMBOL(gp_xml_parser, name),

typedef struct {
  uint64_t first_line, bytes; /* those given to expat */
  uint64_t end;               /* the byte at which it stopped, or 0 */
  size_t depth, greatest_depth;
  bool stops, in_cdata, has_external_dtd;
  bool announced; /* by an XML or DOCTYPE declaration, so that a root must follow */
} document;

struct gp_xml_parser {
  gpart_context *ctx;
  XML_Parser expat;
  gp_xml_events *events;
  size_t open_text; /* where the last event ends its header, if it is text; or 0 */
  bool halted, used, had_root;
  document document;
  gp_xml_entities entities;
  gp_buffer prolog;          /* all before the first root, which declares what a piece may use */
  bool has_prolog;           /* the whole of it */
  char encoding[NAME_BYTES]; /* that the first document declares */
  SYMBOLS(MEMBER)
  /* NOLINTNEXTLINE(readability-identifier-naming): since expat 2.6, so not in every header */
  XML_Bool (*XML_SetReparseDeferralEnabled)(XML_Parser, XML_Bool);
};

static const char undeclared[] = "an entity that the file does not declare; no DTD is read from "
                                 "outside, so write the entity's text in its place";

uint64_t gp_xml_parser_line(const gp_xml_parser *parser) {
  return parser->document.first_line + parser->XML_GetCurrentLineNumber(parser->expat) - 1;
}

/* expat may still call a handler or two after this. */
static void halt(gp_xml_parser *p) {
  p->halted = true;
  p->XML_StopParser(p->expat, XML_FALSE);
}

static void refuse(gp_xml_parser *p, const char *cause) {
  if (!cause || p->halted)
    return;
  p->events->problem.line = gp_xml_parser_line(p);
  snprintf(p->events->problem.cause, GP_CAUSE_BYTES, "%s", cause);
  halt(p);
}

static void stop_here(gp_xml_parser *p) {
  if (!p->document.stops || p->halted)
    return;
  p->document.end =
      (uint64_t)(p->XML_GetCurrentByteIndex(p->expat) + p->XML_GetCurrentByteCount(p->expat));
  p->XML_StopParser(p->expat, XML_TRUE);
}

static void check_room(gp_xml_parser *p, bool added) {
  if (!added)
    halt(p);
  else if (p->events->records.length > GP_MAX_LINE_BYTES)
    refuse(p, "entities expand to too much text; write their text in their place");
}

static void put_event(gp_xml_parser *p, gp_xml_event event) {
  p->open_text = 0;
  if (!p->halted)
    check_room(p, gp_buffer_add(&p->events->records, (const char *)&event, sizeof event));
}

static void put_string(gp_xml_parser *p, const char *string) {
  if (!p->halted && !gp_xml_put_string(&p->events->records, gp_text_of(string)))
    halt(p);
}

static void on_raw_tag(void *user, const char *bytes, int length) {
  gp_xml_parser *p = user;
  if (gp_xml_entities_lack(&p->entities, (gp_text){bytes, (size_t)length}))
    refuse(p, undeclared);
}

/* Where a DTD might declare it, expat drops an unknown entity from an attribute without a word. */
static void check_raw_tag(gp_xml_parser *p) {
  p->XML_SetDefaultHandlerExpand(p->expat, on_raw_tag);
  p->XML_DefaultCurrent(p->expat);
  p->XML_SetDefaultHandlerExpand(p->expat, NULL);
}

/* An event that would be too much is taken back, so that all that are recorded are whole. */
static void put_whole(gp_xml_parser *p, gp_xml_event event, const char *first, const char **rest) {
  const size_t start = p->events->records.length;
  put_event(p, event);
  for (uint32_t i = 0; i < event.strings; i++)
    put_string(p, i == 0 ? first : rest[i - 1]);
  if (p->halted)
    p->events->records.length = start;
}

static void close_prolog(gp_xml_parser *p) {
  const size_t length = (size_t)p->XML_GetCurrentByteIndex(p->expat);
  p->has_prolog = length <= p->prolog.length;
  if (p->has_prolog)
    p->prolog.length = length;
}

static bool in_first_prolog(const gp_xml_parser *p) {
  return p->document.depth == 0 && !p->had_root;
}

static void on_start(void *user, const char *name, const char **attributes) {
  gp_xml_parser *p = user;
  if (in_first_prolog(p))
    close_prolog(p);
  if (p->document.depth == p->document.greatest_depth)
    p->document.greatest_depth++;
  if (++p->document.depth > MAX_DEPTH)
    refuse(p, "elements nest more than 100,000 deep");
  if (p->document.has_external_dtd)
    check_raw_tag(p);
  gp_xml_event event = {.kind = GP_XML_START, .strings = 1, .line = gp_xml_parser_line(p)};
  while (attributes[event.strings - 1])
    event.strings += 2;
  put_whole(p, event, name, attributes);
}

static void on_end(void *user, const char *name) {
  (void)name;
  gp_xml_parser *p = user;
  put_event(p, (gp_xml_event){.kind = GP_XML_END});
  if (--p->document.depth > 0)
    return;
  p->had_root = true;
  stop_here(p);
}

/* expat gives text line by line. The pieces make one event. */
static void on_text(void *user, const char *bytes, int count) {
  gp_xml_parser *p = user;
  gp_buffer *records = &p->events->records;
  if (!p->open_text) {
    put_whole(p, (gp_xml_event){.kind = GP_XML_TEXT, .strings = 1}, "", NULL);
    p->open_text = records->length - sizeof(size_t);
  }
  if (p->halted)
    return;
  check_room(p, gp_buffer_add(records, bytes, (size_t)count));
  const size_t length = records->length - p->open_text - sizeof length;
  memcpy(records->bytes + p->open_text, &length, sizeof length);
  gp_xml_event event;
  char *header = records->bytes + p->open_text - sizeof event;
  memcpy(&event, header, sizeof event);
  if (event.line == 0 && gp_xml_trimmed((gp_text){bytes, (size_t)count}).length > 0) {
    event.line = gp_xml_parser_line(p);
    memcpy(header, &event, sizeof event);
  }
}

static void on_cdata_edge(void *user) {
  gp_xml_parser *p = user;
  p->document.in_cdata = !p->document.in_cdata;
}

static void put_aside(gp_xml_parser *p, gp_xml_event event, const char *first, const char *second) {
  if (p->document.depth > 0)
    put_whole(p, event, first, &second);
  else if (p->had_root && !p->document.announced)
    stop_here(p);
}

static void on_comment(void *user, const char *text) {
  put_aside(user, (gp_xml_event){.kind = GP_XML_COMMENT, .strings = 1}, text, NULL);
}

static void on_instruction(void *user, const char *target, const char *data) {
  put_aside(user, (gp_xml_event){.kind = GP_XML_INSTRUCTION, .strings = 2}, target, data);
}

/* The whole file was decoded as its start declares. */
static void on_declaration(void *user, const char *version, const char *encoding, int standalone) {
  (void)version, (void)standalone;
  gp_xml_parser *p = user;
  p->document.announced = true;
  encoding = encoding ? encoding : "UTF-8";
  if (!p->had_root)
    snprintf(p->encoding, sizeof p->encoding, "%s", encoding);
  else if (strncasecmp(p->encoding, encoding, sizeof p->encoding - 1) != 0)
    refuse(p, "this document declares another encoding than the first; give it a file of its own");
}

static void on_doctype(void *user, const char *name, const char *system, const char *public,
                       int has_subset) {
  (void)name, (void)system, (void)public, (void)has_subset;
  ((gp_xml_parser *)user)->document.announced = true;
}

static void on_doctype_end(void *user) {
  gp_xml_parser *p = user;
  refuse(p, gp_xml_entities_measure(&p->entities));
}

static void on_entity(void *user, const char *name, int is_parameter, const char *value, int length,
                      const char *base, const char *system, const char *public,
                      const char *notation) {
  (void)base, (void)system, (void)public, (void)notation;
  gp_xml_parser *p = user;
  if (is_parameter || !value)
    refuse(p, "an external or parameter entity, which is never read; write its text in its place");
  else
    refuse(p, gp_xml_entities_declare(&p->entities, gp_text_of(name),
                                      (gp_text){value, (size_t)length}));
  if (gp_status(p->ctx))
    halt(p);
}

static void on_skipped_entity(void *user, const char *name, int is_parameter) {
  (void)name, (void)is_parameter;
  refuse(user, undeclared);
}

static int on_external_dtd(void *user) {
  ((gp_xml_parser *)user)->document.has_external_dtd = true;
  return XML_STATUS_OK;
}

void gp_xml_parser_begin(gp_xml_parser *parser, uint64_t line, bool stops) {
  gp_xml_parser *p = parser;
  if (p->used)
    p->XML_ParserReset(p->expat, "UTF-8");
  p->used = true;
  p->document = (document){.first_line = line, .stops = stops};
  gp_xml_entities_free(&p->entities);
  p->XML_SetUserData(p->expat, p);
  p->XML_SetElementHandler(p->expat, on_start, on_end);
  p->XML_SetCharacterDataHandler(p->expat, on_text);
  p->XML_SetCdataSectionHandler(p->expat, on_cdata_edge, on_cdata_edge);
  p->XML_SetCommentHandler(p->expat, on_comment);
  p->XML_SetProcessingInstructionHandler(p->expat, on_instruction);
  p->XML_SetXmlDeclHandler(p->expat, on_declaration);
  p->XML_SetDoctypeDeclHandler(p->expat, on_doctype, on_doctype_end);
  p->XML_SetEntityDeclHandler(p->expat, on_entity);
  p->XML_SetSkippedEntityHandler(p->expat, on_skipped_entity);
  p->XML_SetNotStandaloneHandler(p->expat, on_external_dtd);
  /* A document must end within the slice that holds its last byte. */
  if (p->XML_SetReparseDeferralEnabled)
    p->XML_SetReparseDeferralEnabled(p->expat, XML_FALSE);
}

static const char *explain_token(const gp_xml_parser *p) {
  int at = 0, length = 0;
  const char *bytes = p->XML_GetInputContext(p->expat, &at, &length);
  uint32_t code = ' ';
  if (bytes && at < length && gp_utf8_decode(bytes + at, (size_t)(length - at), &code) == 0)
    return "invalid UTF-8";
  if (code < ' ' && !gp_xml_is_space((char)code))
    return "a control character, which XML does not allow";
  return "a character that XML does not allow here; in text, & is written &amp; and < is &lt;";
}

static void explain(gp_xml_parser *p) {
  const enum XML_Error error = p->XML_GetErrorCode(p->expat);
  if (error == XML_ERROR_NO_MEMORY)
    gp_fail(p->ctx, GPART_NO_RESOURCE, "out of memory for RDF/XML");
  else if (error == XML_ERROR_INVALID_TOKEN)
    refuse(p, explain_token(p));
  else if (error == XML_ERROR_NO_ELEMENTS || error == XML_ERROR_UNCLOSED_TOKEN ||
           error == XML_ERROR_PARTIAL_CHAR || error == XML_ERROR_UNCLOSED_CDATA_SECTION)
    refuse(p, "the file ends before its XML does; it may be cut short");
  else if (error == XML_ERROR_UNDEFINED_ENTITY)
    refuse(p, undeclared);
  else if (error == XML_ERROR_AMPLIFICATION_LIMIT_BREACH)
    refuse(p, "entities expand the file more than 100 times; write their text in their place");
  else
    refuse(p, p->XML_ErrorString(error));
  p->halted = true;
}

/* expat copies all that it is given. The slices start small, since the document may be. */
bool gp_xml_parser_feed(gp_xml_parser *parser, gp_text *text, gp_xml_events *events) {
  gp_xml_parser *p = parser;
  p->events = events;
  p->open_text = 0;
  while (text->length > 0 && !p->halted && !p->document.end) {
    const uint64_t start = p->document.bytes, most = start + FIRST_SLICE_BYTES;
    const size_t length = text->length < most ? text->length : most;
    p->document.bytes += length;
    if (in_first_prolog(p) && p->prolog.length < MAX_PROLOG_BYTES)
      gp_buffer_add(&p->prolog, text->bytes, length);
    if (p->XML_Parse(p->expat, text->bytes, (int)length, XML_FALSE) == XML_STATUS_ERROR)
      explain(p);
    else if ((int64_t)start - p->XML_GetCurrentByteIndex(p->expat) > MAX_TAG_BYTES)
      refuse(p, "a tag or comment is longer than 16 MiB, or is not closed");
    *text = gp_text_after(*text, p->document.end ? p->document.end - start : length);
  }
  return p->halted || p->document.end;
}

void gp_xml_parser_finish(gp_xml_parser *parser, gp_xml_events *events) {
  parser->events = events;
  parser->open_text = 0;
  if (parser->XML_Parse(parser->expat, "", 0, XML_TRUE) == XML_STATUS_ERROR)
    explain(parser);
}

bool gp_xml_parser_takes_pieces(const gp_xml_parser *parser) {
  return parser->has_prolog && !parser->had_root;
}

static void feed_all(gp_xml_parser *p, gp_text text, gp_xml_events *events) {
  gp_xml_parser_feed(p, &text, events);
}

void gp_xml_parse_piece(gp_xml_parser *helper, const gp_xml_parser *owner, gp_xml_piece *piece) {
  gp_xml_events *events = &piece->events;
  helper->halted = helper->had_root = false;
  helper->prolog.length = 0;
  gp_xml_parser_begin(helper, 1, false);
  feed_all(helper, gp_buffer_text(&owner->prolog), events);
  feed_all(helper, gp_text_of("<piece>"), events);
  events->records.length = 0;
  piece->first_line = gp_xml_parser_line(helper);
  feed_all(helper, piece->text, events);
  const bool open = !helper->had_root;
  feed_all(helper, gp_text_of("</piece>"), events);
  piece->well_formed = open && helper->had_root && !helper->halted;
  piece->lines = gp_xml_parser_line(helper) - piece->first_line;
  piece->depth = helper->document.greatest_depth - 1;
  if (piece->well_formed)
    events->records.length -= sizeof(gp_xml_event);
}

static bool is_between_tokens(const gp_xml_parser *p) {
  return !p->halted && !p->had_root && p->document.depth > 0 && !p->document.in_cdata &&
         (uint64_t)p->XML_GetCurrentByteIndex(p->expat) == p->document.bytes;
}

bool gp_xml_parser_take_piece(gp_xml_parser *parser, const gp_xml_piece *piece,
                              gp_xml_events *events) {
  const gp_text records = gp_buffer_text(&piece->events.records);
  if (!piece->well_formed || !is_between_tokens(parser) ||
      parser->document.depth + piece->depth > MAX_DEPTH ||
      events->records.length + records.length > GP_MAX_LINE_BYTES)
    return false;
  const uint64_t shift = gp_xml_parser_line(parser) - piece->first_line;
  parser->document.first_line += piece->lines;
  gp_xml_put_shifted(&events->records, records, shift);
  return true;
}

gp_xml_parser *gp_xml_parser_open(gpart_context *ctx) {
  static const gp_symbol symbols[] = {
      SYMBOLS(ENTRY) GP_OPTIONAL_SYMBOL(gp_xml_parser, XML_SetReparseDeferralEnabled)};
  static const gp_library library = {GPART_EXPAT_SONAME, "to read RDF/XML", symbols,
                                     sizeof symbols / sizeof *symbols};
  gp_xml_parser *p = gp_alloc(ctx, 1, sizeof *p);
  if (!p)
    return NULL;
  *p = (gp_xml_parser){.ctx = ctx,
                       .entities = {.names.text.ctx = ctx, .values.ctx = ctx},
                       .prolog.ctx = ctx,
                       .encoding = "UTF-8"};
  /* The text is UTF-8 by now, whatever it declares. */
  if (gp_library_load(ctx, &library, p) == GPART_OK)
    p->expat = p->XML_ParserCreate("UTF-8");
  if (p->expat)
    return p;
  gp_fail(ctx, GPART_NO_RESOURCE, "out of memory for RDF/XML");
  gp_free(ctx, p);
  return NULL;
}

void gp_xml_parser_close(gp_xml_parser *parser) {
  if (!parser)
    return;
  parser->XML_ParserFree(parser->expat);
  gp_xml_entities_free(&parser->entities);
  gp_buffer_free(&parser->prolog);
  gp_free(parser->ctx, parser);
}

#endif
