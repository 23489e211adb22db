/* The two speed-ups of section IV-E. They work on whole subgraphs, and so on the device. */
#ifndef GPART_PARTITIONERS_MPC_SCREEN_H
#define GPART_PARTITIONERS_MPC_SCREEN_H

#include "partitioners/mpc/selection.h"

/* Lists the open properties, leaving out those that are too heavy alone. With `in_bulk`, it also
 * makes most of a great many properties internal at once. */
gpart_status gp_screen_properties(gp_selection *selection, bool in_bulk);

#endif
