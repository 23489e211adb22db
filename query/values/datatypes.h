/* The datatypes whose values are known. IRIs are without their angle brackets. */
#ifndef GPART_QUERY_VALUES_DATATYPES_H
#define GPART_QUERY_VALUES_DATATYPES_H

#include "query/values/value.h"

/* GP_VALUE_OTHER for an unknown one. */
gp_value_kind gp_datatype_kind(gp_text datatype);
gp_value gp_typed_value(gp_scratch *scratch, gp_text lexical, gp_text datatype);
/* Of a literal. */
gp_text gp_value_datatype(const gp_value *value);

#endif
