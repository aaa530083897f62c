-- A collapse followed through the horizon: the black hole's final mass, and its spacetime diagram.
local ur = require "urlua"

local ball = { Gamma = 4 / 3, slicing = "maximal", initial = ur.data.gaussian { amplitude = 0.1, background = 0 } }

local hole = ur.black_hole { simulation = ball }
print(("%s: of the mass %.5f, the hole takes %.5f +- %.0e"):format(hole.fate, ur.simulation(ball).mass, hole.mass.value,
  hole.mass.error))

assert(ur.plot { path = "out/black_hole.png", title = "Collapse of a ball of radiation", spacetime = ball })
