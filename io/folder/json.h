/* Building JSON with one check at the end. Each function takes both references; a failure gives
 * NULL, which passes through later calls and through json_pack(). */
#ifndef GPART_IO_FOLDER_JSON_H
#define GPART_IO_FOLDER_JSON_H

#include "host/model/graph.h"

#include <jansson.h>

static inline json_t *gp_json_append(json_t *array, json_t *item) {
  if (json_array_append_new(array, item) == 0)
    return array;
  json_decref(array);
  return NULL;
}

static inline json_t *gp_json_set(json_t *object, gp_text key, json_t *value) {
  if (json_object_setn_new(object, key.bytes, key.length, value) == 0)
    return object;
  json_decref(object);
  return NULL;
}

#endif
