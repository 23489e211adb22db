#include "tools/generate/lubm.h"

#include "host/runtime/memory.h"
#include "host/runtime/phase.h"
#include "kernels/rules/hash.h"
#include "tools/generate/lines.h"

#define UB_PREFIX "<http://swat.cse.lehigh.edu/onto/univ-bench.owl#"
#define UB(name) GP_TEXT(UB_PREFIX name ">")
#define TYPE GP_TEXT(GP_RDF_TYPE)

typedef struct {
  uint32_t least, most;
} range;

enum { FULL, ASSOCIATE, ASSISTANT, LECTURER, RANKS };
enum { UNDERGRADUATE, GRADUATE, LEVELS };
enum { LEAST_POOL = 1000, RESEARCH_AREAS = 30, MOST_FACULTY = 10 + 14 + 11 + 7 };
/* The most that is drawn at once is a course for each teaching assistant. */
enum { MOST_DRAWN = MOST_FACULTY, MOST_PUBLICATIONS = 20 * MOST_FACULTY };

static const struct {
  const char *name;
  range count, publications;
} ranks[RANKS] = {{"FullProfessor", {7, 10}, {15, 20}},
                  {"AssociateProfessor", {10, 14}, {10, 18}},
                  {"AssistantProfessor", {8, 11}, {5, 10}},
                  {"Lecturer", {5, 7}, {0, 5}}};

static const char *const course_names[LEVELS] = {"Course", "GraduateCourse"};

typedef struct {
  uint8_t rank, author, number;
} publication;

typedef struct {
  uint32_t faculty[RANKS], faculty_count;
  uint32_t courses[LEVELS];
  uint32_t publication_count;
  publication publications[MOST_PUBLICATIONS];
  gp_piece host; /* Department1.University2.edu */
  gp_piece iri;
} department;

typedef struct {
  uint64_t seed, draws;
  uint32_t pool; /* the universities that give degrees */
  department department;
  gp_lines lines;
} generator;

/* ---- Chance ---- */

static uint32_t below(generator *g, uint32_t count) {
  return gp_hash_below((uint32_t)(gp_derive_seed(g->seed, g->draws++) >> 32), count);
}

static uint32_t between(generator *g, uint32_t least, uint32_t most) {
  return least + below(g, most - least + 1);
}

/* `count` different numbers below `limit`. The profile keeps the count within the limit. */
static void draw_distinct(generator *g, uint32_t *drawn, uint32_t count, uint32_t limit) {
  for (uint32_t filled = 0; filled < count;) {
    drawn[filled] = below(g, limit);
    uint32_t first = 0;
    while (drawn[first] != drawn[filled])
      first++;
    filled += first == filled;
  }
}

/* Selection sampling: takes each of the `left` items so that exactly `*wanted` are taken. */
static bool take(generator *g, uint32_t *wanted, uint32_t left) {
  const bool taken = below(g, left) < *wanted;
  *wanted -= taken;
  return taken;
}

/* ---- Terms and triples ---- */

static gp_text text_of(const char *string) {
  return (gp_text){string, strlen(string)};
}

/* The IRI of something that belongs to `whole`, as in <…/Lecturer3>. */
static gp_piece iri_within(const gp_piece *whole, const char *kind, uint32_t number) {
  gp_piece iri = *whole;
  iri.bytes[iri.length - 1] = '/';
  gp_piece_add_numbered(&iri, text_of(kind), number);
  gp_piece_add(&iri, GP_TEXT(">"));
  return iri;
}

static gp_piece university_iri(uint32_t number) {
  gp_piece iri = {0};
  gp_piece_add_numbered(&iri, GP_TEXT("<http://www.University"), number);
  gp_piece_add(&iri, GP_TEXT(".edu>"));
  return iri;
}

static void say(generator *g, const gp_piece *subject, gp_text predicate, gp_text object) {
  gp_lines_add(&g->lines, subject, predicate, object);
}

static void say_member(generator *g, const gp_piece *subject, gp_text predicate, const char *kind,
                       uint32_t number) {
  const gp_piece object = iri_within(&g->department.iri, kind, number);
  say(g, subject, predicate, gp_piece_text(&object));
}

static void say_university(generator *g, const gp_piece *subject, gp_text predicate,
                           uint32_t number) {
  const gp_piece university = university_iri(number);
  say(g, subject, predicate, gp_piece_text(&university));
  say(g, &university, TYPE, UB("University"));
}

