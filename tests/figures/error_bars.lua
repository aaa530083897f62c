-- Holds the error bars of random families against the truth, for docs/validation.md.
-- Usage: urlua error_bars.lua [cases [first seed]]
local ur = require "urlua"

package.path = arg[0]:gsub("[^/]*$", "../?.lua;") .. package.path
local families = require "families"

-- The reference also changes what no resolution would show: the outer edge, the floor and the rule for dispersal.
-- It is nil if it lies far outside the bar.
local function threshold_at(resolution, Gamma, family, threshold)
  local reach = math.min(8 * threshold.error, 0.5 * threshold.value)
  local within, bracket = pcall(ur.critical.search, { bracket = { threshold.value - reach, threshold.value + reach },
    tolerance = 0.005 * reach / threshold.value, run = { dispersal = ur.criteria.dispersal(Gamma, 10) },
    family = function(p)
      local member = family(p)
      member.resolution, member.floor, member.reach = resolution, 1e-24, 10
      return member
    end })
  return within and 0.5 * (bracket.lo + bracket.hi) or nil
end

-- Twice the finest resolution; and beyond, where that still converges slowly.
local function reference(Gamma, family, found)
  local finest, threshold = found.threshold_levels[#found.threshold_levels] or found.levels[#found.levels], found.threshold
  local finer = threshold_at(2 * finest.resolution, Gamma, family, threshold)
  if not finer or math.abs(finer - finest.threshold) < 0.5 * threshold.error then return finer end
  local middle = threshold_at(math.sqrt(2) * finest.resolution, Gamma, family, threshold) or finer
  local ratio = (finer - middle) / (middle - finest.threshold)
  return finer + (ratio > 0 and ratio < 0.85 and (finer - middle) * ratio / (1 - ratio) or 0)
end

local function misses(seed)
  local name, Gamma, family = families.draw(seed)
  local found = ur.critical.measure { guess = 0.01, jobs = 1, family = family }
  local function miss(estimate, truth) return truth and math.abs(estimate.value - truth) / estimate.error or math.huge end
  local exponent = ur.css.solve { Gamma = Gamma }.exponent
  local row = { threshold = miss(found.threshold, reference(Gamma, family, found)),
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
