-- What a run writes as it goes, and tables and JSON of one's own.
local check = require "urlua.support.check"
local core = require "urlua.core"
local files = require "urlua.support.files"
local instance = require "urlua.run.instance"
local json = require "urlua.output.json"
local snapshot = require "urlua.output.snapshot"
local tables = require "urlua.output.tables"

---@class urlua.output
local output = {}

--- For the `output` option of sim:run. Each also writes at the start and the end of a run.
---@class urlua.Output
---@field path string

---@class urlua.OutputOptions
---@field path string
---@field steps? integer write every so many steps
---@field time? number or at the first step past each multiple of this time
---@field growth? number or whenever the peak central density has grown by this factor
local CADENCE = { path = "string", steps = "count?", time = "positive?", growth = "positive?" }
check.options("urlua.OutputOptions", CADENCE)

local function new(options, default_steps, header, render)
  if options.growth and options.growth <= 1 then check.fail("growth must be above 1, not %s", options.growth) end
  local steps = options.steps or not (options.time or options.growth) and default_steps or nil
  return { path = options.path, first_file = options.path, header = header, render = render,
    cadence = { steps = steps, time = options.time, growth = options.growth } }
end

---@class urlua.SeriesOptions: urlua.OutputOptions
---@field columns? table names of quantities, and name = function(sim) for one's own
local check_series = check.options("urlua.SeriesOptions", check.merged(CADENCE, { columns = "table?" }))

--- A row for each time: t, then the columns. By default at every step.
---@param options urlua.SeriesOptions
---@return urlua.Output
function output.series(options)
  options = check_series(options, "ur.output.series")
  local columns, names = options.columns or { "central_density", "compactness", "mass", "max_W" }, { "t" }
  for _, key in ipairs(check.keys(columns)) do
    if type(key) ~= "string" and math.type(key) ~= "integer" then check.fail("columns takes no key %s", tostring(key)) end
    local name = type(key) == "string" and key or check.choice("quantity", columns[key], instance.quantity_names())
    if name == key then check.value("the column " .. key, columns[key], "function") end
    names[#names + 1] = name ~= "t" and name or nil
  end
  return new(options, 1, tables.header(names), function(sim)
    local row = {}
    for _, name in ipairs(names) do
      if columns[name] then row[name] = columns[name](sim) else row[name] = sim[name] end
    end
    return tables.row(row, names)
  end)
end

---@class urlua.ProfileOptions: urlua.OutputOptions
---@field fields? string[]
local check_profiles = check.options("urlua.ProfileOptions", check.merged(CADENCE, { fields = "list?" }))

local function field_names(fields)
  local names = {}
  for _, name in ipairs(fields) do
    names[#names + 1] = check.choice("field", name, core.field_names) ~= "r" and name or nil
  end
  return names
end

--- A block of rows for each time: t, r and the fields. By default every 100 steps.
---@param options urlua.ProfileOptions
---@return urlua.Output
function output.profiles(options)
  options = check_profiles(options, "ur.output.profiles")
  local names = { "t", "r", table.unpack(field_names(options.fields or { "rho", "v", "a", "alpha" })) }
  return new(options, 100, tables.header(names), function(sim, count)
    local columns = { t = {} }
    for i = 1, sim.cells do columns.t[i] = sim.t end
    for i = 2, #names do columns[names[i]] = sim:field(names[i]) end
    return (count > 0 and "\n\n" or "") .. tables.rows(columns, names)
  end)
end

--- An HDF5 file for each time: "run.h5" gives run-00000.h5, run-00001.h5 and so on.
---@param options urlua.ProfileOptions
---@return urlua.Output
function output.snapshots(options)
  options = check_profiles(options, "ur.output.snapshots")
  snapshot.check_available()
  local fields = options.fields and field_names(options.fields)
  local function name(count) return ("%s-%05d.h5"):format(options.path:gsub("%.h5$", ""), count) end
  local made = new(options, 100, nil, function(sim, count) check.succeeds(snapshot.write(sim, name(count), fields)) end)
  made.first_file = name(0)
  function made.clear_from(count) snapshot.remove_sequence(options.path:gsub("%.h5$", ""), count) end
  return made
end

--- Writes columns as a table, in the order of `names`.
---@param path string
---@param names string[]
---@param columns table<string, number[]|urlua.Field>
---@return true?, string? message
function output.table(path, names, columns)
  check.value("columns", columns, "table")
  check.value("names[1]", check.value("names", names, "list")[1], "string")
  for _, name in ipairs(names) do check.value("the column " .. check.value("a name", name, "string"), columns[name], "array") end
  return files.write(check.value("path", path, "string"), tables.header(names) .. tables.rows(columns, names))
end

--- Reads a table that urlua wrote: a list of its blocks, each with an array under each column's name.
---@param path string
---@return table<string, any[]>[]? blocks, string? message
function output.read(path)
  local blocks, message = tables.read(check.value("path", path, "string"))
  if not blocks then return nil, message end
  return blocks
end

--- Writes a value as JSON, with every number in full.
---@param path string
---@param value any
---@return true?, string? message
function output.json(path, value)
  return files.write(check.value("path", path, "string"), json.encode(value))
end

return output
