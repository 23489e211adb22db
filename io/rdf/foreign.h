/* Tells XML, and the formats that are not read, from the start of a file. */
#ifndef GPART_IO_RDF_FOREIGN_H
#define GPART_IO_RDF_FOREIGN_H

#include "host/containers/text.h"

bool gp_is_xml(gp_text head);
/* The name of a format that is not read, and what to do about it; or NULL. */
const char *gp_foreign_format(gp_text head);

#endif
