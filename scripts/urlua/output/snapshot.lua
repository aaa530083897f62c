-- HDF5 snapshots: a dataset for each field, with the options, the time and the version as attributes.
local check = require "urlua.support.check"
local core = require "urlua.core"
local eos = require "urlua.eos.list"
local files = require "urlua.support.files"
local slicings = require "urlua.slicing.list"

local snapshot = {}

function snapshot.check_available()
  if not core.hdf5_image then
    check.fail "snapshots need HDF5, and this urlua was built without it: install libhdf5-dev and build again"
  end
end

--- The fields written when none are named.
---@param sim urlua.Simulation
---@return string[]
function snapshot.default_fields(sim)
  local names = { "rho", "v", "W", "P", "tau", "S", "Pi", "Phi", "a", "alpha", "m" }
  for _, own in ipairs { eos.find(sim.options.eos).fields, slicings.find(sim.options.slicing).fields } do
    table.move(own, 1, #own, #names + 1, names)
  end
  return names
end

local function packed(view)
  local parts = {}
  for i = 1, #view do parts[i] = string.pack("d", view[i]) end
  return table.concat(parts)
end

local function interleaved(values)
  local list = {}
  for _, name in ipairs(check.keys(values)) do table.move({ name, values[name] }, 1, 2, #list + 1, list) end
  return list
end

---@param sim urlua.Simulation
---@param path string
---@param fields? string[]
---@return true?, string? message
function snapshot.write(sim, path, fields)
  snapshot.check_available()
  local datasets = { r = packed(sim:field "r") }
  for _, name in ipairs(check.value("fields", fields, "list?") or snapshot.default_fields(sim)) do
    datasets[name] = packed(sim:field(name))
  end
  local attributes = check.merged(core.options(sim), { t = sim.t, steps = sim.steps, cells = sim.cells,
    regrids = sim.regrids, version = core.version })
  local image, message = core.hdf5_image(interleaved(attributes), interleaved(datasets))
  if not image then return nil, message end
  return files.write(path, image)
end

-- An HDF5 file with the attributes that every release has written.
local function is_snapshot(path)
  local bytes = files.read(path) or ""
  for _, attribute in ipairs { "version", "regrids", "geometry", "integrator" } do
    if not bytes:find(attribute .. "\0", 1, true) then return false end
  end
  return bytes:sub(1, 4) == "\137HDF"
end

--- Removes the snapshots of a sequence from the given number on. Any other file there stays.
---@param stem string
---@param first integer
function snapshot.remove_sequence(stem, first)
  local folder, prefix = files.split(stem)
  for _, name in ipairs(core.list(folder)) do
    local digits, path = name:sub(1, #prefix) == prefix and name:match("^%-(%d+)%.h5$", #prefix + 1), folder .. "/" .. name
    local number = digits and math.tointeger(tonumber(digits))
    if number and number >= first and digits == ("%05d"):format(number) and is_snapshot(path) then
      check.succeeds(os.remove(path))
    end
  end
end

return snapshot
