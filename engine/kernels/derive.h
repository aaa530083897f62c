/* Everything that follows from a state: the primitive variables, the metric and the sources, and in
 * a survey the extremes that set the time step and feed the diagnostics. Tiles come in order. */

typedef struct {
  double m, ln_X; /* where the running integrals stand */
  vec compactness, compactness_cell, m_over_r3, neg_inv_W2, signal_rate, fall_rate2, zooming_rate;
} derivation;

INLINE derivation derivation_start(void) {
  return (derivation){.compactness = splat(-1), .neg_inv_W2 = splat(-1)};
}

INLINE void raise_to(vec *best, vmask valid, vec value) {
  *best = choose(valid, vmax(value, *best), *best);
}

INLINE void derivation_finish(const derivation *d, urlua_tally *tally) {
  tally->compactness = largest_lane(d->compactness);
  vmask lower = less(d->compactness, splat(tally->compactness));
  tally->compactness_cell =
      (ptrdiff_t)-largest_lane(choose(lower, splat(-INFINITY), -d->compactness_cell));
  tally->m_over_r3 = largest_lane(d->m_over_r3);
  tally->inv_W2 = -largest_lane(d->neg_inv_W2);
  tally->signal_rate = largest_lane(d->signal_rate);
  tally->zooming_rate = largest_lane(d->zooming_rate);
  tally->fall_rate2 = largest_lane(d->fall_rate2);
}

/* Recovers the cells at `cell`, and stores what the next stage needs of them. `g` may be NULL. */
INLINE fluid derive_fluid(const urlua_flow *flow, const urlua_state *state, ptrdiff_t cell,
                          const gravity *g) {
  tuple q = tuple_load(state->q, cell);
  if (URLUA_GAS && g) {
    vec a = vsqrt(g->a2);
    store(flow->a + cell, a);
    q.at[Q_D] /= a;
  }
  fluid f = fluid_recover(flow->eos, q);
  if (URLUA_GAS)
    tuple_store(flow->primitive, cell, (tuple){{f.rho0, f.P, f.W * f.v}});
  vec force = g ? gravity_theta(g, &f) : splat(0);
  if (flow->high_order && flow->spherical) /* the finite-volume scheme takes 2P/r at the faces */
    force += 2 * f.P * load(flow->mesh.inv_r + cell);
  if (flow->force)
    store(flow->force + cell, force);
  return f;
}

/* (|v| + c) / (1 + |v| c), over the cell's width */
INLINE vec signal_rate(const urlua_flow *flow, const fluid *f, ptrdiff_t cell) {
  return (vabs(f->v) + f->c) / (1 + vabs(f->v) * f->c) * load(flow->mesh.inv_width + cell);
}

INLINE void note_signal(const urlua_flow *flow, derivation *d, vmask valid, vec rate,
                        ptrdiff_t cell) {
  raise_to(&d->signal_rate, valid, rate);
  if (flow->zooms) {
    vec drift = (TYPICAL_ZOOM * flow->eos.c) * load(flow->mesh.r + cell);
    raise_to(&d->zooming_rate, valid, rate + drift * load(flow->mesh.inv_width + cell));
  }
}

INLINE void derive_flat(const urlua_flow *flow, const urlua_state *state, ptrdiff_t first,
                        bool survey, derivation *d, urlua_tally *tally) {
  const ptrdiff_t end = index_min(first + TILE, flow->mesh.cells);
  for (ptrdiff_t cell = first; cell < end; cell += LANES) {
    fluid f = derive_fluid(flow, state, cell, NULL);
    if (URLUA_GAS)
      tally->counts.pressure_floors += count_within(f.cold, cell, first, end);
    if (survey) {
      vmask valid = lanes_below(cell, end);
      raise_to(&d->neg_inv_W2, valid, -(f.vp * f.vm));
      note_signal(flow, d, valid, signal_rate(flow, &f, cell), cell);
    }
  }
}

