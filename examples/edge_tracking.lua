-- Follows the critical solution to a central density of 1e60, in double precision.
local ur = require "urlua"

local curve = { x = {}, y = {}, label = "evolved" }
local track = ur.critical.track {
  family = function(p) return { Gamma = 4 / 3, initial = ur.data.gaussian { amplitude = p } } end,
  bracket = { 0.05, 0.12 }, density = 1e60, dir = "out/edge_tracking",
  each = function(sim)
    table.insert(curve.x, sim.central_density)
    table.insert(curve.y, sim.compactness)
  end,
}
local critical = ur.css.solve { Gamma = 4 / 3 }.max_2m_over_r
print(("central density %.2e after %d stages and %d runs"):format(track.sim.central_density, track.stages, track.runs))
print(("max 2m/r %.6f, self-similar %.6f"):format(track.sim.compactness, critical))
assert(ur.plot { path = "out/edge_tracking.png", xlabel = "central density", ylabel = "max 2m/r", curve,
  { x = { curve.x[1], 1e60 }, y = { critical, critical }, label = "self-similar", style = "dashes" } })
