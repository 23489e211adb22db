/* What the XML parser found in one block of text, recorded so that another thread can go through
 * it. Each event is a gp_xml_event and then its strings, each of which follows its length. */
#ifndef GPART_IO_RDF_RDFXML_EVENTS_H
#define GPART_IO_RDF_RDFXML_EVENTS_H

#include "io/rdf/statements/batch.h"

typedef enum {
  GP_XML_ADDRESS,     /* of the document that follows */
  GP_XML_START,       /* the name, and the name and value of each attribute */
  GP_XML_END,         /* no strings */
  GP_XML_TEXT,        /* a piece of it */
  GP_XML_COMMENT,     /* its text */
  GP_XML_INSTRUCTION, /* the target and the data */
} gp_xml_event_kind;

typedef struct {
  gp_xml_event_kind kind;
  uint32_t strings;
  uint64_t line; /* of a start tag, or where a text is first not white space; otherwise 0 */
} gp_xml_event;

typedef struct {
  gp_buffer records;
  gp_problem problem; /* the error that follows the events, if any */
  char padding[64];   /* one thread fills its neighbour while another reads this */
} gp_xml_events;

static inline gp_xml_event gp_xml_take_event(gp_text *records) {
  gp_xml_event event;
  memcpy(&event, records->bytes, sizeof event);
  *records = gp_text_after(*records, sizeof event);
  return event;
}

static inline gp_text gp_xml_take_string(gp_text *records) {
  gp_text string = {.bytes = records->bytes + sizeof string.length};
  memcpy(&string.length, records->bytes, sizeof string.length);
  *records = gp_text_after(*records, sizeof string.length + string.length);
  return string;
}

static inline bool gp_xml_put_string(gp_buffer *records, gp_text string) {
  return gp_buffer_add(records, (const char *)&string.length, sizeof string.length) &&
         gp_buffer_add(records, string.bytes, string.length);
}

/* Moves past the strings of an event, and returns them. */
static inline gp_text gp_xml_take_strings(gp_text *records, gp_xml_event event) {
  const char *start = records->bytes;
  for (uint32_t i = 0; i < event.strings; i++)
    gp_xml_take_string(records);
  return (gp_text){start, (size_t)(records->bytes - start)};
}

/* Appends events, as if they were found so many lines further down. */
static inline void gp_xml_put_shifted(gp_buffer *records, gp_text more, uint64_t lines) {
  if (!gp_buffer_add(records, more.bytes, more.length))
    return;
  while (more.length > 0) {
    char *copy = records->bytes + records->length - more.length;
    gp_xml_event event = gp_xml_take_event(&more);
    event.line += event.line ? lines : 0;
    memcpy(copy, &event, sizeof event);
    gp_xml_take_strings(&more, event);
  }
}

static inline bool gp_xml_is_space(char c) {
  return c == ' ' || c == '\n' || c == '\t' || c == '\r';
}

static inline gp_text gp_xml_trimmed(gp_text text) {
  while (text.length > 0 && gp_xml_is_space(text.bytes[0]))
    text = gp_text_after(text, 1);
  while (text.length > 0 && gp_xml_is_space(text.bytes[text.length - 1]))
    text.length--;
  return text;
}

static inline bool gp_xml_is(gp_text text, const char *word) {
  return gp_text_equal(text, gp_text_of(word));
}

/* The arguments of %.*s, for as much of a text as a message can take. */
#define GP_XML_SHOWN(text) (int)gp_xml_shown_length(text), (text).bytes

static inline size_t gp_xml_shown_length(gp_text text) {
  enum { MOST = 60 };
  size_t length = text.length < MOST ? text.length : MOST;
  while (length > 0 && length < text.length && (text.bytes[length] & 0xC0) == 0x80)
    length--;
  return length;
}

#endif
