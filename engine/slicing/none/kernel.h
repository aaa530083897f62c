/* Flat spacetime, on vectors. rows[0] holds the force, where there is one. */

static void none_derive(const urlua_flow *shared_flow, const urlua_state *shared_state,
                        ptrdiff_t first, bool survey, derivation *shared, urlua_tally *tally) {
  /* Private copies cannot alias the arrays, so they stay in registers. */
  const urlua_flow flow = *shared_flow;
  const urlua_state state = *shared_state;
  if (!(FLUID_KEEPS_FACES || survey || flow.rows[0]))
    return;
  derivation d = *shared;
  const ptrdiff_t end = index_min(first + TILE, flow.mesh.cells);
  for (ptrdiff_t cell = first; cell < end; cell += LANES) {
    fluid f = recover_cells(&flow, tuple_load(state.q, cell), cell, first, end, tally);
    if (flow.rows[0])
      store(flow.rows[0] + cell, pressure_force(&flow, &f, cell));
    if (survey) {
      vmask valid = lanes_below(cell, end);
      raise_to(&d.neg_inv_W2, valid, -(f.vp * f.vm));
      note_signal(&flow, &d, valid, signal_rate(&flow, &f, cell), cell);
    }
  }
  *shared = d;
}

INLINE tuple none_source(const urlua_flow *flow, const urlua_stage *stage, const tile *t,
                         ptrdiff_t i) {
  if (!flow->spherical)
    return (tuple){0};
  return force_source(flow, stage, t, i,
                      flow->high_order ? load(flow->rows[0] + t->first + i) : splat(0));
}

static void none_rates(const urlua_flow *flow, const urlua_stage *stage, const tile *t,
                       urlua_tally *tally) {
  compute_rates(flow, stage, t, none_source, tally);
}

static void none_advance(const urlua_flow *flow, const urlua_flow *next, const urlua_stage *stage,
                         urlua_tally *tally) {
  sweep(flow, next, stage, none_rates, none_derive, tally);
}

static void none_survey(const urlua_flow *flow, const urlua_state *state, urlua_tally *tally) {
  survey_tiles(flow, state, none_derive, tally);
}
