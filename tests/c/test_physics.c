/* Seeded property tests of the fluid, the fluxes and the elementary functions. */
#include "support.h"

#include "eos/list.h"

enum { SAMPLES = 20000, FLUXES = 4 };

typedef struct {
  bool gas;
  urlua_eos eos;
  const urlua_point_functions *kernels;
} matter;

static matter random_matter(uint64_t *seed, int sample) {
  const double k = sample % 7 == 0 ? 1 : 0.01 + 0.99 * uniform(seed);
  const urlua_eos eos = urlua_eos_make(sample % 2, 1 + k);
  return (matter){sample % 2, eos, eos.kind->point};
}

/* Over 30 decades of density, and up to W = 1e6. */
static urlua_point random_point(uint64_t *seed, matter m, double decades) {
  const double density = pow(10, decades * (uniform(seed) - 0.5));
  const double P = m.gas ? density * pow(10, 6 * uniform(seed) - 3) : m.eos.k * density;
  const double u = sinh(asinh(1e6) * (2 * uniform(seed) - 1));
  return (urlua_point){
      .rho = m.gas ? density + P / m.eos.k : density, .rho0 = m.gas ? density : 0, .P = P, .u = u};
}

static void recovery_round_trips(void **state) {
  (void)state;
  uint64_t seed = 1;
  for (int i = 0; i < 10 * SAMPLES; i++) {
    const matter m = random_matter(&seed, i);
    const urlua_point p = random_point(&seed, m, 30);
    urlua_point back;
    double q[MAX_FLUID];
    m.kernels->conserve(m.eos, &p, q);
    m.kernels->recover(m.eos, q, &back);
    const double tolerance = 2e-14;
    assert_near(back.rho / p.rho, 1, tolerance);
    assert_near(back.P, p.P, tolerance * p.rho);
    assert_near(back.u, p.u, tolerance * (1 + fabs(p.u)));
    assert_near(back.rho0, p.rho0, tolerance * p.rho0);
    assert_true(fabs(back.v) < 1);
  }
}

static void fluxes_are_consistent(void **state) {
  (void)state;
  uint64_t seed = 2;
  for (int i = 0; i < SAMPLES; i++) {
    const matter m = random_matter(&seed, i);
    const urlua_point p = random_point(&seed, m, 30);
    double q[MAX_FLUID] = {0};
    m.kernels->conserve(m.eos, &p, q);
    const double W = sqrt(1 + p.u * p.u), S = (p.rho + p.P) * W * p.u,
                 push = (p.rho + p.P) * p.u * p.u + p.P;
    const double size = (q[Q_PI] + q[Q_PHI]) * (m.gas ? p.rho / fmin(p.P, p.rho - p.P) : 1);
    for (int flux = 0; flux < FLUXES; flux++) {
      double F[MAX_FLUID] = {0};
      m.kernels->flux(m.eos, flux, q, q, F);
      assert_near(F[Q_PI], S + push, 1e-13 * size);
      assert_near(F[Q_PHI], S - push, 1e-13 * size);
      assert_near(F[Q_D], p.rho0 * p.u, 1e-13 * size / W);
    }
  }
}

static void mirror(const double *q, double *image) {
  image[Q_PI] = q[Q_PHI];
  image[Q_PHI] = q[Q_PI];
  image[Q_D] = q[Q_D];
}

static void fluxes_are_mirror_symmetric(void **state) {
  (void)state;
  uint64_t seed = 3;
  for (int i = 0; i < SAMPLES; i++) {
    const matter m = random_matter(&seed, i);
    const urlua_point a = random_point(&seed, m, 6), b = random_point(&seed, m, 6);
    double left[MAX_FLUID] = {0}, right[MAX_FLUID] = {0}, left_image[MAX_FLUID],
           right_image[MAX_FLUID];
    m.kernels->conserve(m.eos, &a, left);
    m.kernels->conserve(m.eos, &b, right);
    mirror(left, left_image);
    mirror(right, right_image);
    for (int flux = 0; flux < FLUXES; flux++) {
      double F[MAX_FLUID] = {0}, G[MAX_FLUID] = {0};
      m.kernels->flux(m.eos, flux, left, right, F);
      m.kernels->flux(m.eos, flux, right_image, left_image, G);
      const double tolerance = 1e-12 * (fabs(F[Q_PI]) + fabs(F[Q_PHI]));
      assert_near(G[Q_PHI], -F[Q_PI], tolerance);
      assert_near(G[Q_PI], -F[Q_PHI], tolerance);
      assert_near(G[Q_D], -F[Q_D], 1e-12 * fabs(F[Q_D]));
    }
  }
}

static void exp_and_log_are_accurate(void **state) {
  (void)state;
  uint64_t seed = 4;
  for (int i = 0; i < 10 * SAMPLES; i++) {
    const double x = (2 * uniform(&seed) - 1) * (i % 2 ? 700 : 2), y = exp(x);
    assert_near(urlua_exp(x), y, 4e-16 * y);
    assert_near(urlua_log(y), log(y), 4e-16 * fabs(log(y)));
  }
  assert_true(urlua_exp(0) == 1 && urlua_exp(-1e4) == 0 && isinf(urlua_exp(1e4)) &&
              isnan(urlua_exp(NAN)));
  assert_true(urlua_log(1) == 0 && urlua_log(0) == -INFINITY && isnan(urlua_log(-1)));
  assert_near(urlua_log(1e-310), log(1e-310), 1e-12);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(recovery_round_trips), cmocka_unit_test(fluxes_are_consistent),
      cmocka_unit_test(fluxes_are_mirror_symmetric), cmocka_unit_test(exp_and_log_are_accurate)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
