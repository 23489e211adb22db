#include "host/model/iri.h"

#include <limits.h>
#include <unistd.h>

/* Each part includes its delimiter, so that an absent part is an empty one. */
typedef struct {
  gp_text scheme, authority, path, query, fragment;
} parts;

static gp_text take(gp_text *rest, size_t least, const char *stops) {
  size_t length = least;
  while (length < rest->length && !(rest->bytes[length] && strchr(stops, rest->bytes[length])))
    length++;
  const gp_text taken = {rest->bytes, length};
  *rest = gp_text_after(*rest, length);
  return taken;
}

static parts split(gp_text iri) {
  parts p = {.scheme = {iri.bytes, gp_iri_scheme_length(iri)}};
  iri = gp_text_after(iri, p.scheme.length);
  if (gp_text_starts_with(iri, "//"))
    p.authority = take(&iri, 2, "/?#");
  p.path = take(&iri, 0, "?#");
  p.query = take(&iri, 0, "#");
  p.fragment = iri;
  return p;
}

static void add(gp_buffer *out, gp_text text) {
  gp_buffer_add(out, text.bytes, text.length);
}

/* Section 5.2.4, in place, on the path that begins at `begin` and ends the buffer. */
static void remove_dot_segments(gp_buffer *out, size_t begin) {
  gp_text rest = gp_text_after(gp_buffer_text(out), begin);
  out->length = begin;
  while (rest.length > 0) {
    const gp_text segment = take(&rest, 1, "/");
    const bool rooted = segment.bytes[0] == '/';
    const gp_text name = gp_text_after(segment, rooted);
    const bool up = gp_text_equal(name, gp_text_of(".."));
    if (!up && !gp_text_equal(name, gp_text_of("."))) {
      memmove(out->bytes + out->length, segment.bytes, segment.length);
      out->length += segment.length;
    } else if (!rooted) {
      rest = gp_text_after(rest, rest.length > 0);
    } else {
      while (up && out->length > begin && out->bytes[--out->length] != '/') {
      }
      if (rest.length == 0)
        out->bytes[out->length++] = '/';
    }
  }
}

static gp_text folder_of(const parts *base) {
  if (base->authority.length > 0 && base->path.length == 0)
    return gp_text_of("/");
  gp_text folder = base->path;
  while (folder.length > 0 && folder.bytes[folder.length - 1] != '/')
    folder.length--;
  return folder;
}

void gp_iri_resolve(gp_buffer *out, gp_text base, gp_text reference) {
  if (gp_iri_scheme_length(reference) > 0) {
    add(out, reference);
    return;
  }
  const parts b = split(base);
  const parts r = split(reference);
  const bool has_authority = r.authority.length > 0;
  add(out, b.scheme);
  add(out, has_authority ? r.authority : b.authority);
  if (!has_authority && r.path.length == 0) {
    add(out, b.path);
    add(out, r.query.length > 0 ? r.query : b.query);
  } else {
    const size_t path = out->length;
    if (!has_authority && r.path.bytes[0] != '/')
      add(out, folder_of(&b));
    add(out, r.path);
    remove_dot_segments(out, path);
    add(out, r.query);
  }
  add(out, r.fragment);
}

static void add_percent_encoded(gp_buffer *out, const char *path) {
  for (; *path; path++) {
    char escape[4];
    if (gp_is_alphanumeric(*path) || strchr("/-._~!$&'()*+,;=:@", *path))
      gp_buffer_add(out, path, 1);
    else
      gp_buffer_add(out, escape,
                    (size_t)snprintf(escape, sizeof escape, "%%%02X", (unsigned char)*path));
  }
}

gpart_status gp_iri_of_path(gp_buffer *out, const char *path) {
  gp_buffer_add_string(out, "file://");
  const size_t begin = out->length;
  if (path[0] != '/') {
    char folder[PATH_MAX];
    if (!getcwd(folder, sizeof folder))
      return gp_fail_errno(out->ctx, "cannot tell the working directory");
    add_percent_encoded(out, folder);
    gp_buffer_add_string(out, folder[1] ? "/" : "");
  }
  add_percent_encoded(out, path);
  remove_dot_segments(out, begin);
  return gp_status(out->ctx);
}
