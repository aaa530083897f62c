-- A run that can be killed at any moment: the same command resumes it, and its outputs come out as if
-- nothing had happened.
local ur = require "urlua"

local sim = ur.simulation {
  Gamma = 4 / 3, scheme = "paper", resolution = 4,
  initial = ur.data.gaussian { amplitude = 0.0914 },
}
local result = sim:run {
  checkpoint = { path = "out/long_run/state.ckpt", steps = 1000 },
  output = {
    ur.output.series { path = "out/long_run/series.dat", steps = 10, columns = { "central_density", "compactness" } },
    ur.output.profiles { path = "out/long_run/profiles.dat", growth = 4, fields = { "rho", "v" } },
  },
}
print(("%s at t = %.6f, after %d steps and %d regriddings"):format(result.reason, sim.t, sim.steps, sim.regrids))
if result.reason == "interrupted" then return end
assert(ur.plot { path = "out/long_run/series.png", table = "out/long_run/series.dat" })
assert(ur.plot { path = "out/long_run/profiles.png", table = "out/long_run/profiles.dat" })
