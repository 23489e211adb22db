#include "query/values/datatypes.h"

#include <math.h>

#define NAME(name) \
  { name, sizeof(name) - 1 }
#define ENDLESS ((__int128)1 << 126)

typedef struct {
  gp_text name;
  gp_value_kind kind;
  __int128 least, most; /* of an integer type; ENDLESS stands for no bound */
} known_type;

static const known_type known_types[] = {
    {NAME("integer"), GP_VALUE_INTEGER, -ENDLESS, ENDLESS},
    {NAME("decimal"), GP_VALUE_DECIMAL, -ENDLESS, ENDLESS},
    {NAME("double"), GP_VALUE_DOUBLE, 0, 0},
    {NAME("float"), GP_VALUE_FLOAT, 0, 0},
    {NAME("boolean"), GP_VALUE_BOOLEAN, 0, 0},
    {NAME("dateTime"), GP_VALUE_DATE_TIME, 0, 0},
    {NAME("date"), GP_VALUE_DATE, 0, 0},
    {NAME("string"), GP_VALUE_STRING, 0, 0},
    {NAME("long"), GP_VALUE_INTEGER, INT64_MIN, INT64_MAX},
    {NAME("int"), GP_VALUE_INTEGER, INT32_MIN, INT32_MAX},
    {NAME("short"), GP_VALUE_INTEGER, INT16_MIN, INT16_MAX},
    {NAME("byte"), GP_VALUE_INTEGER, INT8_MIN, INT8_MAX},
    {NAME("unsignedLong"), GP_VALUE_INTEGER, 0, UINT64_MAX},
    {NAME("unsignedInt"), GP_VALUE_INTEGER, 0, UINT32_MAX},
    {NAME("unsignedShort"), GP_VALUE_INTEGER, 0, UINT16_MAX},
    {NAME("unsignedByte"), GP_VALUE_INTEGER, 0, UINT8_MAX},
    {NAME("nonNegativeInteger"), GP_VALUE_INTEGER, 0, ENDLESS},
    {NAME("positiveInteger"), GP_VALUE_INTEGER, 1, ENDLESS},
    {NAME("nonPositiveInteger"), GP_VALUE_INTEGER, -ENDLESS, 0},
    {NAME("negativeInteger"), GP_VALUE_INTEGER, -ENDLESS, -1}};

static const known_type *find_type(gp_text datatype) {
  if (!gp_text_starts_with(datatype, GP_XSD_NAMESPACE))
    return NULL;
  const gp_text name = gp_text_after(datatype, strlen(GP_XSD_NAMESPACE));
  for (size_t i = 0; i < sizeof known_types / sizeof *known_types; i++)
    if (gp_text_equal(name, known_types[i].name))
      return &known_types[i];
  return NULL;
}

gp_value_kind gp_datatype_kind(gp_text datatype) {
  const known_type *type = find_type(datatype);
  return type ? type->kind : GP_VALUE_OTHER;
}

static bool in_range(const known_type *type, __int128 integer) {
  return (type->least == -ENDLESS || integer >= type->least) &&
         (type->most == ENDLESS || integer <= type->most);
}

static gp_value_kind read_exact(gp_scratch *scratch, const known_type *type, gp_value *value) {
  const gp_numeral numeral =
      gp_decimal_parse(value->text, type->kind == GP_VALUE_DECIMAL, &value->exact);
  if (numeral == GP_NUMERAL_VALID && in_range(type, value->exact.digits))
    return type->kind;
  if (numeral == GP_NUMERAL_TOO_LONG && gp_real_parse(scratch, value->text, false, &value->real) &&
      in_range(type, signbit(value->real) ? -ENDLESS : ENDLESS))
    return GP_VALUE_LONG_NUMBER;
  return GP_VALUE_ILL_FORMED;
}

static bool is(gp_text text, const char *word) {
  return gp_text_equal(text, gp_text_of(word));
}

/* Reads the value's text, and returns the kind that it turns out to have. */
static gp_value_kind read_value(gp_scratch *scratch, const known_type *type, gp_value *value) {
  const gp_value_kind kind = type->kind;
  const gp_text text = value->text;
  switch (kind) {
  case GP_VALUE_INTEGER:
  case GP_VALUE_DECIMAL:
    return read_exact(scratch, type, value);
  case GP_VALUE_FLOAT:
  case GP_VALUE_DOUBLE:
    return gp_real_parse(scratch, text, kind == GP_VALUE_FLOAT, &value->real) ? kind
                                                                              : GP_VALUE_ILL_FORMED;
  case GP_VALUE_BOOLEAN:
    value->truth = is(text, "true") || is(text, "1");
    return value->truth || is(text, "false") || is(text, "0") ? kind : GP_VALUE_ILL_FORMED;
  case GP_VALUE_DATE_TIME:
  case GP_VALUE_DATE:
    return gp_moment_parse(text, kind == GP_VALUE_DATE_TIME, &value->moment) ? kind
                                                                             : GP_VALUE_OTHER;
  default:
    return kind;
  }
}

gp_value gp_typed_value(gp_scratch *scratch, gp_text lexical, gp_text datatype) {
  if (!lexical.bytes || !datatype.bytes)
    return gp_error_value();
  gp_value value = gp_text_value(GP_VALUE_OTHER, lexical);
  const known_type *type = find_type(datatype);
  if (type)
    value.kind = read_value(scratch, type, &value);
  if (value.kind != GP_VALUE_STRING)
    value.suffix = datatype;
  return value;
}

gp_text gp_value_datatype(const gp_value *value) {
  static const char *const implied[GP_VALUE_OTHER + 1] = {
      [GP_VALUE_INTEGER] = GP_XSD_NAMESPACE "integer",
      [GP_VALUE_DECIMAL] = GP_XSD_NAMESPACE "decimal",
      [GP_VALUE_FLOAT] = GP_XSD_NAMESPACE "float",
      [GP_VALUE_DOUBLE] = GP_XSD_NAMESPACE "double",
      [GP_VALUE_BOOLEAN] = GP_XSD_NAMESPACE "boolean",
      [GP_VALUE_DATE_TIME] = GP_XSD_NAMESPACE "dateTime",
      [GP_VALUE_DATE] = GP_XSD_NAMESPACE "date",
      [GP_VALUE_STRING] = GP_XSD_NAMESPACE "string",
      [GP_VALUE_TAGGED] = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString"};
  return value->suffix.bytes && value->kind != GP_VALUE_TAGGED ? value->suffix
                                                               : gp_text_of(implied[value->kind]);
}
