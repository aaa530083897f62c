/* Checks of the fluid that a user gives. */
#ifndef URLUA_FLUID_GIVEN_H
#define URLUA_FLUID_GIVEN_H

#include "eos.h"

/* Fills in `point`, in true units. `where` ends the message. */
bool urlua_fluid_check(urlua_eos eos, const urlua_fluid *fluid, const char *where,
                       urlua_point *point, urlua_error *error);
bool urlua_check_Gamma(double Gamma, urlua_error *error);

/* The `misfit` and the `floor` of any fluid that rho alone defines. */
const char *urlua_barotrope_misfit(const urlua_fluid *fluid, double *value);
bool urlua_barotrope_floor(urlua_eos eos, double floor, urlua_point *point);

#endif
