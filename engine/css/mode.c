/* Perturbations that go as exp(kappa s) solve (A + kappa B) x = 0. */
#include "css.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

/* An iteration that changes the mode by this little leaves only round-off. */
#define CONVERGED 1e-11
enum { COARSE_NODES = 14, FINER_NODES = 17 };

/* The real eigenvalues at one resolution; the rest of the array is 0. */
static bool real_spectrum(const css_solution *solution, int nodes, css_workspace *work,
                          double *kappa) {
  css_solution s = css_resample(solution, nodes);
  const int size = CSS_FIELDS * nodes;
  double imaginary[MAX_UNKNOWNS], divisor[MAX_UNKNOWNS];
  css_assemble(&s, work);
  if (LAPACKE_dggev(LAPACK_COL_MAJOR, 'N', 'N', size, work->A, size + 1, work->B, size + 1, kappa,
                    imaginary, divisor, NULL, 1, NULL, 1))
    return false;
  for (int i = 0; i < size; i++)
    kappa[i] = imaginary[i] == 0 && divisor[i] != 0 ? -kappa[i] / divisor[i] : 0;
  return true;
}

/* The largest real eigenvalue that two resolutions share. It lies above both gauge modes, the
 * larger of which is kappa = 1. */
bool css_find_kappa(const css_solution *s, css_workspace *work, double *kappa) {
  double coarse[MAX_UNKNOWNS], finer[MAX_UNKNOWNS];
  if (!real_spectrum(s, COARSE_NODES, work, coarse) || !real_spectrum(s, FINER_NODES, work, finer))
    return false;
  *kappa = 0;
  for (int i = 0; i < CSS_FIELDS * FINER_NODES; i++)
    for (int j = 0; j < CSS_FIELDS * COARSE_NODES; j++)
      if (finer[i] > *kappa && fabs(finer[i] - coarse[j]) < 1e-2 * finer[i])
        *kappa = finer[i];
  return *kappa > 1.01;
}

/* Inverse iteration about the estimate in `kappa`, with ln w = 1 at the centre. */
bool css_refine_mode(const css_solution *s, css_workspace *work, double *kappa,
                     css_solution *mode) {
  const int n = s->nodes, size = CSS_FIELDS * n, lead = size + 1;
  const double shift = *kappa * (1 + 1e-4);
  double x[MAX_UNKNOWNS], *next = work->residual;
  css_assemble(s, work);
  for (int i = 0; i < lead * size; i++)
    work->A[i] += shift * work->B[i];
  if (LAPACKE_dgetrf(LAPACK_COL_MAJOR, size, size, work->A, lead, work->pivots))
    return false;
  for (int i = 0; i < size; i++)
    x[i] = 1;
  double change = INFINITY;
  for (int iteration = 0; iteration < 16 && change > CONVERGED; iteration++) {
    memset(next, 0, sizeof(double) * size);
    for (int column = 0; column < size; column++)
      for (int row = 0; row < size; row++)
        next[row] += work->B[column * lead + row] * x[column];
    if (LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', size, 1, work->A, lead, work->pivots, next,
                            size))
      return false;
    const double growth = next[(ptrdiff_t)CSS_W * n];
    *kappa = shift - 1 / growth;
    change = 0;
    for (int i = 0; i < size; i++) {
      change += fabs(next[i] / growth - x[i]) / size;
      x[i] = next[i] / growth;
    }
  }
  *mode = *s;
  for (int i = 0; i < size; i++)
    mode->u[i / n][i % n] = x[i];
  return fabs(*kappa / shift - 1) < 2e-2;
}