/* The literal "Kind7", or with a host "Kind7@host". */
static void say_literal(generator *g, const gp_piece *subject, gp_text predicate, const char *kind,
                        uint32_t number, const gp_piece *host) {
  gp_piece literal = {1, "\""};
  gp_piece_add_numbered(&literal, text_of(kind), number);
  if (host) {
    gp_piece_add(&literal, GP_TEXT("@"));
    gp_piece_add(&literal, gp_piece_text(host));
  }
  gp_piece_add(&literal, GP_TEXT("\""));
  say(g, subject, predicate, gp_piece_text(&literal));
}

static void introduce(generator *g, const gp_piece *subject, const char *kind, uint32_t number) {
  gp_piece type = {sizeof UB_PREFIX - 1, UB_PREFIX};
  gp_piece_add(&type, text_of(kind));
  gp_piece_add(&type, GP_TEXT(">"));
  say(g, subject, TYPE, gp_piece_text(&type));
  say_literal(g, subject, UB("name"), kind, number, NULL);
}

/* ---- The profile ---- */

static gp_piece write_person(generator *g, const char *kind, uint32_t number, gp_text membership) {
  const gp_piece person = iri_within(&g->department.iri, kind, number);
  introduce(g, &person, kind, number);
  say(g, &person, membership, gp_piece_text(&g->department.iri));
  say_literal(g, &person, UB("emailAddress"), kind, number, &g->department.host);
  say(g, &person, UB("telephone"), GP_TEXT("\"xxx-xxx-xxxx\""));
  return person;
}

static void write_teacher(generator *g, uint32_t rank, uint32_t number, bool head) {
  department *d = &g->department;
  const gp_piece teacher = write_person(g, ranks[rank].name, number, UB("worksFor"));
  for (uint32_t level = 0; level < LEVELS; level++)
    for (uint32_t left = between(g, 1, 2); left > 0; left--)
      say_member(g, &teacher, UB("teacherOf"), course_names[level], d->courses[level]++);
  say_university(g, &teacher, UB("undergraduateDegreeFrom"), below(g, g->pool));
  say_university(g, &teacher, UB("mastersDegreeFrom"), below(g, g->pool));
  say_university(g, &teacher, UB("doctoralDegreeFrom"), below(g, g->pool));
  if (rank != LECTURER)
    say_literal(g, &teacher, UB("researchInterest"), "Research", below(g, RESEARCH_AREAS), NULL);
  if (head)
    say(g, &teacher, UB("headOf"), gp_piece_text(&d->iri));

  const uint32_t count = between(g, ranks[rank].publications.least, ranks[rank].publications.most);
  for (uint32_t i = 0; i < count; i++) {
    const gp_piece paper = iri_within(&teacher, "Publication", i);
    introduce(g, &paper, "Publication", i);
    say(g, &paper, UB("publicationAuthor"), gp_piece_text(&teacher));
    d->publications[d->publication_count++] =
        (publication){(uint8_t)rank, (uint8_t)number, (uint8_t)i};
  }
}

static void write_courses_taken(generator *g, const gp_piece *student, uint32_t level,
                                uint32_t count) {
  uint32_t courses[MOST_DRAWN];
  draw_distinct(g, courses, count, g->department.courses[level]);
  for (uint32_t i = 0; i < count; i++)
    say_member(g, student, UB("takesCourse"), course_names[level], courses[i]);
}

static void write_advisor(generator *g, const gp_piece *student) {
  const uint32_t rank = between(g, FULL, ASSISTANT);
  say_member(g, student, UB("advisor"), ranks[rank].name, below(g, g->department.faculty[rank]));
}

static void write_undergraduates(generator *g) {
  const uint32_t faculty = g->department.faculty_count;
  const uint32_t count = between(g, 8 * faculty, 14 * faculty);
  for (uint32_t i = 0; i < count; i++) {
    const gp_piece student = write_person(g, "UndergraduateStudent", i, UB("memberOf"));
    write_courses_taken(g, &student, UNDERGRADUATE, between(g, 2, 4));
    if (below(g, 5) == 0)
      write_advisor(g, &student);
  }
}

static void write_coauthorships(generator *g, const gp_piece *student) {
  const department *d = &g->department;
  const uint32_t count = between(g, 0, 5);
  uint32_t drawn[MOST_DRAWN];
  draw_distinct(g, drawn, count, d->publication_count);
  for (uint32_t i = 0; i < count; i++) {
    const publication chosen = d->publications[drawn[i]];
    const gp_piece author = iri_within(&d->iri, ranks[chosen.rank].name, chosen.author);
    const gp_piece paper = iri_within(&author, "Publication", chosen.number);
    say(g, &paper, UB("publicationAuthor"), gp_piece_text(student));
  }
}

