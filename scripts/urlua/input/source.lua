-- The text of a user's table, within limits that an endless file meets at once.
local core = require "urlua.core"
local text = require "urlua.support.text"

local source = {}

local MAX_LINES, MAX_BYTES, CHUNK = 5000000, 500000000, 1 << 20

--- Returns the text, in which every line ends with "\n"; or nil and a message, and true if the file was readable.
---@param path string
---@return string? text, string? message, boolean? readable
function source.read(path)
  local file <close>, message = io.open(path, "rb")
  if not file then return nil, "cannot read " .. message end
  local too_large = ("a table may have at most %d lines, %d MB, and 1 MB a line"):format(MAX_LINES, MAX_BYTES // 1000000)
  local chunks, bytes, lines, size = {}, 0, 0, core.stat(path) or 0
  if size > MAX_BYTES then return nil, too_large, true end
  while true do
    local chunk, reason = file:read(math.max(CHUNK, size - bytes))
    if reason then return nil, ("cannot read %s: %s"):format(path, reason) end
    if not chunk then break end
    local ends = math.max(core.count_byte(chunk, "\n"), core.count_byte(chunk, "\r"))
    chunks[#chunks + 1], bytes, lines = chunk, bytes + #chunk, lines + ends
    if lines > MAX_LINES or bytes > MAX_BYTES or ends < #chunk // CHUNK then return nil, too_large, true end
  end
  local whole, cause = text.decode(#chunks == 1 and chunks[1] or table.concat(chunks))
  if not whole then return nil, cause, true end
  return whole:find "\r[^\r\n]" and whole:gsub("\r+\n", "\n"):gsub("\r", "\n") or whole
end

return source
