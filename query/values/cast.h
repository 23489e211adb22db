/* The XSD casts of section 17.5 of "SPARQL 1.1 Query Language". */
#ifndef GPART_QUERY_VALUES_CAST_H
#define GPART_QUERY_VALUES_CAST_H

#include "query/values/value.h"

/* An unknown datatype gives an error. */
gp_value gp_cast(gp_scratch *scratch, const gp_value *value, gp_text datatype);

#endif
