-- Doubts a finished bracket in two ways: whether its ends keep their fates when they run on, and whether
-- fates alternate about it.
local check = require "urlua.support.check"
local notice = require "urlua.support.notice"
local text = require "urlua.support.text"
local trials = require "urlua.search.trials"

local audit = {}

local abs = math.abs

local function overturned_end(line)
  for _, trial in ipairs { line.dispersed, line.collapsed } do
    local later = line.runs:audit(trial.p)
    if later.overturned then return later end
  end
end

--- Calls `find` for a line, and audits its ends. If one is overturned, the search is made again with every
--- run carried far past its verdict. A user's own rule for collapse defines the problem, so it only
--- draws a notice. Returns the line, and "passed", "recovered" or "overturned".
---@param context urlua.Context
---@param find fun(context: urlua.Context): urlua.Line
---@return urlua.Line, string
function audit.fates(context, find)
  local line = find(context)
  local wrong = not context.patient and overturned_end(line)
  if not wrong then return line, "passed" end
  local own = context.run and type(context.run.collapse) == "function"
  notice('the run at p = %s was judged "%s", but run on it ends in "%s"; %s', text.number(wrong.p), wrong.overturned,
    wrong.reason, own and "the bracket is that of your own rules" or "searching again, with every run carried further")
  if own then return line, "overturned" end
  return find(check.merged(context, { patient = true })), "recovered"
end

-- The width over which the runs' fates alternate.
local function overlap(sign, ...)
  local last_dispersal, first_collapse = -math.huge, math.huge
  for _, list in ipairs { ... } do
    for _, trial in ipairs(list) do
      local side = trials.side(trial)
      if side == "collapse" then first_collapse = math.min(first_collapse, sign * trial.p) end
      if side == "dispersal" then last_dispersal = math.max(last_dispersal, sign * trial.p) end
    end
  end
  return math.max(last_dispersal - first_collapse, 0.0)
end

--- Whether the peak density still rose steeply and steadily as the bracket closed. Then the runs
--- followed the scaling law, and noise has no room.
---@param line urlua.Line
---@return boolean
function audit.lawful(line)
  local near, width = {}, abs(line.collapsed.p - line.dispersed.p)
  for _, trial in ipairs(line.runs.all) do near[#near + 1] = trials.side(trial) == "dispersal" and trial or nil end
  table.sort(near, function(a, b) return abs(a.p - line.collapsed.p) < abs(b.p - line.collapsed.p) end)
  for i = 2, #near do
    if near[i].peak_density > near[i - 1].peak_density then return false end
    if abs(near[i].p - line.dispersed.p) > 30 * width then return near[1].peak_density > 1.5 * near[i].peak_density end
  end
  return false
end

-- Where fates are random, so many right ones in a row have a chance of 1 in 256.
local CLEAN_RUNS, STRIDE = 8, 3

--- Probes both sides of a bracket, from `start` outward, until the fates are steady. Returns the width
--- over which they were seen to alternate.
---@param runs urlua.Trials the family, and the runs so far
---@param dispersed number
---@param collapsed number
---@param start number
---@return number
function audit.noise(runs, dispersed, collapsed, start)
  local probes, sign = trials.new(runs.family, runs.context), collapsed > dispersed and 1 or -1
  local least, most = math.min(dispersed, collapsed), math.max(dispersed, collapsed)
  for _, trial in ipairs(runs.all) do least, most = math.min(least, trial.p), math.max(most, trial.p) end
  local clean, distance = 0, start
  while clean < CLEAN_RUNS and distance < most - least do
    for _, probe in ipairs { { dispersed - sign * distance, "dispersal" }, { collapsed + sign * distance, "collapse" } } do
      if probe[1] > least and probe[1] < most then
        clean = (trials.side(probes:run(probe[1])) or probe[2]) == probe[2] and clean + 1 or 0
      end
    end
    distance = STRIDE * distance
  end
  return overlap(sign, runs.all, probes.all)
end

--- The noise of a line, probed unless the scaling law vouches for it.
---@param line urlua.Line
---@return number
function audit.line_noise(line)
  local a, b = line.dispersed.p, line.collapsed.p
  return audit.noise(line.runs, a, b, audit.lawful(line) and math.huge or 1.5 * abs(b - a))
end

return audit
