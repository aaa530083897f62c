-- Holds the thresholds of random curvature profiles, and the fates on either side, against runs that are
-- finer, wider, start earlier and have no rule for dispersal. Usage: urlua primordial.lua [cases [first seed]]
local ur = require "urlua"

local exp = ur.exp
local function between(a, b) return a + (b - a) * math.random() end

local shapes = {
  { "peak", function()
    local q = between(0.6, 3)
    return function(r) return exp(-r ^ (2 * q)) end
  end },
  { "small on broad", function()
    local share, width = between(0.2, 1.5), between(3, 10)
    return function(r) return exp(-r * r) + share * exp(-(r / width) ^ 2) end
  end },
  { "void around a peak", function()
    local depth, width = between(0.1, 0.6), between(1.5, 4)
    return function(r) return exp(-r * r) - depth * exp(-(r / width) ^ 2) end
  end },
  { "tail", function()
    local power = between(1, 3)
    return function(r) return (1 + r * r) ^ -power end
  end },
}

local function judge(seed)
  math.randomseed(seed)
  local kind, w = shapes[seed % #shapes + 1], seed % 3 == 0 and 1 / 3 or between(0.1, 0.7)
  local shape = kind[2]()
  local found = ur.primordial { zeta = shape, w = w, threshold_only = true, accuracy = 1e-5, budget = 1e8 }
  local finest = found.threshold_levels[#found.threshold_levels].resolution
  local function collapses(side)
    local data = ur.cosmology.zeta(shape, { amplitude = found.threshold.value + side * found.threshold.error, start = 5e-5 })
    local sim = ur.simulation { Gamma = 1 + w, initial = data, resolution = 1.5 * finest, reach = 3 }
    return sim:run { steps = 40 * sim.cells, to = 400 * data.radius }.reason == "collapse"
  end
  local row = { outside = (collapses(-1) or not collapses(1)) and 1 or 0, overturned = found.audit == "passed" and 0 or 1 }
  io.stderr:write(("seed %d, %s, w = %.3f: %.7f +- %.0e, %s%s\n"):format(seed, kind[1], w, found.threshold.value,
    found.threshold.error, found.audit, row.outside > 0 and ", OUTSIDE" or ""))
  return row
end

local seeds, outside, overturned = {}, 0, 0
for i = 1, tonumber(arg[1] or 100) do seeds[i] = tonumber(arg[2] or 1) + i - 1 end
for _, row in ipairs(ur.sweep { over = seeds, task = judge }) do
  outside, overturned = outside + row.outside, overturned + row.overturned
end
print "| Profiles | Fate wrong at an end of the bar | Audits that overturned a verdict |\n|---|---|---|"
print(("| %d | %d | %d |"):format(#seeds, outside, overturned))
