/* ORDER BY. */
#ifndef GPART_QUERY_VALUES_SORT_H
#define GPART_QUERY_VALUES_SORT_H

#include "query/table.h"
#include "query/values/evaluate.h"

/* A stable sort of the table by these keys, whose variables are among its columns. Only the first
 * `most` rows are kept. */
gpart_status gp_sort_table(const gp_environment *environment, const gp_order_key *keys,
                           uint32_t key_count, uint64_t most, gp_table *table);

#endif
