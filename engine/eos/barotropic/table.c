/* From a user's rows to a table. ln w is a cubic spline in ln rho, which is exact for a constant w
 * and for a polytrope. The table samples that spline, as finely as its features ask. */
#include "lookup.h"

#include "fluid/eos.h"
#include "support/error.h"

#include <stdlib.h>

enum { LEAST_BITS = 4, MOST_BITS = 10, MOST_PARTS = 1 << 16 };
/* How closely the table should meet the rows, relative; and what round-off in them may add to a
 * speed of sound of 1. */
#define FIT 1e-6
#define SLACK 1e-9
/* Beyond each end, w returns to its last value within this much of ln rho, so that the speed of
 * sound has no jump. */
#define EASE 1.0

typedef struct {
  size_t count;
  double *x, *y, *slope, *work;
} spline;

static bool check_rows(const double *rho, const double *P, size_t count, size_t *row,
                       urlua_error *error) {
  for (*row = 0; *row < count; ++*row) {
    const size_t i = *row;
    if (!(rho[i] >= 1e-250 && rho[i] <= 1e250))
      return urlua_fail(error, URLUA_INVALID,
                        "the density must lie from 1e-250 to 1e250, but is %.10g", rho[i]);
    if (!(P[i] > 0))
      return urlua_fail(error, URLUA_INVALID, "the pressure must be positive, but is %.10g", P[i]);
    if (i > 0 && !(rho[i] > rho[i - 1] * (1 + 1e-13)))
      return urlua_fail(error, URLUA_INVALID, "the density must rise, but %.10g follows %.10g",
                        rho[i], rho[i - 1]);
    const double c2 = i > 0 ? (P[i] - P[i - 1]) / (rho[i] - rho[i - 1]) : 1;
    if (!(c2 > 0 && c2 <= 1 + SLACK))
      return urlua_fail(error, URLUA_INVALID,
                        "the speed of sound must lie in (0, 1], but its square dP/drho is %.10g",
                        c2);
    if (!(P[i] <= rho[i] * (1 + SLACK)))
      return urlua_fail(error, URLUA_INVALID,
                        "the pressure exceeds the density, which takes a speed of sound above 1");
  }
  return count >= 2 ||
         urlua_fail(error, URLUA_INVALID, "an equation of state needs two rows or more");
}

static double secant(const spline *s, size_t i) {
  return (s->y[i + 1] - s->y[i]) / (s->x[i + 1] - s->x[i]);
}

/* The slopes of a spline that ends in parabolas. They are then held so that ln P rises throughout
 * (Hyman 1983), and sound at the rows is no faster than light. */
static void fit_spline(const spline *s) {
  const size_t last = s->count - 1;
  s->work[0] = last > 1;
  s->slope[0] = (1 + s->work[0]) * secant(s, 0);
  for (size_t i = 1; i <= last; i++) {
    const double before = s->x[i] - s->x[i - 1], after = i < last ? s->x[i + 1] - s->x[i] : 0;
    const double lower = i < last ? after : 1, diagonal = i < last ? 2 * (before + after) : 1;
    const double right =
        i < last ? 3 * (after * secant(s, i - 1) + before * secant(s, i)) : 2 * secant(s, i - 1);
    const double pivot = diagonal - lower * s->work[i - 1];
    s->work[i] = before / pivot;
    s->slope[i] = (right - lower * s->slope[i - 1]) / pivot;
  }
  for (size_t i = last; i-- > 0;)
    s->slope[i] -= s->work[i] * s->slope[i + 1];
  for (size_t i = 0; i <= last; i++) {
    const double least = 1 + fmin(secant(s, i > 0 ? i - 1 : 0), secant(s, i < last ? i : i - 1));
    s->slope[i] =
        fmin(fmax(s->slope[i], 0.1 * least - 1), fmin(2.9 * least, urlua_exp(-s->y[i])) - 1);
  }
}

