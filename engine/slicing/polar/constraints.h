/* Polar slicing's two constraints: the one that the evolution uses, and the other as its check. */
#ifndef URLUA_SLICING_POLAR_CONSTRAINTS_H
#define URLUA_SLICING_POLAR_CONSTRAINTS_H

#include "slicing/slicing.h"

/* Sets the evolved a from the Hamiltonian constraint, plus `offset` unless that is NULL. */
void urlua_polar_solve_hamiltonian(urlua_sim *sim, const double *offset);
bool urlua_polar_residual(urlua_sim *sim, urlua_probe probe, double *values, urlua_error *error);
void urlua_polar_regrid(urlua_sim *old, urlua_sim *new, urlua_remap remap);

#endif
