-- From a power spectrum to a threshold, for a Gaussian zeta and for two kinds of non-Gaussianity.
local ur = require "urlua"

-- A log-normal peak of power; its height does not matter.
local shape = ur.cosmology.peak_shape(function(k) return math.exp(-0.5 * (math.log(k) / 0.5) ^ 2) end)

-- Each turns the Gaussian field into zeta.
local maps = {
  { "Gaussian", function(g) return g end },
  { "local, f_NL = 1", function(g) return g + 0.6 * g * g end },
  { "logarithmic, β = 3", function(g) return -math.log(1 - 3 * g) / 3 end, most = 0.3333 }, -- singular at 1 / 3
}

local picture = { path = "out/pbh_spectrum.png", title = "Profiles at the threshold", xlabel = "k r", ylabel = "ζ" }
for i, map in ipairs(maps) do
  local function zeta(mu) return function(r) return map[2](mu * shape(r)) end end
  local found = ur.critical.measure { bracket = { 0.2, map.most or 1 }, threshold_only = true, threshold_accuracy = 1e-5,
    family = function(mu) return { Gamma = 4 / 3, initial = ur.cosmology.zeta(zeta(mu)) } end }.threshold
  local critical = zeta(found.value)
  print(("mu_c = %.6f +- %.0e, delta_c = %.5f: %s"):format(found.value, found.error,
    ur.cosmology.compaction(ur.cosmology.zeta(critical)), map[1]))
  picture[i] = { x = {}, y = {}, label = map[1] }
  for n = 1, 200 do picture[i].x[n], picture[i].y[n] = 0.03 * (n - 1), critical(0.03 * (n - 1)) end
end
assert(ur.plot(picture))
