/* The sizes of the parts, as bars. */
#include "cli.h"

#include <stdlib.h>
#include <string.h>

enum { BAR_WIDTH = 40, MOST_SINGLE_PARTS = 24, MOST_RANGES = 16 };

typedef struct {
  const char *primary, *replica;
} glyphs;

static glyphs choose_glyphs(void) {
  const char *const variables[] = {"LC_ALL", "LC_CTYPE", "LANG"};
  const char *locale = NULL;
  for (size_t i = 0; i < sizeof variables / sizeof *variables && !(locale && locale[0]); i++)
    locale = getenv(variables[i]);
  const bool unicode = locale && (strcasestr(locale, "utf-8") || strcasestr(locale, "utf8"));
  return unicode ? (glyphs){"\u2588", "\u2591"} : (glyphs){"#", "+"};
}

static const json_t *largest_part(const json_t *parts, size_t begin, size_t end) {
  const json_t *largest = json_array_get(parts, begin);
  for (size_t i = begin + 1; i < end; i++)
    if (cli_integer(json_array_get(parts, i), "triples") > cli_integer(largest, "triples"))
      largest = json_array_get(parts, i);
  return largest;
}

static int cells_for(uint64_t triples, uint64_t scale) {
  return scale ? (int)((double)triples / (double)scale * BAR_WIDTH + 0.5) : 0;
}

static void print_bar(const char *label, const json_t *part, uint64_t scale, glyphs look) {
  const uint64_t stored = cli_integer(part, "triples");
  const int primary_cells = cells_for(cli_integer(part, "primaries"), scale);
  const int stored_cells = cells_for(stored, scale);
  printf("  %-10s ", label);
  for (int i = 0; i < BAR_WIDTH; i++)
    if (i < stored_cells)
      fputs(i < primary_cells ? look.primary : look.replica, stdout);
    else
      putchar(' ');
  printf(" %*s\n", (int)strlen(cli_count(scale).text) + 1, cli_count(stored).text);
}

void cli_print_bars(const json_t *parts) {
  const size_t k = json_array_size(parts);
  const size_t step = k <= MOST_SINGLE_PARTS ? 1 : (k + MOST_RANGES - 1) / MOST_RANGES;
  const uint64_t scale = cli_integer(largest_part(parts, 0, k), "triples");
  const glyphs look = choose_glyphs();
  printf("Parts        stored triples%s: %s primary, %s replicated\n",
         step > 1 ? " of the largest in each range" : "", look.primary, look.replica);
  for (size_t begin = 0; begin < k; begin += step) {
    const size_t end = begin + step < k ? begin + step : k;
    char label[48];
    if (end - begin > 1)
      snprintf(label, sizeof label, "%zu-%zu", begin, end - 1);
    else
      snprintf(label, sizeof label, "%zu", begin);
    print_bar(label, largest_part(parts, begin, end), scale, look);
  }
}