/* No student is an assistant of both kinds, and no course has two assistants. There are enough
 * courses: at most one student assists for each teacher, who has at least one. */
static void write_graduates(generator *g) {
  const department *d = &g->department;
  const uint32_t count = between(g, 3 * d->faculty_count, 4 * d->faculty_count);
  uint32_t teaching = between(g, (count + 4) / 5, count / 4);
  uint32_t research = between(g, (count + 3) / 4, count / 3);
  uint32_t assisted[MOST_DRAWN];
  draw_distinct(g, assisted, teaching, d->courses[UNDERGRADUATE]);
  for (uint32_t i = 0; i < count; i++) {
    const gp_piece student = write_person(g, "GraduateStudent", i, UB("memberOf"));
    write_courses_taken(g, &student, GRADUATE, between(g, 1, 3));
    write_advisor(g, &student);
    if (take(g, &teaching, count - i)) {
      say(g, &student, TYPE, UB("TeachingAssistant"));
      say_member(g, &student, UB("teachingAssistantOf"), "Course", assisted[teaching]);
    } else if (take(g, &research, count - i - teaching)) {
      say(g, &student, TYPE, UB("ResearchAssistant"));
    }
    say_university(g, &student, UB("undergraduateDegreeFrom"), below(g, g->pool));
    write_coauthorships(g, &student);
  }
}

static void write_courses_and_groups(generator *g) {
  const department *d = &g->department;
  for (uint32_t level = 0; level < LEVELS; level++)
    for (uint32_t i = 0; i < d->courses[level]; i++) {
      const gp_piece course = iri_within(&d->iri, course_names[level], i);
      introduce(g, &course, course_names[level], i);
    }
  const uint32_t groups = between(g, 10, 20);
  for (uint32_t i = 0; i < groups; i++) {
    const gp_piece group = iri_within(&d->iri, "ResearchGroup", i);
    say(g, &group, TYPE, UB("ResearchGroup"));
    say(g, &group, UB("subOrganizationOf"), gp_piece_text(&d->iri));
  }
}

static void write_department(generator *g, uint32_t university, uint32_t number) {
  department *d = &g->department;
  *d = (department){0};
  gp_piece_add_numbered(&d->host, GP_TEXT("Department"), number);
  gp_piece_add_numbered(&d->host, GP_TEXT(".University"), university);
  gp_piece_add(&d->host, GP_TEXT(".edu"));
  gp_piece_add(&d->iri, GP_TEXT("<http://www."));
  gp_piece_add(&d->iri, gp_piece_text(&d->host));
  gp_piece_add(&d->iri, GP_TEXT(">"));
  introduce(g, &d->iri, "Department", number);
  say_university(g, &d->iri, UB("subOrganizationOf"), university);

  for (uint32_t rank = 0; rank < RANKS; rank++) {
    d->faculty[rank] = between(g, ranks[rank].count.least, ranks[rank].count.most);
    d->faculty_count += d->faculty[rank];
  }
  const uint32_t head = below(g, d->faculty[FULL]);
  for (uint32_t rank = 0; rank < RANKS; rank++)
    for (uint32_t i = 0; i < d->faculty[rank]; i++)
      write_teacher(g, rank, i, rank == FULL && i == head);
  write_undergraduates(g);
  write_graduates(g);
  write_courses_and_groups(g);
}

gpart_status gp_generate_lubm(gpart_context *ctx, uint32_t universities, uint64_t seed,
                              FILE *stream) {
  generator *g = gp_alloc_zeroed(ctx, 1, sizeof *g);
  if (!g)
    return gp_status(ctx);
  gp_phase_begin(ctx, "generate");
  gp_lines_start(ctx, stream, &g->lines);
  g->pool = universities > LEAST_POOL ? universities : LEAST_POOL;
  for (uint32_t u = 0; u < universities && gp_progress(ctx, u, universities) == GPART_OK; u++) {
    g->seed = gp_derive_seed(seed, u);
    g->draws = 0;
    const gp_piece university = university_iri(u);
    introduce(g, &university, "University", u);
    const uint32_t departments = between(g, 15, 25);
    for (uint32_t i = 0; i < departments; i++)
      write_department(g, u, i);
  }
  gp_lines_flush(&g->lines);
  gp_phase_end(ctx);
  gp_free(ctx, g);
  return gp_status(ctx);
}
