-- An animation of a collapse just above the threshold.
local ur = require "urlua"

local sim = ur.simulation { Gamma = 4 / 3, initial = ur.data.gaussian { amplitude = 0.091458 } }
local profiles = ur.output.profiles { path = "out/animation.dat", steps = 4, fields = { "rho", "v", "a" } }
print(sim:run { output = profiles }.reason)
assert(ur.animate { path = "out/animation.gif", table = "out/animation.dat", title = "Collapse, Γ = 4/3" })
