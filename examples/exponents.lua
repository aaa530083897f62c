-- The exponent against Gamma, evolved beside self-similar, for a ball and a shell. The same script
-- runs on one machine, under mpirun or srun, or as a Slurm array. Usage: [Gamma ...]
local ur = require "urlua"

local words = #arg > 0 and arg or { "1.01", "1.05", "1.1", "1.2", "4/3", "1.5", "1.7", "1.8", "1.9", "1.95", "1.99", "2" }
local cases = {}
for _, word in ipairs(words) do
  table.insert(cases, { Gamma = assert(ur.number(word)), r0 = 0, width = 1 })
  table.insert(cases, { Gamma = assert(ur.number(word)), r0 = 1, width = 0.5 })
end

local results, report = ur.sweep {
  over = cases, dir = "out/exponents",
  cost = function(case) return math.abs(case.Gamma - 1.4) end,
  task = function(case)
    local found = ur.critical.measure { guess = 0.03, family = function(p)
      return { Gamma = case.Gamma, initial = ur.data.gaussian { amplitude = p, r0 = case.r0, width = case.width } }
    end }
    return { exponent = found.exponent.value, error = found.exponent.error, converged = found.converged,
      self_similar = ur.css.solve { Gamma = case.Gamma }.exponent }
  end,
}
if not report.leader then return end

local exact = { x = {}, y = {}, label = "self-similar" }
for i = 1, 34 do exact.x[i], exact.y[i] = 1 + (i - 0.9) / 33.1, ur.css.solve { Gamma = 1 + (i - 0.9) / 33.1 }.exponent end
local evolved = { x = {}, y = {}, error = {}, label = "evolved" }
print "| Γ | Data | Evolved | Error bar | Less self-similar | Converged |\n|---|---|---|---|---|---|"
for i, case in ipairs(cases) do
  local r = results[i]
  evolved.x[i], evolved.y[i], evolved.error[i] = case.Gamma, r.exponent, r.error
  print(("| %.5g | %s | %.7f | %.1e | %+.1e | %s |"):format(case.Gamma, case.r0 == 0 and "ball" or "shell", r.exponent,
    r.error, r.exponent - r.self_similar, r.converged and "yes" or "no"))
end
assert(ur.plot { path = "out/exponents.png", xlabel = "Γ", ylabel = "scaling exponent", exact, evolved })
