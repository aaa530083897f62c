/* The scratch rows of one tile. A row is indexed by cell (or face) less the tile's first cell, and
 * reaches PAD beyond the tile on both sides. */
#ifndef URLUA_TILE_H
#define URLUA_TILE_H

#include "flow.h"

typedef struct {
  ptrdiff_t first, count; /* the tile's own cells */
  ptrdiff_t lo, hi;       /* with the halo that the positivity limiter needs, relative to `first` */
  double *left[MAX_FLUID], *right[MAX_FLUID]; /* states on the two sides of each face */
  double *flux[MAX_FLUID], *rate[MAX_FLUID], *source[MAX_FLUID];
  double *work[MAX_FLUID];
  double *X, *weight, *shift,
      *pressure; /* at faces; pressure is X times the mean of the two sides */
  double *roughness;
  const double *const *ahead; /* arrays to fetch for the next tile; ends with NULL */
} tile;

INLINE double *tile_row(const urlua_flow *flow, ptrdiff_t row) {
  return flow->scratch + row * TILE_ROW + PAD;
}

INLINE ptrdiff_t index_min(ptrdiff_t a, ptrdiff_t b) { return a < b ? a : b; }
INLINE ptrdiff_t index_max(ptrdiff_t a, ptrdiff_t b) { return a > b ? a : b; }

/* Asks for the cache line that the next tile will want at `i`, of each array. */
INLINE void fetch_ahead(const tile *t, ptrdiff_t i) {
  if (t->ahead && (i & 7) < LANES)
    for (const double *const *array = t->ahead; *array; array++)
      __builtin_prefetch(*array + t->first + TILE + i, 0, 2);
}

INLINE tile tile_at(const urlua_flow *flow, ptrdiff_t first) {
  ptrdiff_t left = flow->mesh.cells - first, row = 0;
  tile t = {.first = first, .count = index_min(TILE, left)};
  t.lo = first > 0 || flow->periodic ? -LIMITER_SWEEPS : 0;
  t.hi = flow->periodic ? t.count + LIMITER_SWEEPS : index_min(t.count + LIMITER_SWEEPS, left);
  for (int c = 0; c < NQ; c++) {
    t.left[c] = tile_row(flow, row++);
    t.right[c] = tile_row(flow, row++);
    t.flux[c] = tile_row(flow, row++);
    t.rate[c] = tile_row(flow, row++);
    t.source[c] = tile_row(flow, row++);
    t.work[c] = tile_row(flow, row++);
  }
  t.X = tile_row(flow, row++);
  t.weight = tile_row(flow, row++);
  t.shift = tile_row(flow, row++);
  t.pressure = tile_row(flow, row++);
  t.roughness = tile_row(flow, row);
  return t;
}

#endif
