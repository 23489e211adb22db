#include "partitioners/common/split.h"

gpart_status gp_split_hubs(gp_job *job, uint64_t above) {
  gp_vertices *vertices = &job->placement->vertices;
  gp_unshare_hubs(job);
  job->hub_links = above;
  if (!gp_hubs_find(job->ctx, job->graph, job->links_into, above, vertices,
                    &job->placement->hubs) &&
      vertices->rule.hubs)
    job->triples.rule.hubs = job->device->ops->share(
        job->device, vertices->rule.hubs, (job->graph->terms.count / 32 + 1) * sizeof(uint32_t));
  return gp_status(job->ctx);
}

void gp_unshare_hubs(gp_job *job) {
  if (job->triples.rule.hubs)
    job->device->ops->unshare(job->device, job->triples.rule.hubs);
  job->triples.rule.hubs = NULL;
}
