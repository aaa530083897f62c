-- Primordial black holes through the QCD crossover: the threshold and the mass law M = K M_H (delta - delta_c)^gamma
-- against the horizon mass. Usage: [solar masses ...]
local ur = require "urlua"

local masses = {}
for i, word in ipairs(#arg > 0 and arg or { "1e-3", "0.01", "0.1", "0.3", "0.6", "1", "2", "4", "10", "30", "100", "1e3" }) do
  masses[i] = assert(ur.number(word))
end

local results, report = ur.sweep { over = masses, dir = "out/pbh_qcd", task = function(mass)
  local found = ur.primordial { K = function(r) return 1.5 * math.exp(1 - r * r) end, eos = ur.eos.standard_model(),
    horizon_mass = mass, accuracy = 1e-5 }
  return { delta_c = found.compaction.value, delta_c_error = found.compaction.error, linear = found.linear_compaction.value,
    K = found.mass_constant.value, K_error = found.mass_constant.error, gamma = found.exponent.value,
    gamma_error = found.exponent.error, fit_from = found.mass_range[1], fit_to = found.mass_range[2] }
end }
if not report.leader then return end

local names = { "horizon_mass", "delta_c", "delta_c_error", "linear", "K", "K_error", "gamma", "gamma_error", "fit_from",
  "fit_to" }
local columns = { horizon_mass = masses }
for i, result in ipairs(results) do
  for name, value in pairs(result) do
    columns[name] = columns[name] or {}
    columns[name][i] = value
  end
  print(("M_H = %-6g delta_c = %.5f, K = %.2f, gamma = %.3f"):format(masses[i], result.delta_c, result.K, result.gamma))
end
assert(ur.output.table("out/pbh_qcd.dat", names, columns))

local function panel(name, label)
  return { { x = masses, y = columns[name], style = "joined" }, xlabel = "horizon mass (solar masses)", ylabel = label,
    logx = true }
end
assert(ur.plot { path = "out/pbh_qcd.png", panels = { panel("delta_c", "threshold δ"), panel("K", "K"), panel("gamma", "γ") } })
