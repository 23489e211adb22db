#include "tools/report/page.h"

#include "tools/report/charts.h"

#include <inttypes.h>
#include <locale.h>

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" "
    "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
    "<meta name=\"viewport\" content=\"width=device-width\">\n"
    "<title>gpart report</title>\n<style>\n"
    "body{font:14px/1.4 system-ui,sans-serif;color:#1d2530;max-width:1180px;margin:1em auto;"
    "padding:0 1em}\n"
    "h2{border-top:1px solid #ccd3db;padding-top:.6em;overflow-wrap:anywhere}\n"
    ".row{display:flex;flex-wrap:wrap;gap:0 1.5em;align-items:flex-start}\n"
    ".figure{width:370px;max-width:100%}.wide{flex:1 1 330px}p{margin:.2em 0;color:#566270}\n"
    "table{border-collapse:collapse;width:100%}th,td{padding:.15em .5em;text-align:right}\n"
    "th{border-bottom:1px solid #ccd3db}.name{text-align:left;overflow-wrap:anywhere}\n"
    "svg{font-size:11px}text{fill:#566270}.axis{fill:none;stroke:#99a4b0}\n"
    ".parts rect,.cells{shape-rendering:crispEdges}\n"
    ".owned{fill:#2b6cb0;color:#2b6cb0}.replicated{fill:#dd7b1a;color:#dd7b1a}\n"
    ".cells{fill:#9b1c31}circle{fill:#2b6cb0;stroke:#fff}circle+text{fill:#fff;font-size:10px}\n"
    "</style></head><body>\n<h1>gpart report</h1>\n";

static void write_summary_row(FILE *out, const gp_shown_run *run, size_t number) {
  fprintf(out, "<tr><td>%zu</td><td class=\"name\"><a href=\"#run-%zu\">", number, number);
  gp_html_text(out, run->name);
  fprintf(out, "</a></td><td>%u</td>", run->part_count);
  if (run->heat)
    fprintf(out, "<td>%" PRIu64 "</td><td>%u</td>", run->cut, run->crossing_count);
  else
    fputs("<td>&ndash;</td><td>&ndash;</td>", out);
  fprintf(out, "<td>%.3f</td><td>%.3f</td>", run->replication, run->stored_imbalance);
  if (run->local_share >= 0)
    fprintf(out, "<td>%.0f%%</td></tr>\n", 100 * run->local_share);
  else
    fputs("<td>&ndash;</td></tr>\n", out);
}

static void write_summary(FILE *out, const gp_shown_run *runs, size_t count) {
  bool judged = false;
  fputs("<div class=\"row\"><div class=\"wide\"><table><tr><th></th><th class=\"name\">Run</th>"
        "<th>Parts</th><th>Edge cut</th><th>Crossing properties</th><th>Replication</th>"
        "<th>Stored imbalance</th><th>Local share</th></tr>\n",
        out);
  for (size_t i = 0; i < count; i++) {
    write_summary_row(out, &runs[i], i + 1);
    judged |= runs[i].local_share >= 0;
  }
  fputs("</table></div>\n<div class=\"figure\">", out);
  if (judged)
    gp_chart_trade(out, runs, count);
  else
    fputs("<p>A folder has a local share if it was made with --workload.</p>", out);
  fputs("</div></div>\n", out);
}

static void write_crossing(FILE *out, const gp_shown_run *run) {
  enum { MOST_OPEN = 6, MOST_LISTED = 1000 };
  static const char table[] =
      "<table><tr><th class=\"name\">Crossing property</th><th>Cut</th><th>Links</th></tr>\n";
  fputs(table, out);
  for (uint32_t i = 0; i < run->crossing_count && i < MOST_LISTED; i++) {
    if (i == MOST_OPEN)
      fprintf(out, "</table><details><summary>%u more</summary>%s", run->crossing_count - i, table);
    fputs("<tr><td class=\"name\">", out);
    gp_html_text(out, run->crossing[i].iri);
    fprintf(out, "</td><td>%" PRIu64 "</td><td>%" PRIu64 "</td></tr>\n",
            run->crossing[i].counts.cut, run->crossing[i].counts.links);
  }
  fputs("</table>", out);
  if (run->crossing_count > MOST_LISTED)
    fputs("<p>The manifest names the rest.</p>", out);
  if (run->crossing_count > MOST_OPEN)
    fputs("</details>", out);
}

static void write_hubs(FILE *out, const gp_shown_run *run) {
  fprintf(
      out,
      "<table><tr><th class=\"name\">Largest of %u split hubs</th><th>Links into it</th></tr>\n",
      run->hub_count);
  for (uint32_t i = 0; i < run->named_hub_count; i++) {
    fputs("<tr><td class=\"name\">", out);
    gp_html_text(out, run->hubs[i].spelling);
    fprintf(out, "</td><td>%" PRIu64 "</td></tr>\n", run->hubs[i].links);
  }
  fputs("</table>", out);
}

static void write_run(FILE *out, const gp_shown_run *run, size_t number) {
  fprintf(out, "<h2 id=\"run-%zu\">%zu. ", number, number);
  gp_html_text(out, run->name);
  fputs("</h2>\n<p>Seconds:", out);
  for (int i = 0; i < GP_RUN_PHASES; i++)
    if (run->seconds[i] > 0)
      fprintf(out, " &ensp;%s %.3f", gp_run_phases[i], run->seconds[i]);
  fputs("</p>\n<div class=\"row\"><div class=\"figure\">", out);
  gp_chart_parts(out, run);
  fputs("<p><b class=\"owned\">Owned</b> and <b class=\"replicated\">replicated</b> triples.</p>"
        "</div>\n<div class=\"figure\">",
        out);
  if (run->heat) {
    gp_chart_heat(out, run);
    fputs("</div>\n<div class=\"wide\">", out);
    write_crossing(out, run);
    if (run->hub_count > 0)
      write_hubs(out, run);
  } else {
    fputs("<p>This method gives vertices no owners, so it has no cut.</p>", out);
  }
  fputs("</div></div>\n", out);
}

gpart_status gp_report_write(gpart_context *ctx, const gp_shown_run *runs, size_t count,
                             FILE *out) {
  /* SVG's decimal point is a full stop, whatever locale the host program has set. */
  const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!plain)
    return gp_fail_errno(ctx, "cannot write the report");
  const locale_t before = uselocale(plain);
  fputs(head, out);
  write_summary(out, runs, count);
  for (size_t i = 0; i < count; i++)
    write_run(out, &runs[i], i + 1);
  fputs("</body></html>\n", out);
  uselocale(before);
  freelocale(plain);
  if (fflush(out) != 0 || ferror(out))
    gp_fail_errno(ctx, "cannot write the report");
  return gp_status(ctx);
}
