-- The runs of one family: each makes a simulation, evolves it to its fate, and is remembered.
local check = require "urlua.support.check"
local core = require "urlua.core"
local criteria = require "urlua.criteria"
local serial = require "urlua.support.serial"
local simulation = require "urlua.simulation"
local text = require "urlua.support.text"
local workers = require "urlua.cluster.workers"

local trials = {}

---@alias urlua.Family fun(p: number): urlua.SimulationOptions|urlua.Simulation

---@class urlua.Trial
---@field p number
---@field reason string how the run ended; only "collapse" and "dispersal" are fates
---@field peak_density number at the centre
---@field mass? number of a collapse, where max 2m/r crossed the collapse level
---@field steps integer
---@field cells integer
---@field regrids integer
---@field t number
---@field message? string

---@class urlua.Trials
---@field family urlua.Family
---@field all urlua.Trial[]
---@field context { run?: table, journal?: urlua.Journal, progress?: function, resolution?: number, stage?: integer }
local Trials = {}
Trials.__index = Trials

---@param family urlua.Family
---@param context table
---@return urlua.Trials
function trials.new(family, context)
  for _, name in ipairs { "checkpoint", "output" } do
    if context.run and context.run[name] then check.fail("the runs of a search take no %s; use dir", name) end
  end
  return setmetatable({ family = family, context = context, all = {} }, Trials)
end

---@param p number
---@return urlua.Simulation
function Trials:simulation(p)
  local made, resolution = check.value("the family's result", self.family(p), "table|simulation"), self.context.resolution
  if type(made) == "table" then
    return simulation.new(check.merged(made, { resolution = resolution and resolution * (made.resolution or 1) }))
  end
  if resolution then check.fail "to vary the resolution, the family must return a table of options" end
  return made
end

--- What identifies the family's member at p, for a folder's settings.
---@param p number
---@return table
function Trials:identity(p)
  local sim <close> = self:simulation(p)
  return check.merged(sim.options, { ["the initial data's checksum"] = sim.fingerprint })
end

-- The mass at the moment when max 2m/r crossed `level`, by a parabola through the last three steps.
local function mass_at_level(sim, level)
  local h = sim:history()
  if not (h[3] and h[1].compactness >= level and level > h[2].compactness and h[2].compactness > h[3].compactness) then
    return 0.5 * sim.compactness * sim.compactness_radius
  end
  local radius = 0
  for i = 1, 3 do
    local a, b, here = h[i % 3 + 1].compactness, h[(i + 1) % 3 + 1].compactness, h[i].compactness
    radius = radius + h[i].compactness_radius * (level - a) * (level - b) / ((here - a) * (here - b))
  end
  return 0.5 * level * (radius > 0 and radius or sim.compactness_radius)
end

local function evolve(sim, p, options)
  local first_step = sim.steps
  local result = sim:run(check.merged({ collapse = true, dispersal = true }, options))
  check.not_interrupted()
  return {
    p = p, reason = result.reason, message = result.message, t = sim.t, steps = sim.steps - first_step,
    cells = sim.cells, regrids = sim.regrids, peak_density = sim.peak_central_density,
    mass = result.reason == "collapse" and mass_at_level(sim, criteria.collapse_level(sim.Gamma)) or nil,
  }
end

--- Whether a run met a fate.
---@param trial urlua.Trial
---@return boolean
function trials.decided(trial)
  return trial.reason == "collapse" or trial.reason == "dispersal"
end

--- Whether an error is the engine's refusal of data that are a black hole from the start.
---@param message any
---@return boolean
function trials.too_dense(message)
  return tostring(message):find("hold a black hole already", 1, true) ~= nil
end

--- Raises the error for a run that met no fate.
---@param trial urlua.Trial
function trials.reject(trial)
  check.fail('the run at p = %s ended with "%s" at t = %.6g, which is neither collapse nor dispersal%s',
    text.number(trial.p), trial.reason, trial.t, trial.message and ": " .. trial.message or "")
end

-- The key names the state itself, so no result can be mistaken for that of other data.
local function perform(self, p)
  local context = self.context
  local sim <close> = self:simulation(p)
  local key = context.journal and string.pack("<I4I4i8dd", core.crc32(serial.encode(sim.options, "options")),
    sim.fingerprint, sim.steps, sim.central_density, p)
  local trial = key and context.journal.entries[key]
  if trial then return trial end
  trial = evolve(sim, p, context.run)
  if key and trials.decided(trial) then context.journal:record(key, trial) end
  if context.progress then context.progress(check.merged(trial, { stage = context.stage })) end
  return trial
end

-- A run of fewer cell updates than this is over before a worker has paid for its start.
local WORTH_A_WORKER = 1e5

--- Runs at each of the parameters, on up to `jobs` workers.
---@param parameters number[]
---@param jobs integer
---@return urlua.Trial[]
function Trials:run_all(parameters, jobs)
  local last = self.all[#self.all]
  if last and last.steps * last.cells < WORTH_A_WORKER then jobs = 1 end
  local results = workers.map(parameters, function(p) return perform(self, p + 0.0) end, jobs)
  table.move(results, 1, #results, #self.all + 1, self.all)
  return results
end

--- The run at p, which is made only once.
---@param p number
---@return urlua.Trial
function Trials:run(p)
  for _, trial in ipairs(self.all) do
    if trial.p == p then return trial end
  end
  return self:run_all({ p }, 1)[1]
end

return trials
