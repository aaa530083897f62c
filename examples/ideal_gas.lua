-- An ideal gas heats as it collapses, and so ends with the exponent of the ultrarelativistic fluid.
local ur = require "urlua"

local Gamma = 4 / 3
local found = ur.critical.measure {
  family = function(p)
    return { Gamma = Gamma, eos = "ideal_gas", initial = ur.data.gaussian { amplitude = p, temperature = 1, Gamma = Gamma } }
  end,
  bracket = { 0.05, 0.12 },
}
print(("ideal gas %.6f +- %.0e, ultrarelativistic %.6f"):format(found.exponent.value, found.exponent.error,
  ur.css.solve { Gamma = Gamma }.exponent))
