-- A note that one process of a launch leaves for the others, and that a later launch must not heed. Some
-- launchers give a launch no name. So each reader signs the note, and one that finds its own name knows
-- that it has been here before. The caller holds a lock.
local check = require "urlua.support.check"
local files = require "urlua.support.files"
local journal = require "urlua.cluster.journal"

local note = {}

---@param path string
---@param place urlua.Place
---@param text string
---@param readers? table<string, true>
function note.leave(path, place, text, readers)
  readers = check.merged(readers or {}, { [place.name] = true })
  check.succeeds(files.write(path, journal.seal({ launch = place.launch, text = text, readers = readers }, "note")))
end

--- The text, if another process of this launch left it.
---@param path string
---@param place urlua.Place
---@return string?
function note.read(path, place)
  local found = place.shared and journal.unseal(files.read(path) or "")[1]
  if not (type(found) == "table" and found.launch == place.launch and not found.readers[place.name]) then return nil end
  note.leave(path, place, found.text, found.readers)
  return found.text
end

return note
