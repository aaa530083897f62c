-- The script that wrote format-1-run.ckpt and the folders format-1-sweep, with release 0.1. Run again, it
-- must resume from them. Usage: urlua released.lua STEPS
local ur = require "urlua"

local sim = ur.simulation { Gamma = 1.5, eos = "ideal_gas", resolution = 0.4,
  initial = ur.data.gaussian { amplitude = 0.03, temperature = 0.5, Gamma = 1.5 } }
sim:run { steps = tonumber(arg[1]), checkpoint = "format-1-run.ckpt" }
print(sim.steps, sim.options.scheme, sim.cells)

print(table.unpack((ur.sweep { over = { 2, 3 }, dir = "format-1-sweep", task = function(x) return x * tonumber(arg[1]) end })))
