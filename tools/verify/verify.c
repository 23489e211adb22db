#include "tools/verify/verify.h"

#include "host/runtime/phase.h"
#include "tools/verify/audit.h"

static gpart_status audit_checksum(gp_audit *audit) {
  return gp_gathered_check_sum(&audit->all);
}

/* A check that can name the triple at fault comes before one that only sees a wrong total. */
static gpart_status (*const checks[])(gp_audit *) = {
    gp_audit_files, gp_audit_terms,  gp_audit_input,  gp_audit_replicas, gp_audit_shards,
    audit_checksum, gp_audit_links,  gp_audit_hubs,   gp_audit_owners,   gp_audit_hops,
    gp_audit_cut,   gp_audit_merged, gp_audit_chains, gp_audit_sizes,    gp_audit_schema,
};

static gp_verified summarise(const gp_gathered *all) {
  gp_verified verified = {.parts = all->folder.part_count,
                          .triples = all->graph.triple_count,
                          .shards = all->folder.shards.present};
  for (uint32_t part = 0; part < verified.parts; part++)
    verified.stored += all->parts[part].triple_count;
  return verified;
}

gpart_status gp_verify(gpart_context *ctx, const char *folder, const gp_graph *input,
                       gp_verified *verified) {
  const size_t count = sizeof checks / sizeof *checks;
  gp_audit audit = {.ctx = ctx, .scope.ctx = ctx, .input = input};
  gp_phase_begin(ctx, "verify");
  gp_gather(ctx, folder, &audit.all);
  for (size_t i = 0; i < count && !gp_progress(ctx, i, count); i++)
    checks[i](&audit);
  *verified = gp_status(ctx) ? (gp_verified){0} : summarise(&audit.all);
  gp_gathered_free(ctx, &audit.all);
  gp_phase_end(ctx);
  return gp_scope_close(&audit.scope);
}
