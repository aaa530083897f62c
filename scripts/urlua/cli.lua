-- The command line of the urlua executable, which follows that of lua.
local core = require "urlua.core"
local files = require "urlua.support.files"
local text = require "urlua.support.text"

local USAGE = [=[
usage: urlua [options] [script [arguments]]
  -e code          run the string 'code'
  -l name          require 'name' into the global 'name' (or global=name)
  -i               enter interactive mode after the script
  -v, --version    show the version
  -E               ignore LUA_INIT, LUA_PATH and LUA_CPATH
  -W               turn warnings on
  --describe file  describe a checkpoint
  --examples       list the bundled examples
  -h, --help       show this text
  --               stop reading options
  -                run standard input

A script that is not in the current folder is looked for among the bundled examples:
  urlua collapse.lua --help
]=]

local function complain(message)
  io.stdout:flush()
  io.stderr:write("urlua: ", tostring(message), "\n")
end

-- The frames below the user's main chunk are this file's, and say nothing.
local function with_traceback(message)
  return (debug.traceback(tostring(message), 2):gsub("\n\t%[C%]: in function 'xpcall'\n\t%[urlua%] urlua/cli.*", ""))
end

local function report(ok, ...)
  if not ok and not core.pending_signal() then complain(...) end
  return ok, ...
end

local function call(chunk, message, ...)
  if not chunk then return report(false, message) end
  return report(xpcall(chunk, with_traceback, ...))
end

local function compile(bytes, name)
  local source, message = text.decode(bytes)
  if not source then return nil, name:sub(2) .. ": " .. message end
  return load(source:gsub("^#[^\r\n]*", ""), name)
end

local function compile_file(path)
  local bytes, message = files.read(path)
  if not bytes then return nil, message end
  return compile(bytes, "@" .. path)
end

local function example_folder(folders)
  for _, folder in ipairs(folders) do
    if files.exists(folder .. "/collapse.lua") then return folder end
  end
end

local function locate(name, folders)
  local folder = not name:find "/" and name ~= "" and not files.exists(name) and example_folder(folders)
  if not (folder and files.exists(folder .. "/" .. name)) then return name end
  complain(("no %s in this folder; running the bundled example %s/%s"):format(name, folder, name))
  return folder .. "/" .. name
end

local function list_examples(folders)
  local folder = example_folder(folders)
  local index = folder and files.read(folder .. "/README.md")
  if not index then return report(false, "the bundled examples are not installed") end
  print("The examples are in " .. folder)
  for name, purpose in index:gmatch "\n| `([%w_]+%.lua)` | ([^\n]-) |" do print(("  %-24s %s"):format(name, purpose)) end
  return true
end

local function describe(path)
  local description, message = require("urlua.run.checkpoint").describe(path)
  if description then print(description) end
  return report(description ~= nil, message)
end

local function read_statement(read_line)
  local source = read_line(_G._PROMPT or "> ")
  if not source then return false end
  local chunk = load("return " .. source, "=stdin")
  while not chunk do
    local message
    chunk, message = load(source, "=stdin")
    local more = not chunk and message:find "<eof>$" and read_line(_G._PROMPT2 or ">> ")
    if not more then return true, chunk, message end
    source = source .. "\n" .. more
  end
  return true, chunk
end

local function read_plain_line(prompt)
  io.stdout:write(prompt):flush()
  return io.stdin:read "l"
end

local SIGINT = 2

-- Ctrl-C abandons the statement, typed or running, and the session goes on.
local function interact(edit_line)
  local read_line = core.is_terminal(0) and edit_line or read_plain_line
  local function converse()
    local more, chunk, message = read_statement(read_line)
    local results = more and table.pack(call(chunk, message))
    if results and results[1] and results.n > 1 then print(table.unpack(results, 2, results.n)) end
    return more
  end
  repeat
    local ok, more = report(pcall(converse))
    if core.pending_signal() == SIGINT then
      core.pending_signal(true)
      complain "interrupted"
      more = true
    end
  until ok and not more or core.pending_signal()
  print()
end

local function require_into_global(request)
  local global, name = request:match "^(.-)=(.*)$"
  return call(function() _G[global or request] = require(name or request) end)
end

local function show_version()
  print(("urlua %s (%s)"):format(core.version, _VERSION))
  return true
end

local with_value = {
  ["-e"] = function(code) return call(load(code, "=(command line)")) end,
  ["-l"] = require_into_global,
  ["--describe"] = describe,
}

-- Returns the actions in order, the flags seen, and the index of the script; or nil and a complaint.
local function parse(words, folders)
  local plain = {
    ["-v"] = show_version, ["--version"] = show_version, ["-i"] = show_version,
    ["-E"] = function() return true end,
    ["-W"] = function() warn "@on" return true end,
    ["-h"] = function() return io.stdout:write(USAGE) end,
    ["--examples"] = function() return list_examples(folders) end,
  }
  plain["--help"] = plain["-h"]
  local actions, seen, i = {}, {}, 1
  while words[i] and words[i]:find "^%-." and words[i] ~= "--" do
    local flag, value = words[i]:match "^(%-[el])(.+)$"
    flag = flag or words[i]
    if with_value[flag] then
      if not value then i, value = i + 1, words[i + 1] end
      if not value then return nil, ("'%s' needs an argument"):format(flag) end
      actions[#actions + 1] = function() return with_value[flag](value) end
    elseif plain[flag] then
      actions[#actions + 1] = plain[flag]
    else
      return nil, ("unrecognised option '%s'"):format(flag)
    end
    seen[flag], i = true, i + 1
    seen.task = seen.task or not (flag == "-l" or flag == "-E" or flag == "-W")
  end
  return actions, seen, words[i] == "--" and i + 1 or i
end

local function run_init()
  local init = os.getenv "LUA_INIT_5_4" or os.getenv "LUA_INIT"
  if not init then return true end
  if init:sub(1, 1) == "@" then return call(compile_file(init:sub(2))) end
  return call(load(init, "=LUA_INIT"))
end

local function run_script(name, folders)
  local chunk, message
  if name == "-" then
    chunk, message = compile(io.stdin:read "a" or "", "=stdin")
  else
    chunk, message = compile_file(locate(name, folders))
  end
  return call(chunk, message, table.unpack(arg))
end

---@param words string[] the command line, from index 0
---@param folders string[] where the bundled examples may be
---@param edit_line fun(prompt: string): string?
---@return integer status
return function(words, folders, edit_line)
  local actions, seen, script = parse(words, folders)
  if not actions then
    complain(seen)
    io.stderr:write(USAGE)
    return 1
  end
  _G.arg = table.move(words, 0, #words, words[script] and -script or 0, {})
  if not (seen["-E"] or run_init()) then return 1 end
  for _, action in ipairs(actions) do
    if not action() then return 1 end
  end
  local idle = not (words[script] or seen.task)
  local name = words[script] or idle and not core.is_terminal(0) and "-"
  if name and not run_script(name, folders) then return 1 end
  if idle and not name then show_version() end
  if seen["-i"] or idle and not name then interact(edit_line) end
  return 0
end
