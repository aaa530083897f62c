-- Near-critical profiles at several times, lying on the self-similar solution. Usage: [Gamma]
local ur = require "urlua"

local Gamma = assert(ur.number(arg[1] or "4/3"))
local css = ur.css.solve { Gamma = Gamma }
local panels = {}
for i, name in ipairs { "a", "4π r² ρ", "v" } do
  panels[i] = { xlabel = "r / (T* - T)", ylabel = name, logx = true, logy = false, xrange = { css.sonic.z / 30, css.z_max } }
end

local function add(curves, z, a, shell_density, v)
  for i, value in ipairs { a, shell_density, v } do
    table.insert(curves[i].x, z)
    table.insert(curves[i].y, value)
  end
end

local function new_curves(label, style)
  local curves = {}
  for i, panel in ipairs(panels) do
    curves[i] = { x = {}, y = {}, label = label, style = style }
    table.insert(panel, curves[i])
  end
  return curves
end

local next_density = 1e2
local track = ur.critical.track {
  family = function(p) return { Gamma = Gamma, initial = ur.data.gaussian { amplitude = p } } end,
  guess = 0.05, density = 1e8,
  each = function(sim)
    if sim.central_density < next_density then return end
    local curves, left = new_curves(("central density 10^%.0f"):format(math.log(next_density, 10)), "points"),
      css.time_left(sim.central_density)
    local a, rho, v = sim:field "a", sim:field "rho", sim:field "v"
    for i, r in ipairs(sim:field "r") do add(curves, r / left, a[i], 4 * math.pi * r * r * rho[i], v[i]) end
    next_density = next_density * 1e3
  end,
}

local curves = new_curves "self-similar"
for i = 0, 400 do
  local p = css.at(css.z_max * 1e-3 ^ (i / 400))
  add(curves, p.z, p.a, p.z * p.z * p.density, p.v)
end
print(("max a: evolved %.6f, self-similar %.6f"):format(1 / math.sqrt(1 - track.sim.compactness), css.max_a))
assert(ur.plot { path = "out/self_similar.png", title = ("The critical solution, Γ = %.4g"):format(Gamma), panels = panels })
