-- The threshold of primordial black holes against the sharpness q of the profile, beside the fit of
-- Escrivà, Germani & Sheth (2020). Usage: [q ...]
local ur = require "urlua"

local sharpness = {}
for i, word in ipairs(#arg > 0 and arg or { "0.2", "0.5", "1", "2", "3", "5", "10" }) do
  sharpness[i] = assert(ur.number(word))
end

local results, report = ur.sweep { over = sharpness, dir = "out/pbh_shapes", cost = math.abs, task = function(q)
  local function shape(r) return math.exp(-r ^ (2 * q) / q) end
  return ur.primordial { K = shape, threshold_only = true, accuracy = 1e-5 }.compaction
end }
if not report.leader then return end

-- Their rule: the compaction, averaged over the volume within its peak, is 2/5 at the threshold.
local function fit(q)
  local average = 0
  for i = 1, 1000 do
    local x = (i - 0.5) / 1000
    average = average + 3 * x ^ 4 * math.exp((1 - x ^ (2 * q)) / q) / 1000
  end
  return 0.4 / average
end

local curve = { x = {}, y = {}, label = "Escrivà, Germani & Sheth" }
local points = { x = sharpness, y = {}, error = {}, label = "evolved" }
for i = 1, 60 do curve.x[i], curve.y[i] = 0.1 * 1.085 ^ i, fit(0.1 * 1.085 ^ i) end
for i, q in ipairs(sharpness) do
  points.y[i], points.error[i] = results[i].value, results[i].error
  print(("q = %-4g delta_c = %.6f +- %.0e, fit %.4f"):format(q, results[i].value, results[i].error, fit(q)))
end
assert(ur.plot { path = "out/pbh_shapes.png", xlabel = "q", ylabel = "threshold δ", logx = true, curve, points })
