-- The table of Riemann problems in docs/validation.md. Usage: urlua riemann.lua
local cases = dofile((arg[0]:match "^(.*)/" or ".") .. "/../riemann_cases.lua")

print "| Problem | Paper: roe | marquina | hlle | exact | Zoom: roe | marquina | hlle | exact |"
print(("|---"):rep(9) .. "|")
for _, name in ipairs(require("urlua.support.check").keys(cases.problems)) do
  local cells = { name }
  for _, base in ipairs { "paper", "zoom" } do
    for _, flux in ipairs(cases.fluxes) do
      local coarse, fine = cases.error(name, { base = base, flux = flux }, 200),
        cases.error(name, { base = base, flux = flux }, 800)
      cells[#cells + 1] = ("%.2f (%.1f)"):format(100 * fine, math.log(coarse / fine, 4))
    end
  end
  print("| " .. table.concat(cells, " | ") .. " |")
end
