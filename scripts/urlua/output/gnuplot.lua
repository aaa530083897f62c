-- Writes and runs gnuplot scripts. A script holds its own data, so it can be run again or edited.
local check = require "urlua.support.check"
local files = require "urlua.support.files"
local tables = require "urlua.output.tables"
local text = require "urlua.support.text"

local gnuplot = {}

--- Text as text: whatever could end the string, or start a command or a macro, is spelt in octal.
--- The terminal's `noenhanced` turns off markup.
---@param s string
---@return string
function gnuplot.quote(s)
  return '"' .. text.valid(s):gsub("%c", " "):gsub("[\\\"'`@#;$]", function(c) return ("\\%03o"):format(c:byte()) end) .. '"'
end

local PANEL_WIDTH, PANEL_HEIGHT = 560, 420
local COLOURS = { "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000" }
local terminals = { png = "pngcairo", svg = "svg background 'white'", gif = "gif animate delay 8" }
local styles = { lines = "lines lw 2", points = "points pt 7 ps 0.9", dashes = "lines lw 2 dt 2",
  errors = "yerrorbars pt 7 ps 1.1" }

gnuplot.styles = check.keys(styles)

local function axis(lines, panel, name)
  local range, logarithmic = panel[name .. "range"] or {}, panel["log" .. name]
  local function bound(i) return range[i] and text.number(check.value(name .. "range", range[i], "finite") + 0.0) or "*" end
  lines[#lines + 1] = ("%s logscale %s; set format %s '%s'; set %srange [%s:%s]; set %slabel %s"):format(
    logarithmic and "set" or "unset", name, name, logarithmic and "%.0e" or "%g", name, bound(1), bound(2), name,
    gnuplot.quote(panel[name .. "label"] or ""))
end

local function add_panel(lines, panel)
  local clauses = {}
  for i, curve in ipairs(panel) do
    local style, name = curve.style or curve.error and "errors" or "lines", "$data" .. #lines
    local rows = tables.rows(curve, style == "errors" and { "x", "y", "error" } or { "x", "y" })
    lines[#lines + 1] = ("%s << END\n%sEND"):format(name, rows)
    clauses[i] = ("%s with %s lc rgb '%s' title %s"):format(name, styles[style], COLOURS[(i - 1) % #COLOURS + 1],
      gnuplot.quote(curve.label or ""))
  end
  axis(lines, panel, "x")
  axis(lines, panel, "y")
  lines[#lines + 1] = "plot " .. table.concat(clauses, ", ")
end

--- The script for one picture, or for the frames of an animation. A frame is a title and panels.
---@param name string of the picture, in the script's own folder
---@param frames { title?: string, panels: table[] }[]
---@return string
function gnuplot.script(name, frames)
  local count = #frames[1].panels
  local across = count == 4 and 2 or math.min(count, 3)
  local down = (count + across - 1) // across
  local grow = count == 1 and 1.4 or 1
  local lines = {
    "set encoding utf8",
    ("set terminal %s noenhanced font 'DejaVu Sans,10' size %d,%d"):format(terminals[name:match "%.(%a+)$":lower()],
      math.floor(across * PANEL_WIDTH * grow), math.floor(down * PANEL_HEIGHT * grow)),
    "set output " .. gnuplot.quote("./" .. name),
    "set grid lc rgb '#cccccc'; set key below height 1.5 samplen 2",
  }
  for _, frame in ipairs(frames) do
    lines[#lines + 1] = ("set multiplot layout %d,%d title %s"):format(down, across, gnuplot.quote(frame.title or ""))
    for _, panel in ipairs(frame.panels) do add_panel(lines, panel) end
    lines[#lines + 1] = "unset multiplot"
  end
  return table.concat(lines, "\n") .. "\nunset output\n"
end

local function shell_word(s) return "'" .. s:gsub("'", "'\\''") .. "'" end

local NOT_FOUND = 127

--- Writes the script beside the picture, with the extension .gp, and runs it unless `render` is false.
---@param path string
---@param frames table[]
---@param render? boolean
---@return true?, string? message
function gnuplot.draw(path, frames, render)
  local folder, name = files.split(path)
  if name:find "%c" or not utf8.len(name) then check.fail "a picture's name must be UTF-8, with no control characters" end
  local script = name:gsub("%.%a+$", ".gp")
  local written, message = files.write(folder .. "/" .. script, gnuplot.script(name, frames))
  if not written or render == false then return written, message end
  local command = ("cd %s && gnuplot --default-settings %s 2>&1 </dev/null"):format(
    shell_word(folder:find "^/" and folder or "./" .. folder), shell_word("./" .. script))
  local process, refusal = io.popen(command)
  if not process then return nil, refusal end
  local said = process:read "a" or ""
  local ok, _, status = process:close()
  if ok then return true end
  if status == NOT_FOUND then
    return nil, ("gnuplot is not installed, so there is no picture; its script and data are in %s/%s"):format(folder, script)
  end
  return nil, ("gnuplot failed on %s/%s: %s"):format(folder, script, said:match "([^\n]*)%s*$")
end

return gnuplot
