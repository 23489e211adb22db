/* BRGP: the multilevel engine on the graph of the links, with each vertex a group of its own. */
#include "partitioners/balance/divide.h"
#include "partitioners/common/methods.h"
#include "partitioners/multilevel/multilevel.h"

gpart_status gp_brgp(gp_job *job) {
  const gp_vertices *vertices = &job->placement->vertices;
  return gp_divide_groups(job, vertices->of_term, vertices->count, gp_multilevel_divide);
}