/* Takes m from the evolved a if there is one. A NaN counts as a horizon. */
INLINE gravity gravity_at(const urlua_flow *flow, const urlua_state *state, ptrdiff_t cell, vec *m,
                          vec *compactness) {
  gravity g = {.r = load(flow->mesh.r + cell)};
  vec inv_r = load(flow->mesh.inv_r + cell);
  if (state->q[Q_A]) {
    vec excess = load(state->q[Q_A] + cell);
    g.a2 = square(1 + excess);
    *compactness = excess * (2 + excess) / g.a2;
    *m = 0.5 * g.r * *compactness;
  } else {
    *compactness = 2 * *m * inv_r;
    g.a2 = 1 / (1 - *compactness);
  }
  *compactness = vmin(*compactness, splat(2));
  g.pull = *m * square(inv_r);
  g.coupling = flow->four_pi_G * g.r;
  return g;
}

INLINE void derive_gravitating(const urlua_flow *flow, const urlua_state *state, ptrdiff_t first,
                               bool survey, derivation *d, urlua_tally *tally) {
  const quadrature q = {first, flow->mesh.cells - first, tile_row(flow, 0), tile_row(flow, 1)};
  double *signal = tile_row(flow, 2), *fall = tile_row(flow, 3);
  /* The quadrature of ln X reaches three cells back and two ahead. */
  const ptrdiff_t count = index_min(TILE, q.cells), lo = first ? -3 : 0;
  const ptrdiff_t hi = index_min(count + 2, q.cells);

  integrate_mass(flow, state, &q, lo, hi, d->m);
  d->m = q.increment[index_max(count - 4, lo)];
  for (ptrdiff_t i = lo; i < hi; i += LANES) {
    const ptrdiff_t cell = first + i;
    vec m = load(q.increment + i), compactness;
    gravity g = gravity_at(flow, state, cell, &m, &compactness);
    fluid f = derive_fluid(flow, state, cell, &g);
    store(q.integrand + i, gravity_slicing(&g, &f) * load(flow->mesh.width + cell));
    if (state->q[Q_A])
      store(flow->a_rate + cell, gravity_a_rate(&g, &f, 1 + load(state->q[Q_A] + cell)));
    if (URLUA_GAS)
      tally->counts.pressure_floors += count_within(f.cold, i, 0, count);
    vmask valid = lanes_below(i, hi), higher = less(d->compactness, compactness) & valid;
    d->compactness = choose(higher, compactness, d->compactness);
    d->compactness_cell = choose(higher, (double)cell + lane_numbers(), d->compactness_cell);
    store(flow->m + cell, m);
    if (survey) {
      store(signal + i, signal_rate(flow, &f, cell));
      store(fall + i, compactness * square(load(flow->mesh.inv_width + cell)));
      raise_to(&d->m_over_r3, valid, g.pull * load(flow->mesh.inv_r + cell));
      raise_to(&d->neg_inv_W2, valid, -(f.vp * f.vm));
    }
  }

  integrate_slicing(flow, &q, count, hi, d->ln_X);
  d->ln_X = q.increment[count - 1];
  for (ptrdiff_t i = 0; i < count; i += LANES) {
    vec X = vexp(load(q.increment + i));
    store(flow->X + first + i, X);
    if (survey) {
      vmask valid = lanes_below(i, count);
      note_signal(flow, d, valid, X * load(signal + i), first + i);
      raise_to(&d->fall_rate2, valid, X * X * load(fall + i));
    }
  }
}

static void derive_tile(const urlua_flow *shared_flow, const urlua_state *shared_state,
                        ptrdiff_t first, bool survey, derivation *shared, urlua_tally *tally) {
  /* Private copies cannot alias the arrays, so they stay in registers. */
  const urlua_flow flow = *shared_flow;
  const urlua_state state = *shared_state;
  derivation d = *shared;
  if (flow.gravity)
    derive_gravitating(&flow, &state, first, survey, &d, tally);
  else if (URLUA_GAS || survey || flow.force)
    derive_flat(&flow, &state, first, survey, &d, tally);
  *shared = d;
}