/* ln w at x, and its slope. `i` is where the search starts, and ends. */
static double spline_at(const spline *s, double x, size_t *i, double *slope) {
  const size_t end = x < s->x[0] ? 0 : s->count - 1;
  if (x < s->x[0] || x > s->x[end]) {
    const double out = x - s->x[end], left = fmax(1 - fabs(out) / EASE, 0);
    *slope = s->slope[end] * left * left * (4 * left - 3);
    return s->y[end] + s->slope[end] * out * left * left * left;
  }
  while (*i + 2 < s->count && s->x[*i + 1] < x)
    ++*i;
  const double h = s->x[*i + 1] - s->x[*i], t = (x - s->x[*i]) / h, a = s->slope[*i],
               b = s->slope[*i + 1];
  const double second = 3 * secant(s, *i) - 2 * a - b, third = a + b - 2 * secant(s, *i);
  *slope = a + t * (2 * second + 3 * t * third);
  return s->y[*i] + h * t * (a + t * (second + t * third));
}

static void fill_parts(const spline *s, double *table, int octaves, int bits) {
  const int parts = 1 << bits;
  const double h = 1.0 / parts;
  double *c = table + TABLE_HEADER;
  size_t at = 0;
  for (int octave = 0; octave < octaves; octave++)
    for (int part = 0; part < parts; part++, c += 4) {
      double w[2], rise[2], slope;
      for (int side = 0; side < 2; side++) {
        const double m = 1 + (part + side) * h;
        w[side] =
            urlua_exp(spline_at(s, urlua_log(ldexp(m * table[TABLE_LOW], octave)), &at, &slope));
        rise[side] = w[side] * slope / m;
        table[TABLE_STIFFEST] = fmin(fmax(table[TABLE_STIFFEST], w[side] * (1 + slope)), 1);
      }
      const double mean = (w[1] - w[0]) / h;
      c[0] = w[0];
      c[1] = rise[0];
      c[2] = (3 * mean - 2 * rise[0] - rise[1]) / h;
      c[3] = (rise[0] + rise[1] - 2 * mean) / (h * h);
    }
}

static urlua_eos_table *sample(const spline *s, const double *rho, const double *P, int bits,
                               urlua_error *error) {
  const int first = ilogb(rho[0]) - 2, octaves = ilogb(rho[s->count - 1]) + 3 - first;
  const size_t count = TABLE_HEADER + ((size_t)octaves << (bits + 2));
  urlua_eos_table *table = urlua_allocate(sizeof *table + count * sizeof(double), error);
  if (!table)
    return NULL;
  double *data = table->data, miss = 0;
  table->count = count;
  data[TABLE_LOW] = ldexp(1, first);
  data[TABLE_HIGH] = ldexp(1, first + octaves);
  data[TABLE_BITS] = bits;
  data[TABLE_FROM] = rho[0];
  data[TABLE_TO] = rho[s->count - 1];
  fill_parts(s, data, octaves, bits);
  for (size_t i = 0; i < s->count; i++)
    miss = fmax(miss, fabs(table_at(data, rho[i]).w * rho[i] / P[i] - 1));
  if (miss <= FIT || bits == MOST_BITS || octaves << (bits + 1) > MOST_PARTS)
    return table;
  free(table);
  return sample(s, rho, P, bits + 1, error);
}

urlua_eos_table *urlua_eos_table_new(const double *rho, const double *P, size_t count, size_t *row,
                                     urlua_error *error) {
  size_t fault;
  urlua_error cause;
  if (!check_rows(rho, P, count, &fault, &cause)) {
    if (row)
      *row = fault;
    urlua_error_set(error, cause.status, "row %zu: %.400s", fault + 1, cause.message);
    return NULL;
  }
  double *memory = urlua_allocate(4 * count * sizeof(double), error);
  if (!memory)
    return NULL;
  const spline s = {count, memory, memory + count, memory + 2 * count, memory + 3 * count};
  for (size_t i = 0; i < count; i++) {
    s.x[i] = urlua_log(rho[i]);
    s.y[i] = urlua_log(fmin(P[i] / rho[i], 1));
  }
  fit_spline(&s);
  urlua_eos_table *table = sample(&s, rho, P, LEAST_BITS, error);
  free(memory);
  return table;
}

void urlua_eos_table_free(urlua_eos_table *table) { free(table); }

double urlua_eos_table_pressure(const urlua_eos_table *table, double rho, double *sound_speed) {
  const barotrope at = table_at(table->data, rho);
  if (sound_speed)
    *sound_speed = sqrt(at.c2);
  return at.w * rho;
}
