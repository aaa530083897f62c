-- A hot ideal gas collapses with the exponent of the ultrarelativistic fluid.
local ur = require "urlua"

local Gamma = 4 / 3
local found = ur.critical.measure {
  family = function(p)
    return { Gamma = Gamma, eos = "ideal_gas", scheme = "paper",
      initial = ur.data.gaussian { amplitude = p, temperature = 100, Gamma = Gamma } }
  end,
  bracket = { 0.05, 0.12 }, accuracy = 1e-2,
}
print(("ideal gas %.4f +- %.4f, ultrarelativistic %.4f"):format(found.exponent.value, found.exponent.error,
  ur.css.solve { Gamma = Gamma }.exponent))
