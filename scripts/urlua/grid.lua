-- Grids. What a user leaves out is fitted to the initial data when the simulation is made.
local check = require "urlua.support.check"

---@class urlua.grid
local grid = {}

---@class urlua.Grid
---@field kind "uniform"|"zoned"|"zoom"

local function new(kind, options)
  options.kind = kind
  return options
end

---@class urlua.UniformGrid
---@field cells? integer default 400
---@field from? number default 0
---@field to? number default: five times the radius of the data, or from + 1
local check_uniform = check.options("urlua.UniformGrid", { cells = "count?", from = "finite?", to = "finite?" })

--- Cells of one width.
---@param options? urlua.UniformGrid
---@return urlua.Grid
function grid.uniform(options)
  return new("uniform", check_uniform(options or {}, "ur.grid.uniform"))
end

---@class urlua.ZonedGrid
---@field to? number the outer edge
---@field spacing? number of the inner zone
---@field outer_spacing? number of the outer zone
---@field cells_per_octave? integer of the logarithmic zone, and so the cells that a regridding adds; default 25
local check_zoned = check.options("urlua.ZonedGrid",
  { to = "positive?", spacing = "positive?", outer_spacing = "positive?", cells_per_octave = "count?" })

--- The paper's three zones: uniform, logarithmic, uniform.
---@param options? urlua.ZonedGrid
---@return urlua.Grid
function grid.zoned(options)
  return new("zoned", check_zoned(options or {}, "ur.grid.zoned"))
end

---@class urlua.ZoomGrid
---@field cells? integer
---@field scale? number L at the start
---@field extent? number the outer edge, over L
---@field focus? number how many times closer the points lie about `focus_at`
---@field focus_at? number a radius, over L
---@field focus_width? number in asinh(r / L)
local check_zoom = check.options("urlua.ZoomGrid", { cells = "count?", scale = "positive?", extent = "positive?",
  focus = "positive?", focus_at = "positive?", focus_width = "positive?" })

--- r = L sinh x, where L shrinks with the solution.
---@param options? urlua.ZoomGrid
---@return urlua.Grid
function grid.zoom(options)
  return new("zoom", check_zoom(options or {}, "ur.grid.zoom"))
end

return grid
