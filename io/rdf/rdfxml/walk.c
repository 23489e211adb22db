#include "io/rdf/rdfxml/walk.h"

#include "io/rdf/rdfxml/grammar.h"
#include "io/rdf/rdfxml/markup.h"
#include "io/rdf/rdfxml/root.h"
#include "io/rdf/source/limits.h"

#include <inttypes.h>

/* Frame 0 stands for the document, and frame 1 is its root. */
typedef struct {
  gp_xml_element element;
  gp_xml_term name;
  uint64_t line;
  size_t property; /* the innermost frame of one, which may be this; or 0 */
  /* How much there was of each when the element started. */
  size_t stack, bindings, declared, held, transcript;
} frame;

struct gp_xml_walk {
  gp_reader *reader;
  gp_xml_report report;
  gp_xml_terms terms;
  gp_xml_triples triples;
  gp_xml_scope scope, declared; /* the second is within the XML literal that is being written */
  gp_xml_tag tag;
  frame *frames;
  size_t top, capacity;
  gp_buffer text;       /* since the last tag, or the XML literal so far */
  uint64_t text_line;   /* where it is first not white space, or 0 */
  gp_buffer transcript; /* under --skip-invalid, the XML that may yet be left out */
  size_t rejected;      /* the frame that is being left out, or 0 */
  bool doubtful, left_out;
};

static gp_xml_step step_at_top(gp_xml_walk *w) {
  return (gp_xml_step){.terms = &w->terms,
                       .triples = &w->triples,
                       .parent = &w->frames[w->top - 1].element,
                       .element = &w->frames[w->top].element};
}

static void fail_as_foreign(gp_xml_walk *w, uint64_t line) {
  const gp_text root = gp_xml_text(&w->terms, w->frames[1].name);
  gp_fail(w->reader->ctx, GPART_BAD_INPUT,
          "%s:%" PRIu64 ": this is XML that is not RDF: its root element is '%.*s', not rdf:RDF",
          w->reader->document.name, line, GP_XML_SHOWN(root));
}

/* A fault costs the innermost property, or else the node; but never the root. */
static void settle_fault(gp_xml_walk *w) {
  if (!gp_xml_faulty(&w->report) || w->rejected)
    return;
  const size_t property = w->frames[w->top].property;
  const size_t culprit = property ? property : w->top;
  if (w->doubtful)
    fail_as_foreign(w, w->report.fault.line);
  else if (w->reader->skip_invalid && culprit > 1)
    w->rejected = culprit;
  else
    gp_xml_fail(w->reader, &w->report.fault, culprit > 1);
}

static void clear_text(gp_xml_walk *w) {
  w->text.length = 0;
  w->text_line = 0;
}

/* For the text before a tag, where it cannot be a literal. Outside any property it goes alone. */
static void refuse_text(gp_xml_walk *w) {
  const frame *f = &w->frames[w->top];
  if (w->text_line) {
    const gp_text name = gp_xml_text(&w->terms, f->name);
    const gp_text text = gp_xml_trimmed(gp_buffer_text(&w->text));
    w->report.line = w->text_line;
    gp_xml_fault(&w->report, "'%.*s' holds the text '%.*s' %s", GP_XML_SHOWN(name),
                 GP_XML_SHOWN(text),
                 f->element.holds == GP_HOLDS_OBJECT || f->element.holds == GP_HOLDS_NO_MORE
                     ? "beside another object; markup needs rdf:parseType=\"Literal\""
                     : "where only elements belong");
    if (!f->property && !w->doubtful) {
      gp_xml_reject(w->reader, &w->report.fault, text);
      w->report.fault.cause[0] = '\0';
    }
    settle_fault(w);
  }
  clear_text(w);
}

static bool push(gp_xml_walk *w, gp_text name, uint64_t line) {
  if (w->top + 1 == w->capacity &&
      !gp_reserve(w->reader->ctx, &w->frames, &w->capacity, w->top + 2, sizeof *w->frames))
    return false;
  const frame *parent = &w->frames[w->top++];
  const bool is_property = parent->element.holds == GP_HOLDS_PROPERTIES;
  frame *f = &w->frames[w->top];
  *f = (frame){.element = {.base = parent->element.base, .language = parent->element.language},
               .line = line,
               .property = is_property ? w->top : parent->property,
               .stack = w->terms.stack.length,
               .bindings = w->scope.count,
               .declared = w->declared.count,
               .held = w->triples.held.length,
               .transcript = w->transcript.length};
  f->name = gp_xml_push(&w->terms, name);
  return true;
}

