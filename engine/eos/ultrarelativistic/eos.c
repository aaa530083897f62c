/* P = (Gamma - 1) rho. */
#include "kernel.h"

#include "fluid/given.h"
#include "fluid/point.h"

static urlua_point complete(urlua_eos eos, const urlua_fluid *fluid, double u) {
  const double rho = fluid->rho != 0 ? fluid->rho : fluid->tau / (1 + (1 + eos.k) * u * u);
  return (urlua_point){.rho = rho, .P = eos.k * rho, .u = u};
}

static bool edit(urlua_eos eos, const urlua_point *now, const char *name, double value,
                 urlua_fluid *fluid) {
  const bool pressure = name && strcmp(name, "P") == 0;
  fluid->rho = !name ? now->rho : pressure ? value / eos.k : value;
  return !name || pressure || strcmp(name, "rho") == 0;
}

static urlua_wave_behind isentrope(const urlua_wave_side *s, double y) {
  const double drop = y - s->y, ratio = urlua_exp(drop);
  return (urlua_wave_behind){s->density * ratio, s->P * ratio, s->eos.c / (1 + s->eos.k) * drop,
                             urlua_rapidity(s->eos.c)};
}

static urlua_wave_jump shock(const urlua_wave_side *s, double P, double jump) {
  return (urlua_wave_jump){P / s->eos.k, s->density, P / s->eos.k, jump / s->eos.k};
}

static const urlua_waves waves = {isentrope, shock};

const urlua_eos_kind urlua_eos_ultrarelativistic = {.name = "ultrarelativistic",
                                                    .components = NQ,
                                                    .keeps_faces = FLUID_KEEPS_FACES,
                                                    .zooms = true,
                                                    .mirror = {2, 1},
                                                    .point = &point_functions,
                                                    .waves = &waves,
                                                    .misfit = urlua_barotrope_misfit,
                                                    .complete = complete,
                                                    .floor = urlua_barotrope_floor,
                                                    .edit = edit};
