#include "partitioners/common/split.h"

gpart_status gp_split_hubs(gp_job *job, uint64_t above) {
  job->hub_links = above;
  return gp_hubs_find(job->ctx, job->graph, job->links_into, above, &job->placement->vertices,
                      &job->placement->hubs);
}
