-- The Lua half of a checkpoint: the user's data, which rules were functions, and the record of runs.
local check = require "urlua.support.check"
local core = require "urlua.core"
local files = require "urlua.support.files"
local instance = require "urlua.run.instance"
local notice = require "urlua.support.notice"
local private = require "urlua.run.private"
local serial = require "urlua.support.serial"
local setup = require "urlua.setup.options"
local text = require "urlua.support.text"

local checkpoint = {}

local function attachment(sim, run)
  local state = private.of(sim)
  return serial.encode({ data = sim.data, given = state.given, record = state.record, run = run }, "sim")
end

--- `run` describes the run that is saving itself, if one is.
---@param sim urlua.Simulation
---@param path string
---@param run? table
---@return true?, string? message
function checkpoint.save(sim, path, run)
  for _, output in ipairs(private.of(sim).outputs or {}) do
    local synced, message = output.sync()
    if not synced then return nil, message end
  end
  return core.save(sim, path, attachment(sim, run))
end

local function has_shape(value, shape)
  for key, kind in pairs(shape) do
    if type(value) ~= "table" or type(value[key]) ~= kind then return false end
  end
  return true
end

local function well_formed(saved)
  if not (has_shape(saved, { data = "table", given = "table", record = "table" })
    and has_shape(saved.record, { runs = "number", outputs = "table" })) then return false end
  for _, output in pairs(saved.record.outputs) do
    if not has_shape(output, { count = "number", bytes = "number", step = "number" }) then return false end
  end
  return saved.run == nil or has_shape(saved.run, { number = "number", first_step = "number", needs = "table" })
end

--- Reads a file into a bare simulation and a table of what was attached to it.
---@param path string
---@return urlua.Simulation? sim, table|string saved_or_message, boolean? damaged
function checkpoint.open(path)
  local sim, user, version, format = core.load(path)
  if not sim then return nil, user, version end
  local ok, saved = serial.decode(user)
  if user == "" then -- written by a C program
    local options = core.options(sim)
    local given = { inner = options.inner == "given" or nil, outer = options.outer == "given" or nil }
    ok, saved = true, { data = {}, given = given, record = instance.empty_record() }
  end
  if not (ok and well_formed(saved)) then
    core.close(sim)
    return nil, ("%s: malformed: the attached data are not urlua's Lua data"):format(path), true
  end
  saved.version, saved.format = version, format
  return sim, saved
end

--- Whether there is a checkpoint to open. Without hard links, a kill can leave only the previous file
--- and the temporary one. The previous one alone means that the user deleted the checkpoint.
---@param path string
---@return boolean
function checkpoint.exists(path)
  return files.exists(path) or files.exists(path .. ".tmp") and files.exists(path .. ".prev")
end

--- As `open`, but a damaged file gives way to the previous one, with a notice.
---@param path string
---@return urlua.Simulation? sim, table|string saved_or_message, boolean? fell_back
function checkpoint.open_latest(path)
  local sim, saved, damaged = checkpoint.open(path)
  local lost = damaged or checkpoint.exists(path) and not files.exists(path)
  if not (lost and files.exists(path .. ".prev")) then return sim, saved end
  local previous, older = checkpoint.open(path .. ".prev")
  if not previous then return nil, saved .. "; and " .. older end
  notice("%s; falling back to the previous checkpoint, %s.prev", saved, path)
  return previous, older, true
end

---@class urlua.LoadOptions
---@field zoom? false|fun(sim: urlua.Simulation): number?
---@field regrid? false|fun(sim: urlua.Simulation): boolean
---@field boundary? function|urlua.Boundaries
---@field fallback? boolean take the previous checkpoint if this one is damaged
checkpoint.check_load = check.options("urlua.LoadOptions",
  { zoom = "function|false?", regrid = "function|false?", boundary = "function|table?", fallback = "boolean?" })

--- Dresses an opened checkpoint. A rule that was a function and is not given again stops any step.
---@param sim urlua.Simulation
---@param saved table
---@param options urlua.LoadOptions
---@return urlua.Simulation
function checkpoint.revive(sim, saved, options)
  local given, absent = { zoom = options.zoom, regrid = options.regrid }, {}
  for side, rule in pairs(setup.sides(options.boundary, false)) do
    given[side] = saved.given[side] and type(rule) == "function" and rule or nil
  end
  for _, name in ipairs { "zoom", "regrid", "inner", "outer" } do
    if given[name] == nil and saved.given[name] == false then given[name] = false end
    if given[name] == nil and saved.given[name] then absent[#absent + 1] = name end
  end
  local state = private.of(instance.dress(sim, given, saved.data, saved.record))
  for _, name in ipairs(absent) do
    state.given[name], state.missing = true, (name == "inner" or name == "outer") and "boundary" or name
  end
  state.restored, state.unfinished = true, saved.run and not saved.run.reason and saved.run or nil
  return sim
end

--- A checkpoint in words.
---@param path string
---@return string? description, string? message
function checkpoint.describe(path)
  local sim <close>, saved = checkpoint.open(path)
  if not sim then return nil, saved end
  local lines = { ("%s: checkpoint format %d, written by urlua %s"):format(path, saved.format, saved.version) }
  local function section(title, values)
    lines[#lines + 1] = title
    for _, key in ipairs(check.keys(values)) do
      lines[#lines + 1] = ("  %-22s %s"):format(text.show(key):match '^"?(.-)"?$', text.show(values[key]))
    end
  end
  local quantities = {}
  for _, name in ipairs(instance.quantity_names()) do quantities[name] = sim[name] end
  section("options", core.options(sim))
  section("state", quantities)
  section("rules that are not the default (true: a function, to be given again)", saved.given)
  section("data", saved.data)
  return table.concat(lines, "\n")
end

return checkpoint
