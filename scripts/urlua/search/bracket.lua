-- Finds, or verifies, two runs with opposite fates.
local check = require "urlua.support.check"
local text = require "urlua.support.text"
local trials = require "urlua.search.trials"

local bracket = {}

local MAX_RUNS, MAX_FAILURES = 40, 3

local function decided_run(runs, p)
  local trial = runs:run(p)
  return trials.side(trial) and trial or trials.reject(trial)
end

--- Runs both ends of a given bracket. Returns the dispersing run, then the collapsing one.
---@param runs urlua.Trials
---@param ends number[]
---@return urlua.Trial, urlua.Trial
function bracket.verify(runs, ends)
  if #ends ~= 2 then check.fail "bracket must hold two numbers" end
  local a, b = check.value("bracket[1]", ends[1], "finite"), check.value("bracket[2]", ends[2], "finite")
  local first, second = decided_run(runs, a), decided_run(runs, b)
  if trials.side(first) == trials.side(second) then
    check.fail("the bracket { %s, %s } does not bracket the threshold: both ends end in %s",
      text.number(a), text.number(b), first.reason == second.reason and first.reason or "no collapse")
  end
  if first.reason == "collapse" then return second, first end
  return first, second
end

--- Walks from `guess` in growing strides, on the premise that a larger |p| collapses. Returns the
--- dispersing run, then the collapsing one.
---@param runs urlua.Trials
---@param guess number
---@return urlua.Trial, urlua.Trial
function bracket.find(runs, guess)
  if guess == 0 then check.fail "the guess cannot be 0" end
  local p, found, stride, failures = guess, {}, 0.2, 0
  for _ = 1, MAX_RUNS do
    local trial = runs:run(p)
    if trial.reason == "failed" and failures < MAX_FAILURES then -- as data at the very edge of a horizon do
      failures, stride = failures + 1, 0.2
      p = found.dispersal and 0.5 * (p + found.dispersal.p) or 0.7 * p
    else
      found[trials.side(trial) or trials.reject(trial)] = trial
      if found.dispersal and found.collapse then return found.dispersal, found.collapse end
      p = found.dispersal and p * (1 + stride) or p / (1 + stride)
      stride = math.min(3 * stride, 100)
    end
  end
  return check.fail("found no bracket in %d runs from the guess %s", MAX_RUNS, text.number(guess))
end

--- Verifies the bracket of a search's options, or finds one from its guess.
---@param runs urlua.Trials
---@param options urlua.SearchOptions
---@return urlua.Trial, urlua.Trial
function bracket.start(runs, options)
  if options.bracket then return bracket.verify(runs, options.bracket) end
  return bracket.find(runs, options.guess)
end

return bracket
