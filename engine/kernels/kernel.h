/* What the engine and its kernels know of each other. Everything here is in the engine's units:
 * lengths over the grid's scale L, and densities times L^2 over the density unit. */
#ifndef URLUA_KERNEL_H
#define URLUA_KERNEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The speed of a zoom grid that follows a critical solution, in sound speeds, roughly. */
#define TYPICAL_ZOOM 0.5
#define URLUA_PI 3.14159265358979323846

enum {
  Q_PI,
  Q_PHI,
  Q_D, /* ideal gas: a rho0 W */
  Q_A, /* momentum constraint: a - 1 */
  Q_COUNT,
  MAX_FLUID = 3, /* components that have a flux */
  PAD = 24,      /* every array may be read this far beyond either end */
  TILE = 384,    /* cells that pass through all of a stage's loops together, in cache */
  TILE_ROW = TILE + 2 * PAD + 8,
  TILE_ROWS = 24,
  LIMITER_SWEEPS = 4, /* of the positivity limiter; each reaches one cell further */
  STENCIL = 5         /* ghost cells that the high-order scheme reads */
};

typedef struct {
  double *q[Q_COUNT]; /* NULL where a component is not in use */
} urlua_state;

/* Cell i lies between faces i and i + 1. For the high-order scheme, width is dr/dx times dx. */
typedef struct {
  ptrdiff_t cells;
  double *face, *r, *inv_r, *width, *inv_width;
  double *inv_volume, *inv_gap; /* the volume lacks its 4 pi; a gap is r[i] - r[i - 1] */
  double max_r_over_width;
} urlua_mesh;

typedef struct {
  double k, c; /* Gamma - 1 and its root */
} urlua_eos;

typedef struct {
  urlua_eos eos;
  double four_pi_G; /* 4 pi times the density unit */
  bool spherical, gravity, high_order, periodic, uniform, zooms;
  bool
      curved_wall[2]; /* the inner and the outer boundary: reflecting, and not a plane or a point */
  int flux, limiter;
  urlua_mesh mesh;
  /* Derived from the latest state. X = alpha / a lacks its normalisation, and sources lack X. */
  double *X, *m, *a;
  double *force, *a_rate;       /* the sources of S and of the evolved a */
  double *primitive[MAX_FLUID]; /* ideal gas: rho0, P, W v */
  double *scratch;              /* TILE_ROWS rows of TILE_ROW */
} urlua_flow;

/* to = base + carry (from - base) + dt (weight R + use_sum sum), then sum += add_to_sum R,
 * where R is the rate of change of `from`. */
typedef struct {
  double at; /* the time of `from`, as a fraction of the step */
  double carry, weight, add_to_sum;
  bool use_sum;
} urlua_rk_stage;

typedef struct {
  urlua_rk_stage rk;
  bool first, last;
  urlua_state base, from, to, sum;
  urlua_state anchor; /* the limiter keeps anchor + dt R physical */
  double dt, lapse;   /* lapse: the factor that normalises X */
  double zoom;        /* dL/dt */
  double floor;
} urlua_stage;

typedef struct {
  int64_t floors, pressure_floors, fallbacks, limited;
} urlua_counts;

/* What a sweep saw. Members after `compactness` are filled in by a survey only. */
typedef struct {
  urlua_counts counts;
  bool not_finite;
  double compactness; /* max 2m/r */
  ptrdiff_t compactness_cell;
  double m_over_r3, inv_W2;
  double signal_rate, fall_rate2; /* max of speed / width, for sound and (squared) for free fall */
  double zooming_rate;            /* signal_rate on a grid that moves at TYPICAL_ZOOM */
} urlua_tally;

typedef struct {
  double rho, rho0, P, v, W, u;
} urlua_point;

typedef struct {
  /* One Runge-Kutta stage, which also derives the new state, and surveys it on the last stage. */
  void (*advance)(const urlua_flow *flow, const urlua_stage *stage, urlua_tally *tally);
  void (*survey)(const urlua_flow *flow, const urlua_state *state, urlua_tally *tally);
  /* The same physics at a single point. `conserve` reads rho or rho0 and P, and u. */
  void (*conserve)(urlua_eos eos, const urlua_point *point, double *q);
  void (*recover)(urlua_eos eos, const double *q, urlua_point *point);
  void (*flux)(urlua_eos eos, int flux, const double *left, const double *right, double *result);
} urlua_kernels;

#endif
