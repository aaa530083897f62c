-- From the table that describes a simulation to the engine's options and the Lua callbacks.
local check = require "urlua.support.check"
local core = require "urlua.core"
local eos = require "urlua.eos.list"
local extent = require "urlua.setup.extent"
local grids = require "urlua.grid"

local setup = {}

---@alias urlua.Boundary "outflow"|"reflecting"|"periodic"|fun(r: number, t: number): urlua.Fluid

---@class urlua.SimulationOptions
---@field Gamma number the adiabatic index, in (1, 2]
---@field initial fun(r: number): urlua.Fluid
---@field eos? "ultrarelativistic"|"ideal_gas"
---@field geometry? "spherical"|"slab"
---@field gravity? boolean on by default in spherical geometry
---@field grid? urlua.Grid
---@field resolution? number multiplies the number of cells in every part of the grid
---@field scheme? "zoom"|"paper"|urlua.Scheme
---@field floor? number the least Pi and Phi, over the initial peak density; default 1e-20
---@field boundary? urlua.Boundary|urlua.Boundaries
---@field zoom? false|fun(sim: urlua.Simulation): number? the scale that a zoom grid contracts toward
---@field regrid? false|fun(sim: urlua.Simulation): boolean asked after each step
---@field data? table the user's own, kept in checkpoints
---@field simd? "scalar"|"avx2"|"avx512"
setup.check = check.options("urlua.SimulationOptions", {
  Gamma = "number", initial = "function", eos = "string?", geometry = "string?", gravity = "boolean?",
  grid = "table?", resolution = "positive?", scheme = "string|table?", floor = "positive?",
  boundary = "string|function|table?", zoom = "function|false?", regrid = "function|false?", data = "table?",
  simd = "string?",
})

---@class urlua.Scheme
---@field base? "paper"|"zoom" the scheme that the other parts alter; default "paper"
---@field flux? "roe"|"marquina"|"hlle"|"exact"
---@field limiter? "minmod"|"constant"|"mc"|"vanleer"
---@field integrator? "heun"|"rk3"|"rk4"
---@field constraint? "hamiltonian"|"momentum"
---@field lapse? "outer"|"centre"
---@field cfl? number
local check_scheme = check.options("urlua.Scheme", { base = "string?", flux = "string?", limiter = "string?",
  integrator = "string?", constraint = "string?", lapse = "string?", cfl = "positive?" })

---@class urlua.Boundaries
---@field inner? urlua.Boundary
---@field outer? urlua.Boundary
local check_boundaries = check.options("urlua.Boundaries", { inner = "string|function?", outer = "string|function?" })

local function add_scheme(options, scheme)
  if type(scheme) ~= "table" then
    options.scheme = scheme
    return
  end
  local parts = check_scheme(scheme, "scheme")
  options.scheme, parts.base = parts.base or "paper", nil
  for name, part in pairs(parts) do options[name] = part end
end

--- Splits `boundary` into its two sides. One value serves both, unless the inner is the origin.
---@param boundary? urlua.Boundary|urlua.Boundaries
---@param at_origin boolean
---@return urlua.Boundaries
function setup.sides(boundary, at_origin)
  if type(boundary) == "table" then return check_boundaries(boundary, "boundary") end
  return { inner = (not at_origin or boundary == "periodic") and boundary or nil, outer = boundary }
end

-- What the engine chooses for the options given so far, in particular the kind of grid.
local function resolved(options)
  local probe <close> = core.new(options)
  return core.options(probe)
end

local function scaled(cells, factor) return math.floor(cells * factor + 0.5) end

-- Each fills in what the user left out. `radius` and `thickness` describe the data.
local fit = {}

function fit.uniform(g, resolution, radius)
  g.cells = scaled(g.cells or 400, resolution)
  if g.to then return end
  g.to = radius and 5 * radius > (g.from or 0) and 5 * radius or (g.from or 0) + 1
end

function fit.zoned(g, resolution, radius, thickness)
  local octave = g.cells_per_octave or 25
  g.to = g.to or (radius and 7 * radius + 3 * thickness) or 10
  g.spacing = g.spacing or math.min(thickness or 1, g.to / 10) / (2 * octave)
  g.outer_spacing = (g.outer_spacing or 2 * g.spacing * (radius and radius / thickness or 1)) / resolution
  g.spacing, g.cells_per_octave = g.spacing / resolution, scaled(octave, resolution)
end

-- A stiff fluid's critical solution turns from sonic to nearly luminal within a few per cent of its
-- sonic radius, and gives a wrong exponent unless that layer is resolved. So points gather there.
function fit.zoom(g, resolution, radius, thickness, Gamma)
  local stiffness = math.max(0, (Gamma - 1.5) / 0.5)
  g.scale = g.scale or 0.5 * (radius or 1)
  g.extent = g.extent or 200
  g.focus = g.focus or 1 + 7 * stiffness * stiffness
  g.focus_at = g.focus_at or 3.3
  g.focus_width = g.focus_width or 0.4 - 0.2 * stiffness
  local span = core.log(2 * g.extent) + 2 * (g.focus - 1) * g.focus_width
  local thinness = radius and math.min(math.max(1, radius / (3 * thickness)), 8) or 1
  g.cells = scaled(g.cells or 20 * span * thinness, resolution)
end

local function add_grid(options, spec)
  local given = check.merged(spec.grid or {})
  local kind = given.kind
  if spec.grid and not (kind and fit[kind]) then
    check.fail "grid must come from ur.grid.uniform, ur.grid.zoned or ur.grid.zoom"
  end
  given.kind = nil
  kind = kind or resolved(options).grid
  local g = grids[kind](given)
  local radius, inner
  if spec.geometry ~= "slab" and not (g.to and kind == "uniform") then radius, inner = extent.measure(spec.initial) end
  local thickness = radius and (inner > 0 and 0.5 * (radius - inner) or radius)
  fit[kind](g, spec.resolution or 1, radius, thickness, spec.Gamma)
  options.grid, g.kind = kind, nil
  for name, value in pairs(g) do options[name] = value end
end

--- The engine's options for a checked description, and its boundary functions.
---@param spec urlua.SimulationOptions
---@return table options, table<string, function> boundary_functions
function setup.options(spec)
  local options = { Gamma = check.Gamma(spec.Gamma), floor = spec.floor, geometry = spec.geometry }
  options.eos = eos.find(spec.eos).name
  if spec.gravity ~= nil then options.gravity = spec.gravity and "on" or "off" end
  add_scheme(options, spec.scheme)
  add_grid(options, spec)
  local functions = {}
  for side, kind in pairs(setup.sides(spec.boundary, spec.geometry ~= "slab" and (options.from or 0) == 0)) do
    if type(kind) == "function" then
      options[side], functions[side] = "given", kind
    else
      options[side] = check.choice("boundary", kind, { "outflow", "reflecting", "periodic" })
    end
  end
  return options, functions
end

return setup
