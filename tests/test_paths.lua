local lu, ur, s = require "luaunit", require "urlua", require "support"
local T = {}

function T.test_every_kernel_path_gives_the_same_bits()
  local limited = 0
  for _, variant in ipairs(s.variants()) do
    local reference
    for _, path in ipairs(ur.simd_paths()) do
      local sim = ur.simulation(s.with(variant.options, { simd = path })):step(60)
      lu.assertEquals(sim.simd, path)
      reference, limited = reference or sim, limited + sim.limited_fluxes
      s.same_bits(sim, reference, variant.name .. " on " .. path)
    end
  end
  lu.assertTrue(limited > 0, "the positivity limiter was never tried")
end

function T.test_grids_of_every_length_about_a_tile()
  for cells = 378, 394 do
    for _, scheme in ipairs { "zoom", "paper" } do
      local options = s.ball(0.05, { scheme = scheme, grid = ur.grid.uniform { cells = cells, to = 3 } })
      local sim = ur.simulation(options):step(10)
      s.same_bits(sim, ur.simulation(s.with(options, { simd = "scalar" })):step(10))
      local m = sim:values "m"
      for i = cells - 12, cells - 1 do s.near(m[i + 1] - m[i], m[i] - m[i - 1], 1e-6, "the mass's second difference") end
    end
  end
end

function T.test_a_whole_search_is_the_same_on_every_path()
  local script = "print(('%a'):format(require('urlua').critical.search { bracket = { 0.09, 0.11 }, family = function(p)"
    .. " return { Gamma = 1.9, resolution = 0.4, initial = require('urlua').data.gaussian { amplitude = p } } end }.lo))"
  local reference = s.succeed("%s -e %s", s.urlua, script)
  for _, path in ipairs(ur.simd_paths()) do
    lu.assertEquals(s.succeed("URLUA_SIMD=%s %s -e %s", path, s.urlua, script), reference)
  end
  local output, status = s.shell("URLUA_SIMD=sse9 %s -e %s", s.urlua, script)
  lu.assertEquals(status, 1)
  lu.assertStrContains(output, 'no kernel path "sse9"')
end

return T
