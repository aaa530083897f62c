-- How a measurement goes about its work, from its options and one member of its family.
local check = require "urlua.support.check"
local fit = require "urlua.setup.fit"
local slicings = require "urlua.slicing.list"

local plan = {}

-- A shock can hold the threshold to first order, so its levels end with a run of a share of the budget: by
-- default, once any accuracy is asked for, and once the threshold's is.
local USUAL_SHARE, ASKED_SHARE, THRESHOLD_SHARE = 0.003, 0.03, 0.06
-- The fit needs this bracket, whatever the user asks for. In a universe the long start, far outside the
-- Hubble radius, leaves more round-off.
local FIT_TOLERANCE, COSMIC_TOLERANCE = 1e-13, 1e-11
-- From this Gamma on the transient is short, and on a grid that gains cells with depth it is dear to go far.
local SHALLOW_GAMMA, SHALLOW_TOLERANCE = 1.65, 1e-10
-- From this one on, long edge tracking only feeds the kink at the sonic point.
local KINKED_GAMMA = 1.85

---@class urlua.Plan: urlua.MeasureOptions
---@field usual_accuracy number the aim of the first round
---@field longest_run number cell updates, after which the threshold gets no finer level
---@field largest_level number the same for all the runs of a level
---@field first_tolerance number of the first level's bracket
---@field later_tolerance number of any other that is searched in full
---@field one_stage boolean no edge tracking, but for one stage where the fit cannot do without
---@field second_order boolean
---@field final_masses? boolean the slicing crosses the horizon
---@field coarsening number the cells that a smooth ball would have, over the family's
---@field plain_cells? integer edge tracking moves to a grid with so many

--- Each level has sqrt 2 times the cells of the last, and so twice the work a run.
---@param index integer
---@return number
function plan.resolution(index)
  return 0.5 * (index % 2 == 0 and math.sqrt(2) or 1) * 2 ^ ((index - 1) // 2)
end

--- The context of a level's runs.
---@param index integer
---@param context urlua.Context
---@return urlua.Context
function plan.context(index, context)
  return check.merged(context, { resolution = plan.resolution(index) })
end

-- A stiff fluid costs far more for each digit.
local function usual_accuracy(Gamma, second_order)
  local stiffness = math.max(0, (Gamma - 1.8) / 0.2)
  local steep = stiffness * stiffness * stiffness * stiffness
  return second_order and 3e-3 * (1 + 9 * steep) or 2e-5 * (1 + 25 * steep)
end

local function add_aims(made, Gamma)
  local share = (made.threshold_accuracy or made.threshold_only) and THRESHOLD_SHARE or made.accuracy and ASKED_SHARE
  made.usual_accuracy, made.budget = usual_accuracy(Gamma, made.second_order), made.budget or 6e8
  made.accuracy = made.accuracy or made.usual_accuracy
  made.threshold_accuracy = made.threshold_accuracy or made.accuracy / 20
  made.longest_run = (share or USUAL_SHARE) * made.budget
  made.largest_level = (share and 2 or 5) * made.longest_run
end

local function add_depths(made, member, Gamma)
  local shallow = member.grid == "zoned" and Gamma >= SHALLOW_GAMMA
  made.first_tolerance = math.min(made.tolerance, member.crossing and COSMIC_TOLERANCE or FIT_TOLERANCE)
  if made.threshold_only then made.first_tolerance = (made.masses and 1e-3 or 1e-2) * made.threshold_accuracy end
  made.later_tolerance = shallow and SHALLOW_TOLERANCE or made.first_tolerance
  made.one_stage = made.edge_tracking == nil and not shallow and Gamma >= KINKED_GAMMA
  if made.edge_tracking == nil then made.edge_tracking = not shallow and Gamma < KINKED_GAMMA end
end

-- A thin shell needs many cells for its fall, and none of them for the critical solution that it leads to.
local function add_coarsening(made, member)
  local plain = member.scheme == "zoom" and member.grid == "zoom" and fit.plain_cells(member, 1)
  local thin = plain and member.cells > 1.3 * plain
  made.coarsening = thin and plain / member.cells or 1
  made.plain_cells = thin and made.edge_tracking and not made.fit and plain // 2 or nil
end

---@param options urlua.MeasureOptions
---@param member table the engine's options for a member of the family
---@return urlua.Plan
function plan.new(options, member)
  local Gamma = member.Gamma or 1 + member.stiffest
  local made = check.merged(options,
    { second_order = member.scheme == "paper", final_masses = slicings.find(member.slicing).crosses_horizons })
  add_aims(made, Gamma)
  add_depths(made, member, Gamma)
  add_coarsening(made, member)
  return made
end

return plan
