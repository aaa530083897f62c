-- Holds the error bars of random families against the truth, for docs/validation.md.
-- Usage: urlua error_bars.lua [cases [first seed]]
local ur = require "urlua"

local exp = ur.exp
local function bell(x) return exp(-x * x) end
local function mirrored(profile, r0) return function(r) return profile(r - r0) + profile(r + r0) end end

-- Each makes a profile of about unit width from a size in [0, 1].
local shapes = {
  { "shell", function(size) return mirrored(bell, 5 * size) end },
  { "infall", function(size) return mirrored(bell, 3 * size) end, infall = 0.3 },
  { "flat", function(size) return mirrored(function(x) return bell(x * x) end, 2 * size) end },
  { "tail", function(size) return function(r) return exp(-(3 + 3 * size) * ur.log(1 + r * r)) end end },
  { "twin", function(size)
    local shell = mirrored(bell, 2 + 3 * size)
    return function(r) return bell(r) + 0.05 * shell(r) end
  end },
}

local function draw(seed)
  math.randomseed(seed)
  local shape, Gamma, size = shapes[seed % #shapes + 1], 1.1 + 0.8 * math.random(), math.random()
  local profile, infall = shape[2](size), (shape.infall or 0) * math.random()
  return shape[1], Gamma, function(p)
    return function(r) return { tau = p * (profile(r) + 1e-10), v = -infall * 0.5 * r * bell(r / 5) } end
  end
end

-- The reference also changes what no resolution would show: the outer edge, the floor and the rule for dispersal.
local function reference(Gamma, initial, found)
  local finest, threshold = found.threshold_levels[#found.threshold_levels] or found.levels[#found.levels], found.threshold
  local bracket = ur.critical.search { guess = threshold.value, tolerance = 0.02 * threshold.error / threshold.value,
    run = { dispersal = ur.criteria.dispersal(Gamma, 10) },
    family = function(p)
      return { Gamma = Gamma, initial = initial(p), resolution = 2 * finest.resolution, floor = 1e-24,
        grid = ur.grid.zoom { extent = 2000 } }
    end }
  return 0.5 * (bracket.lo + bracket.hi)
end

local function misses(seed)
  local name, Gamma, initial = draw(seed)
  local found = ur.critical.measure { guess = 0.01, jobs = 1,
    family = function(p) return { Gamma = Gamma, initial = initial(p) } end }
  local function miss(estimate, truth) return math.abs(estimate.value - truth) / estimate.error end
  local exponent = ur.css.solve { Gamma = Gamma }.exponent
  local row = { threshold = miss(found.threshold, reference(Gamma, initial, found)),
    exponent = miss(found.exponent, exponent), mass_exponent = miss(found.mass_exponent, exponent),
    bar = found.threshold.error / found.threshold.value }
  io.stderr:write(("seed %d, %s, Gamma %.4f: threshold to %.0e; misses %.2f, %.2f, %.2f\n"):format(seed, name, Gamma,
    row.bar, row.threshold, row.exponent, row.mass_exponent))
  return row
end

local seeds = {}
for i = 1, tonumber(arg[1] or 100) do seeds[i] = tonumber(arg[2] or 1) + i - 1 end
local rows = ur.sweep { over = seeds, task = misses }

print "| Result | Cases | Outside the bar | Largest miss, over the bar |\n|---|---|---|---|"
for _, name in ipairs { "threshold", "exponent", "mass_exponent" } do
  local outside, largest = 0, 0
  for _, row in ipairs(rows) do
    outside, largest = outside + (row[name] <= 1 and 0 or 1), math.max(largest, row[name])
  end
  print(("| `%s` | %d | %d | %.2f |"):format(name, #rows, outside, largest))
end
