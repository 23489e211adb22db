#include "tools/report/charts.h"

#include <inttypes.h>
#include <math.h>

/* Every chart plots in the same frame. */
enum { LEFT = 70, TOP = 14, WIDTH = 300, HEIGHT = 240, BOTTOM = TOP + HEIGHT, SHADES = 16 };

void gp_html_text(FILE *out, const char *text) {
  for (; *text; text++)
    if (*text == '<' || *text == '>' || *text == '&' || *text == '"' || *text == '\'')
      fprintf(out, "&#%d;", *text);
    else
      fputc(*text, out);
}

typedef struct {
  const char *name;
  double first, last; /* at the left and right, or at the bottom and top */
  int decimals;
} axis;

static void open_chart(FILE *out, const char *kind, axis x, axis y) {
  fprintf(out, "<svg class=\"%s\" role=\"img\" aria-label=\"%s by %s\" viewBox=\"0 0 %d %d\">\n",
          kind, y.name, x.name, LEFT + WIDTH + 20, BOTTOM + 34);
  fprintf(out, "<path class=\"axis\" d=\"M%d %dV%dH%d\"/>\n", LEFT, TOP, BOTTOM, LEFT + WIDTH);
  for (int end = 0; end < 2; end++) {
    fprintf(out, "<text x=\"%d\" y=\"%d\" text-anchor=\"%s\">%.*f</text>\n", LEFT + end * WIDTH,
            BOTTOM + 15, end ? "end" : "start", x.decimals, end ? x.last : x.first);
    fprintf(out, "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">%.*f</text>\n", LEFT - 10,
            end ? TOP + 8 : BOTTOM, y.decimals, end ? y.last : y.first);
  }
  fprintf(out, "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">%s</text>\n", LEFT + WIDTH / 2,
          BOTTOM + 28, x.name);
  fprintf(out,
          "<text transform=\"translate(%d %d) rotate(-90)\" text-anchor=\"middle\">%s</text>\n",
          LEFT - 22, TOP + HEIGHT / 2, y.name);
}

static uint64_t greatest(const uint64_t *values, size_t count) {
  uint64_t most = 1;
  for (size_t i = 0; i < count; i++)
    most = values[i] > most ? values[i] : most;
  return most;
}

void gp_chart_parts(FILE *out, const gp_shown_run *run) {
  const double most = (double)greatest(run->stored, run->part_count);
  const double step = (double)WIDTH / run->part_count, width = step > 4 ? 0.85 * step : step;
  open_chart(out, "parts", (axis){"part", 0, run->part_count - 1, 0},
             (axis){"triples", 0, most, 0});
  for (uint32_t part = 0; part < run->part_count; part++) {
    fprintf(out, "<g><title>Part %u: %" PRIu64 " owned, %" PRIu64 " replicated</title>", part,
            run->owned[part], run->stored[part] - run->owned[part]);
    for (int owned = 0; owned < 2; owned++) {
      const double height = HEIGHT * (double)(owned ? run->owned : run->stored)[part] / most;
      fprintf(out, "<rect class=\"%s\" x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\"/>",
              owned ? "owned" : "replicated", LEFT + part * step, BOTTOM - height, width, height);
    }
    fputs("</g>\n", out);
  }
  fputs("</svg>\n", out);
}

/* By the square root, so that a few hot pairs do not blank the rest. 0 only for no link. */
static int shade_of(uint64_t links, uint64_t most) {
  return (int)ceil(SHADES * sqrt((double)links / (double)most));
}

/* A small map has a cell for each pair, with its count. A large one has a path for each shade. */
void gp_chart_heat(FILE *out, const gp_shown_run *run) {
  enum { MOST_LABELLED = 32 };
  const uint32_t side = run->side, cells = side * side;
  const uint64_t most = greatest(run->heat, cells);
  open_chart(out, "heat", (axis){"the object's part", 0, run->part_count - 1, 0},
             (axis){"the subject's part", run->part_count - 1, 0, 0});
  fprintf(out, "<g class=\"cells\" transform=\"translate(%d %d) scale(%.4f %.4f)\">\n", LEFT, TOP,
          (double)WIDTH / side, (double)HEIGHT / side);
  for (uint32_t i = 0; side <= MOST_LABELLED && i < cells; i++)
    fprintf(out,
            "<rect x=\"%u\" y=\"%u\" width=\"1\" height=\"1\" opacity=\"%.3f\">"
            "<title>%u to %u: %" PRIu64 "</title></rect>\n",
            i % side, i / side, (double)shade_of(run->heat[i], most) / SHADES, i / side, i % side,
            run->heat[i]);
  for (int shade = 1; side > MOST_LABELLED && shade <= SHADES; shade++) {
    fprintf(out, "<path opacity=\"%.3f\" d=\"", (double)shade / SHADES);
    for (uint32_t i = 0; i < cells; i++)
      if (shade_of(run->heat[i], most) == shade)
        fprintf(out, "M%u %uh1v1h-1z", i % side, i / side);
    fputs("\"/>\n", out);
  }
  fprintf(out, "</g></svg>\n<p>Cut links. The darkest cell has %" PRIu64, run->cut ? most : 0);
  if (run->parts_a_cell > 1)
    fprintf(out, "; a cell spans %u parts each way", run->parts_a_cell);
  fputs(".</p>\n", out);
}

void gp_chart_trade(FILE *out, const gp_shown_run *runs, size_t count) {
  double most = 1.1;
  for (size_t i = 0; i < count; i++)
    if (runs[i].local_share >= 0)
      most = fmax(most, runs[i].replication);
  open_chart(out, "trade", (axis){"replication, on a log scale", 1, most, 2},
             (axis){"local share, %", 0, 100, 0});
  for (size_t i = count; i-- > 0;) { /* where points meet, the first lies on top */
    if (runs[i].local_share < 0)
      continue;
    fprintf(out, "<g transform=\"translate(%.1f %.1f)\"><title>",
            LEFT + WIDTH * log(fmax(runs[i].replication, 1)) / log(most),
            BOTTOM - HEIGHT * runs[i].local_share);
    gp_html_text(out, runs[i].name);
    fprintf(out, "</title><circle r=\"8\"/><text y=\"4\" text-anchor=\"middle\">%zu</text></g>\n",
            i + 1);
  }
  fputs("</svg>\n", out);
}
