-- The paper's convergence test: a shell at Gamma = 1.3, at three resolutions. Where the scheme is of
-- second order the two curves coincide; at the shock and at extrema they do not.
local ur = require "urlua"

local shell = {
  Gamma = 1.3, scheme = "paper", grid = ur.grid.uniform { cells = 400, to = 10 },
  initial = ur.data.gaussian { amplitude = 5e-4, r0 = 3, width = 0.7, background = 1e-2 },
}
local found = ur.convergence { simulation = shell, to = 2.5, field = "tau" }
local smooth = ur.convergence { simulation = shell, to = 0.5, field = "tau" }
print(("order %.2f while smooth, and %.2f once there are shocks"):format(smooth.order, found.order))

local coarse, fine, sim = found.differences[1], found.differences[2], found.finest
for i, value in ipairs(fine.value) do fine.value[i] = 4 * value end
assert(ur.plot { path = "out/convergence.png", title = "Convergence at Γ = 1.3, t = 2.5", panels = {
  { xlabel = "r", ylabel = "τ", { x = sim:field "r", y = sim:field "tau" } },
  { xlabel = "r", ylabel = "v", { x = sim:field "r", y = sim:field "v" } },
  { xlabel = "r", ylabel = "difference in τ",
    { x = coarse.r, y = coarse.value, label = "4h - 2h" },
    { x = fine.r, y = fine.value, label = "4 (2h - h)", style = "dashes" } },
} })
