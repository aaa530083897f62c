-- Connects outputs to a run. A simulation remembers how much of each file is its own, and so does
-- its checkpoint: a restart cuts off what was written after that, and writes it again.
local cadence = require "urlua.run.cadence"
local check = require "urlua.support.check"
local core = require "urlua.core"
local files = require "urlua.support.files"
local private = require "urlua.run.private"

local function append(output, mark, bytes)
  local written, message = core.append(output.path, bytes)
  if not written then
    core.truncate(output.path, mark.bytes)
    check.fail("cannot write %s", message)
  end
  mark.bytes = mark.bytes + #bytes
end

-- A file that is gone, as when a checkpoint moved without it, starts again from here.
local function reopen(output, mark)
  local size = core.stat(output.path)
  if size and mark.bytes > 0 then
    if size < mark.bytes then
      check.fail("%s is shorter than this run left it (%d bytes, not %d): move it away to start it anew",
        output.path, size, mark.bytes)
    end
    check.succeeds(core.truncate(output.path, mark.bytes))
    return
  end
  check.succeeds(files.write(output.path, output.header))
  mark.bytes, mark.count, mark.step = #output.header, 0, -1
end

local function connect(sim, output, mark)
  local due = cadence.new(output.cadence, sim)
  local function write()
    if mark.step == sim.steps then return end
    local bytes = output.render(sim, mark.count)
    if bytes then append(output, mark, bytes) end
    mark.count, mark.step = mark.count + 1, sim.steps
  end
  return {
    start = function()
      if output.header then reopen(output, mark) end
      if output.clear_from then output.clear_from(math.max(mark.count, 1)) end
      if mark.count == 0 then write() end
    end,
    step = function() if due() then write() end end,
    finish = write,
    sync = function()
      if not output.header then return true end
      local synced, message = core.append(output.path, "", true)
      return synced, message and "cannot write " .. message
    end,
  }
end

--- Returns the connected outputs; `new` is set if the simulation has not had one of them before.
---@param sim urlua.Simulation
---@param given urlua.Output|urlua.Output[]
---@return table
return function(sim, given)
  local marks, connected, seen = private.of(sim).record.outputs, {}, {}
  for i, output in ipairs((given[1] or not given.render) and check.list("output", given) or { given }) do
    if type(output) ~= "table" or not output.render then
      check.fail "output must hold what ur.output.series, profiles or snapshots returns"
    end
    if seen[output.path] then check.fail("two outputs share the path %s", output.path) end
    local mark = marks[output.path]
    if not mark then
      if sim.steps > 0 and private.of(sim).restored and files.exists(output.first_file) then
        check.fail("%s is there already, and the resumed run did not write it: use another path, or delete it",
          output.first_file)
      end
      mark, connected.new = { bytes = 0, count = 0, step = -1, header = output.header }, true
    elseif mark.header ~= output.header then
      check.fail("%s was begun with other columns: give the new ones a new path", output.path)
    end
    marks[output.path], seen[output.path], connected[i] = mark, true, connect(sim, output, mark)
  end
  return connected
end
