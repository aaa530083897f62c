/* The options of a simulation. One table in config.c drives setting, listing and checkpointing. */
#ifndef URLUA_CONFIG_H
#define URLUA_CONFIG_H

#include "urlua.h"

enum { EOS_ULTRARELATIVISTIC, EOS_IDEAL_GAS };
enum { GEOMETRY_SPHERICAL, GEOMETRY_SLAB };
enum { GRID_UNIFORM, GRID_ZONED, GRID_ZOOM };
enum { SCHEME_ZOOM, SCHEME_PAPER };
enum { INTEGRATOR_HEUN, INTEGRATOR_RK3, INTEGRATOR_RK4 };
enum { CONSTRAINT_HAMILTONIAN, CONSTRAINT_MOMENTUM };
enum { LAPSE_CENTRE, LAPSE_OUTER };
enum { BOUNDARY_OUTFLOW, BOUNDARY_REFLECTING, BOUNDARY_PERIODIC, BOUNDARY_GIVEN };
enum { INNER, OUTER };

/* An option that does not apply is NaN, or -1 for a choice. */
typedef struct {
  double Gamma, cfl, floor;
  int eos, geometry, gravity, scheme, flux, limiter, integrator, constraint, lapse, boundary[2];
  int grid;
  double cells, from, to;
  double spacing, outer_spacing, cells_per_octave;
  double scale, extent, focus, focus_at, focus_width;
} urlua_config;

bool urlua_config_parse(urlua_config *config, const urlua_option *options, size_t count,
                        urlua_error *error);
bool urlua_config_option(const urlua_config *config, size_t index, urlua_option *option);
/* The name of the first option that differs, or NULL. */
const char *urlua_config_difference(const urlua_config *a, const urlua_config *b);
bool urlua_check_Gamma(double Gamma, urlua_error *error);

#endif
