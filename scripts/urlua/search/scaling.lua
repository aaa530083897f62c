-- The scaling exponent of one family at one resolution. Runs on a ladder of distances from the
-- threshold give local slopes. Shallow rungs suffer from the transient and deep ones from round-off,
-- so both errors are estimated from the runs, and the window with the least is taken.
local check = require "urlua.support.check"
local core = require "urlua.core"

local scaling = {}

local exp, log, abs = core.exp, core.log, math.abs
local LN10 = log(10)

--- The ladder: distances from the threshold, over the family's scale, 1.5 decades apart.
---@type number[]
scaling.rungs = {}
for i = 1, 7 do scaling.rungs[i] = exp(-LN10 * (1 + 1.5 * i)) end

-- The last rung only locates the threshold; runs beyond this distance measure the noise.
local NOISE_DEPTH = 4 * scaling.rungs[#scaling.rungs]

---@class urlua.Line a family with a narrow bracket
---@field runs urlua.Trials
---@field dispersed urlua.Trial
---@field collapsed urlua.Trial
---@field scale number
---@field reach number the farthest from the threshold, over `scale`, that the family is defined
---@field ends? urlua.Simulation[] of a stage of edge tracking: states on it, a unit of p apart
---@field depth? number its scale, over that of the unstable mode
---@field centre? number the weight between those at the threshold
---@field offset? number where the law located the threshold instead: how far beyond the dispersing end

--- The line of a user's own family, whose scale is its threshold.
---@param runs urlua.Trials
---@param dispersed urlua.Trial
---@param collapsed urlua.Trial
---@return urlua.Line
function scaling.line(runs, dispersed, collapsed)
  return { runs = runs, dispersed = dispersed, collapsed = collapsed, scale = abs(dispersed.p), reach = 0.01 }
end

--- 1 if a larger p collapses, else -1.
---@param line urlua.Line
---@return integer
function scaling.direction(line) return line.collapsed.p > line.dispersed.p and 1 or -1 end
local direction = scaling.direction

-- The distance of a run from a threshold that lies `offset` beyond the dispersing end.
local function distance(line, trial, offset)
  return abs((line.dispersed.p - trial.p) * direction(line) + offset)
end

local function nearest(line, reason, wanted)
  local best, least = nil, LN10 * (line.dispersed.regrids > 0 and 0.35 or 0.5)
  for _, trial in ipairs(line.runs.all) do
    local side = (trial.p - line.dispersed.p) * direction(line) > (line.offset or 0) and "collapse" or "dispersal"
    local miss = abs(log(distance(line, trial, line.offset or 0) / wanted))
    if trial.reason == reason and side == reason and miss < least then best, least = trial, miss end
  end
  return best
end

-- A run of the given fate at each distance, from the search where it has one. The list ends where a
-- run meets the wrong fate, which is noise.
local function ladder(line, reason, distances, jobs)
  local missing, found, sign = {}, {}, direction(line) * (reason == "collapse" and 1 or -1)
  for _, d in ipairs(distances) do
    if not nearest(line, reason, d) then missing[#missing + 1] = line.dispersed.p + sign * d end
  end
  line.runs:run_all(missing, jobs)
  for i, d in ipairs(distances) do
    found[i] = nearest(line, reason, d)
    if not found[i] then break end
  end
  return found
end

-- Each deep run implies a threshold by the law through `anchor`. Returns their mean, as an offset,
-- and how far they and the bracket disagree.
local function locate(line, anchor, exponent)
  local width = abs(line.collapsed.p - line.dispersed.p)
  local implied, sum = {}, 0
  for _, trial in ipairs(line.runs.all) do
    local d = distance(line, trial, 0)
    if trial.reason == "dispersal" and d < NOISE_DEPTH * line.scale then
      local ratio = exp(log(anchor.peak_density / trial.peak_density) / (2 * exponent))
      implied[#implied + 1] = distance(line, anchor, 0) * ratio - d
      sum = sum + implied[#implied]
    end
  end
  local offset = math.min(math.max(sum / #implied, 0), width)
  local noise = 3e-16 * line.scale / (line.depth or 1)
  for _, value in ipairs(implied) do noise = math.max(noise, abs(value - offset)) end
  return offset, noise
end

local function slope(line, a, b, offset)
  local span = log(distance(line, a, offset) / distance(line, b, offset))
  return log(b.peak_density / a.peak_density) / (2 * span), span
end

local function window_between(line, far, near, offset, noise)
  local value, span = slope(line, far, near, offset)
  local to = distance(line, near, offset)
  return { value = value, offset = offset, from = distance(line, far, offset), to = to, scatter = noise / line.scale,
    noise = 2 * math.max(abs(value), 0.1) * noise / (to * span) }
end

local SAFETY = 1.5

-- The slopes approach their limit about geometrically. What remains is the sum of that series, with a
-- ratio no better than 0.25, and no less than the next window shows beyond its own noise.
local function transient(list, i)
  local change = abs(list[i].value - list[i - 1].value)
  local before = i > 2 and abs(list[i - 1].value - list[i - 2].value)
  local ratio = before and math.min(0.85, math.max(0.25, 1.2 * (change + 0.5 * list[i].noise) / (before + 1e-300))) or 0.7
  local ahead = list[i + 1] and abs(list[i + 1].value - list[i].value) - list[i + 1].noise or 0
  return SAFETY * math.max(change * ratio, 0.02 * (before or 0), ahead) / (1 - ratio)
end

---@class urlua.Fit
---@field value number
---@field error number
---@field transient number the part of the error that edge tracking can remove
---@field from number the window's distances from the threshold
---@field to number
---@field rung? integer the ladder's, at the window's near end
---@field windows? table<integer, urlua.Fit> by rung; the first has no error

-- `list` holds the windows in order, and the first ends on the rung `first`.
local function best_of(list, first)
  local windows, best = {}, nil
  for i, window in ipairs(list) do
    window.rung = first + i - 1
    window.transient = i > 1 and transient(list, i) or nil
    window.error = i > 1 and window.transient + window.noise or nil
    windows[window.rung] = check.merged(window)
    if i > 1 and window.error < (best and best.error or math.huge) then best = window end
  end
  return best and check.merged(best, { windows = windows })
end

local function best_window(line, jobs)
  local distances, first, list = {}, nil, {}
  local width = abs(line.collapsed.p - line.dispersed.p)
  for i = 1, #scaling.rungs - 1 do
    local d = scaling.rungs[i] * line.scale
    if scaling.rungs[i] <= line.reach and d > 30 * width then distances[#distances + 1], first = d, first or i + 1 end
  end
  local runs = ladder(line, "dispersal", distances, jobs)
  for i = 2, #runs do
    local rough = math.max(slope(line, runs[i - 1], runs[i], 0), 0.02)
    list[i - 1] = window_between(line, runs[i - 1], runs[i], locate(line, runs[i], rough))
  end
  return best_of(list, first)
end

--- The same fit from runs that lie on consecutive rungs, where the threshold and the noise are known.
---@param line urlua.Line
---@param runs urlua.Trial[]
---@param first integer the rung of the first
---@param scatter number of the threshold, over the line's scale
---@return urlua.Fit?
function scaling.on_rungs(line, runs, first, scatter)
  local list = {}
  for i = 2, #runs do list[i - 1] = window_between(line, runs[i - 1], runs[i], line.offset, scatter * line.scale) end
  return best_of(list, first + 1)
end

--- The slope of y against x over some of the points, by least squares, and its standard error.
---@param x number[]
---@param y number[]
---@param first integer
---@param last integer
---@return number slope, number error
function scaling.regression(x, y, first, last)
  local n, sx, sy, sxx, sxy, syy = last - first + 1, 0, 0, 0, 0, 0
  for i = first, last do
    local dx, dy = x[i] - x[first], y[i] - y[first]
    sx, sy, sxx, sxy, syy = sx + dx, sy + dy, sxx + dx * dx, sxy + dx * dy, syy + dy * dy
  end
  local xx, xy, yy = sxx - sx * sx / n, sxy - sx * sy / n, syy - sy * sy / n
  return xy / xx, math.sqrt(math.max(0, yy - xy * xy / xx) / ((n - 2) * xx))
end

-- Each regridding leaves a ripple in the law, which swamps a local slope. So the whole range is fitted,
-- and the transient is what its two halves disagree by, beyond their scatter.
local function whole_range(line, jobs)
  local distances, width = {}, abs(line.collapsed.p - line.dispersed.p)
  for i = width > 1e-12 * line.scale and -2 or 0, 9 do
    local d = scaling.rungs[3] * exp(-LN10 * 0.75 * i) * line.scale
    distances[#distances + 1] = d > 30 * width and d <= line.reach * line.scale and d or nil
  end
  local runs, offset = ladder(line, "dispersal", distances, jobs), 0.5 * width
  if #runs < 6 then return nil end
  local x, y = {}, {}
  for i, run in ipairs(runs) do x[i], y[i] = log(distance(line, run, offset)), -0.5 * log(run.peak_density) end
  local value, scatter = scaling.regression(x, y, 1, #runs)
  local shallow, shallow_scatter = scaling.regression(x, y, 1, #runs // 2 + 1)
  local deep, deep_scatter = scaling.regression(x, y, #runs // 2, #runs)
  local drift = SAFETY * math.max(0, abs(deep - shallow) - shallow_scatter - deep_scatter)
  return { value = value, error = 2 * scatter + 2 * drift, transient = 2 * drift, offset = offset,
    from = distance(line, runs[1], offset), to = distance(line, runs[#runs], offset) }
end

--- The exponent from the peak densities, or nil if the runs show no power law.
---@param line urlua.Line
---@param jobs integer
---@return urlua.Fit?
function scaling.density(line, jobs)
  return (line.dispersed.regrids > 0 and whole_range or best_window)(line, jobs)
end

--- The exponent from the masses of three collapsing runs, the deepest at the end of `window`.
---@param line urlua.Line
---@param window urlua.Fit
---@param jobs integer
---@return { value: number, error: number }?
function scaling.mass(line, window, jobs)
  local stride = math.min(100, math.sqrt(line.reach * line.scale / window.to))
  local runs = ladder(line, "collapse", { window.to * stride * stride, window.to * stride, window.to }, jobs)
  if #runs < 3 then return nil end
  local slopes = {}
  for i = 1, 2 do
    local span = log(distance(line, runs[i], window.offset) / distance(line, runs[i + 1], window.offset))
    slopes[i] = log(runs[i].mass / runs[i + 1].mass) / span
  end
  -- Two slopes can agree by accident. The densities obey the same law, and give a third.
  local spread = math.max(abs(slopes[2] - slopes[1]), abs(slopes[2] - window.value))
  return { value = slopes[2], error = spread + window.error }
end

--- Every run's distance from the threshold, over the family's scale.
---@param line urlua.Line
---@param trial urlua.Trial
---@param window? urlua.Fit
---@return number
function scaling.relative_distance(line, trial, window)
  local offset = window and window.offset or line.offset or 0.5 * abs(line.collapsed.p - line.dispersed.p)
  return distance(line, trial, offset) / line.scale
end

return scaling