static void start_root(gp_xml_walk *w, const gp_xml_step *step) {
  const gp_xml_name *name = &w->tag.name;
  const gp_xml_root root = gp_xml_judge_root(w->reader, &w->scope, &w->tag);
  w->doubtful = root == GP_ROOT_DOUBTFUL;
  w->left_out = root >= GP_ROOT_DOUBTFUL && w->reader->found && w->terms.document == 0;
  if (w->left_out)
    gp_warn(w->reader->ctx,
            "%s is not read, since it is XML that is not RDF: its root element is '%.*s'",
            w->reader->document.name, GP_XML_SHOWN(name->whole));
  else if (root == GP_ROOT_FOREIGN)
    fail_as_foreign(w, w->report.line);
  else if (root != GP_ROOT_RDF)
    gp_xml_start_node(step, &w->tag);
  else if (gp_xml_is(name->space, GP_RDF_NAMESPACE))
    gp_xml_start_rdf(step, &w->tag);
  else
    gp_xml_fault(&w->report, "'%.*s' must be in the namespace " GP_RDF_NAMESPACE,
                 GP_XML_SHOWN(name->whole));
}

static void start_element(gp_xml_walk *w, gp_text strings) {
  const gp_xml_step step = step_at_top(w);
  const gp_xml_name *unbound = gp_xml_read_tag(&w->scope, strings, &w->tag);
  if (unbound) {
    gp_xml_fault(&w->report, "the prefix of '%.*s' is not declared", GP_XML_SHOWN(unbound->whole));
  } else if (w->top == 1) {
    start_root(w, &step);
  } else if (step.parent->holds == GP_HOLDS_PROPERTIES) {
    gp_xml_start_property(&step, &w->tag);
  } else if (step.parent->holds == GP_HOLDS_MARKUP) {
    step.element->holds = GP_HOLDS_MARKUP;
    gp_xml_write_canonical_start(&w->text, &w->tag, &w->declared);
  } else if (step.parent->holds == GP_HOLDS_NO_MORE) {
    const gp_text property = gp_xml_text(&w->terms, w->frames[w->top - 1].name);
    gp_xml_fault(&w->report, "'%.*s' has an object already, and cannot hold '%.*s' too",
                 GP_XML_SHOWN(property), GP_XML_SHOWN(w->tag.name.whole));
  } else {
    gp_xml_start_node(&step, &w->tag);
  }
}

static void on_start(gp_xml_walk *w, uint64_t line, gp_text strings) {
  if (!w->rejected && w->frames[w->top].element.holds != GP_HOLDS_MARKUP)
    refuse_text(w);
  if (!push(w, gp_xml_take_string(&(gp_text){strings.bytes, strings.length}), line))
    return;
  if (w->reader->skip_invalid)
    gp_xml_write_start(&w->transcript, strings);
  w->report.line = line;
  if (!w->rejected)
    start_element(w, strings);
  settle_fault(w);
}

static void end_element(gp_xml_walk *w) {
  const frame *f = &w->frames[w->top];
  const bool is_property = f->property == w->top;
  if (f->element.holds == GP_HOLDS_MARKUP && !is_property) {
    gp_xml_write_end(&w->text, gp_xml_text(&w->terms, f->name));
    return;
  }
  if (f->element.holds != GP_HOLDS_MARKUP && f->element.holds != GP_HOLDS_OBJECT)
    refuse_text(w);
  w->report.line = f->line;
  if (is_property) {
    const gp_xml_step step = step_at_top(w);
    gp_xml_end_property(&step, gp_buffer_text(&w->text));
  }
  clear_text(w);
}

static void leave_out(gp_xml_walk *w, const frame *f) {
  gp_xml_reject(w->reader, &w->report.fault,
                gp_text_after(gp_buffer_text(&w->transcript), f->transcript));
  w->triples.held.length = f->held;
  w->report.fault.cause[0] = '\0';
  w->rejected = 0;
  clear_text(w);
}

static void set_base(gp_xml_walk *w, gp_text address) {
  w->terms.stack.length = 0;
  w->frames[0].element.base = gp_xml_push(&w->terms, address);
}

static void end_document(gp_xml_walk *w) {
  if (w->doubtful && w->terms.document == 0)
    gp_warn(w->reader->ctx, "%s is read as RDF/XML, though its root element shows no sign of RDF",
            w->reader->document.name);
  w->terms.document++;
  gp_term_set_free(&w->terms.ids);
  set_base(w, w->reader->document.base);
}

