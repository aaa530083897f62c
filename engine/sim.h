/* The inside of a simulation, shared by the engine's files. */
#ifndef URLUA_SIM_H
#define URLUA_SIM_H

#include "config.h"
#include "error.h"
#include "kernels/kernel.h"

enum { HISTORY = 5 };

/* With the options and the state arrays, this is all that a checkpoint needs. */
typedef struct {
  double t, dt;
  double L;            /* the unit of length; a zoom grid shrinks it */
  double density_unit; /* a stored density is the true one times L^2 / density_unit */
  double floor;        /* as a true density */
  double peak_central_density, peak_mean_density;
  double initial_compactness, initial_mean_density;
  int64_t steps, regrids, retries, samples;
  int64_t fingerprint; /* of the initial data */
  urlua_counts counts;
  urlua_sample history[HISTORY]; /* newest first; `samples` of them are valid */
} urlua_progress;

/* Derived from the state, in true units. */
typedef struct {
  double central_density, mean_density, compactness, compactness_radius, max_W;
  double lapse; /* normalises X */
  urlua_tally survey;
} urlua_readings;

typedef enum {
  PHASE_EMPTY,  /* no initial data yet */
  PHASE_EDITED, /* cells were written: D lacks its factor a, and nothing is derived */
  PHASE_READY
} urlua_phase;

struct urlua_sim {
  urlua_config config;
  urlua_progress progress;
  urlua_readings readings;
  urlua_phase phase;
  urlua_flow flow;
  urlua_state state, spare[2], sum;
  const urlua_kernels *kernels;
  const char *simd;
  urlua_boundary boundary;
  void *boundary_context;
  void *memory; /* holds every array */
};

static inline bool urlua_sim_is_gas(const urlua_sim *sim) {
  return sim->config.eos == EOS_IDEAL_GAS;
}

static inline int urlua_sim_fluid_components(const urlua_sim *sim) {
  return urlua_sim_is_gas(sim) ? 3 : 2;
}

/* Turns a stored density into a true one. */
static inline double urlua_sim_density_scale(const urlua_sim *sim) {
  return sim->progress.density_unit / (sim->progress.L * sim->progress.L);
}

/* sim.c */
urlua_sim *urlua_sim_allocate(const urlua_config *config, int regrids, urlua_error *error);
/* An empty simulation with the options, progress and callback of `sim`, on the grid `regrids`. */
urlua_sim *urlua_sim_successor(const urlua_sim *sim, int regrids, urlua_error *error);

/* dispatch.c */
const urlua_kernels *urlua_point_kernels(bool gas);

/* cells.c */
double urlua_stored_floor(const urlua_sim *sim, double L);
bool urlua_fluid_check(urlua_eos eos, bool gas, const urlua_fluid *fluid, const char *where,
                       urlua_point *point, urlua_error *error);
/* The same, naming the radius. */
bool urlua_fluid_check_at(const urlua_sim *sim, const urlua_fluid *fluid, double r,
                          urlua_point *point, urlua_error *error);
/* From true to stored units, floor included. Returns whether the floor acted. */
bool urlua_point_to_stored(const urlua_sim *sim, double L, urlua_point *point, double *q);
/* The cell in stored units, with D free of its factor a. */
void urlua_sim_cell(const urlua_sim *sim, ptrdiff_t cell, double *q, urlua_point *point);
/* Derives what follows from edited cells. Every use of the metric or the readings starts here. */
bool urlua_sim_settle(urlua_sim *sim, urlua_error *error);

/* boundary.c */
bool urlua_fill_ghosts(urlua_sim *sim, const urlua_state *state, double t, double L,
                       urlua_error *error);

/* monitor.c */
double urlua_lapse_factor(const urlua_sim *sim);
void urlua_take_readings(urlua_sim *sim, const urlua_tally *tally);
/* Derives and reads the present state; false if it has a horizon. */
bool urlua_sim_survey(urlua_sim *sim, urlua_error *error);
void urlua_record_step(urlua_sim *sim);
/* Starts the history and the peaks anew from the present state. */
void urlua_record_restart(urlua_sim *sim);

/* step.c: the state after a short first-order step on a still grid, in spare[0]. */
bool urlua_sim_probe(urlua_sim *sim, double *dt, urlua_error *error);

/* constraints.c */
bool urlua_constraint_residual(urlua_sim *sim, size_t first, size_t count, double *values,
                               urlua_error *error);
/* Evolved a, less what the Hamiltonian constraint gives, in `offset` (an array of the cells). */
void urlua_hamiltonian_offset(urlua_sim *sim, double *offset);
/* Sets the evolved a from the Hamiltonian constraint, plus `offset` unless that is NULL. */
void urlua_solve_hamiltonian(urlua_sim *sim, const double *offset);

#endif
