-- Doubts a finished bracket in two ways: whether its ends keep their fates when they run on, and whether
-- fates alternate about it.
local check = require "urlua.support.check"
local law = require "urlua.search.law"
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

local LAWFUL_REACH, LEAST_SLOPE = 1e-4, 0.04

-- The runs of one side, from the bracket outward, as far as the first beyond that reach.
local function outward(line, side)
  local list, other = {}, side == "dispersal" and line.collapsed.p or line.dispersed.p
  for _, trial in ipairs(line.runs.all) do
    list[#list + 1] = trials.side(trial) == side and { size = law.size(trial), distance = abs(trial.p - other) } or nil
  end
  table.sort(list, function(a, b) return a.distance < b.distance end)
  while #list > 2 and list[#list - 1].distance > math.max(LAWFUL_REACH * line.scale,
    30 * list[1].distance) do list[#list] = nil end
  return list
end

-- From the outside in, no slope may fall below half the one before. In noise the sizes stop falling.
local function steep_and_steady(list, strict)
  local outer, least = list[#list], LEAST_SLOPE
  for i = #list - 1, 1, -1 do
    local near = list[i]
    if not (near.size and outer.size) or strict and near.size > list[i + 1].size then return false end
    if outer.distance > 10 * near.distance then
      local slope = (outer.size - near.size) / math.log(outer.distance / near.distance)
      if slope < least then return false end
      outer, least = near, math.max(0.5 * math.min(slope, 1), LEAST_SLOPE)
    end
  end
  return true
end

--- Whether the runs followed the scaling law down to the bracket, so that noise has no room.
---@param line urlua.Line
---@return boolean
function audit.lawful(line)
  local dispersing = outward(line, "dispersal")
  return dispersing[#dispersing].distance > 30 * dispersing[1].distance and steep_and_steady(dispersing, true)
    and steep_and_steady(outward(line, "collapse"))
end

-- Where fates are random, so many right ones in a row have a chance of 1 in 256.
-- Once they have alternated, so many more fill in around that place, for as long as it widens.
local CLEAN_RUNS, STRIDE, FILLING_RUNS = 8, 3, 16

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
  local width, before, middle = overlap(sign, runs.all, probes.all), 0, 0.5 * (dispersed + collapsed)
  while width > 1.5 * before do
    for i = 1, FILLING_RUNS do
      local p = middle + 3 * width * (2 * i - 1 - FILLING_RUNS) / FILLING_RUNS
      if p > least and p < most then probes:run(p) end
    end
    before, width = width, overlap(sign, runs.all, probes.all)
  end
  return width
end

--- The noise of a line, probed unless the scaling law vouches for it.
---@param line urlua.Line
---@return number
function audit.line_noise(line)
  local a, b = line.dispersed.p, line.collapsed.p
  return audit.noise(line.runs, a, b, audit.lawful(line) and math.huge or 1.5 * abs(b - a))
end

return audit