static void on_end(gp_xml_walk *w) {
  const frame *f = &w->frames[w->top];
  if (w->reader->skip_invalid)
    gp_xml_write_end(&w->transcript, gp_xml_text(&w->terms, f->name));
  if (!w->rejected)
    end_element(w);
  if (w->rejected == w->top)
    leave_out(w, f);
  gp_xml_unbind(&w->scope, f->bindings);
  gp_xml_unbind(&w->declared, f->declared);
  /* A node stays on the stack while it is the object of a property. */
  if (w->frames[--w->top].element.holds != GP_HOLDS_NO_MORE)
    w->terms.stack.length = f->stack;
  if (w->top == 0)
    end_document(w);
}

static void on_content(gp_xml_walk *w, gp_xml_event event, gp_text strings) {
  const gp_xml_content holds = w->frames[w->top].element.holds;
  if (w->reader->skip_invalid)
    gp_xml_write_content(&w->transcript, event.kind, strings);
  if (w->rejected)
    return;
  if (holds == GP_HOLDS_MARKUP) {
    gp_xml_write_content(&w->text, event.kind, strings);
  } else if (event.kind == GP_XML_TEXT) {
    const gp_text text = gp_xml_take_string(&strings);
    w->text_line = w->text_line ? w->text_line : event.line;
    if (holds == GP_HOLDS_OBJECT || w->text_line)
      gp_buffer_add(&w->text, text.bytes, text.length);
  }
}

static void on_event(gp_xml_walk *w, gp_xml_event event, gp_text strings) {
  if (event.kind == GP_XML_START)
    on_start(w, event.line, strings);
  else if (event.kind == GP_XML_END)
    on_end(w);
  else if (event.kind == GP_XML_ADDRESS)
    set_base(w, gp_xml_take_string(&strings));
  else
    on_content(w, event, strings);
  if (w->reader->skip_invalid && !w->rejected && !w->frames[w->top].property) {
    gp_xml_release_triples(&w->triples);
    w->transcript.length = 0;
  }
  if (w->text.length + w->terms.stack.length > GP_MAX_LINE_BYTES)
    gp_xml_fail(w->reader,
                &(gp_problem){.line = w->report.line,
                              .cause = "a literal, with the IRIs of the elements around it, is "
                                       "longer than " GP_MAX_LINE_TEXT},
                false);
}

bool gp_xml_walk_through(gp_xml_walk *walk, const gp_xml_events *events) {
  gpart_context *ctx = walk->reader->ctx;
  gp_text rest = gp_buffer_text(&events->records);
  while (rest.length > 0 && !walk->left_out && !gp_status(ctx)) {
    const gp_xml_event event = gp_xml_take_event(&rest);
    on_event(walk, event, gp_xml_take_strings(&rest, event));
  }
  if (events->problem.cause[0] && !walk->left_out)
    gp_xml_fail(walk->reader, &events->problem, false);
  return !walk->left_out && !gp_status(ctx);
}

gp_xml_walk *gp_xml_walk_open(gp_reader *reader) {
  gpart_context *ctx = reader->ctx;
  gp_xml_walk *w = gp_alloc(ctx, 1, sizeof *w);
  if (!w)
    return NULL;
  const gp_buffer empty = {.ctx = ctx};
  const gp_xml_scope scope = {.prefixes.text = empty, .spaces = empty};
  *w = (gp_xml_walk){
      .reader = reader,
      .report.reader = reader,
      .terms = {.report = &w->report, .stack = empty, .scratch = empty, .ids.text = empty},
      .triples = {.terms = &w->terms, .held = empty},
      .scope = scope,
      .declared = scope,
      .text = empty,
      .transcript = empty};
  if (!gp_reserve(ctx, &w->frames, &w->capacity, 1, sizeof *w->frames)) {
    gp_free(ctx, w);
    return NULL;
  }
  w->frames[0] = (frame){.element.holds = GP_HOLDS_NODES};
  set_base(w, reader->document.base);
  return w;
}

void gp_xml_walk_close(gp_xml_walk *walk) {
  if (!walk)
    return;
  gpart_context *ctx = walk->reader->ctx;
  gp_buffer_free(&walk->terms.stack);
  gp_buffer_free(&walk->terms.scratch);
  gp_term_set_free(&walk->terms.ids);
  gp_buffer_free(&walk->triples.held);
  gp_xml_scope_free(&walk->scope);
  gp_xml_scope_free(&walk->declared);
  gp_buffer_free(&walk->text);
  gp_buffer_free(&walk->transcript);
  gp_free(ctx, walk->tag.attributes);
  gp_free(ctx, walk->frames);
  gp_free(ctx, walk);
}
