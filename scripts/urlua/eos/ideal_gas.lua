-- P = (Gamma - 1) rho0 epsilon.
---@type urlua.EosKind
local kind = { name = "ideal_gas", fields = { "rho0" } }

function kind.unpack(state, Gamma, differ)
  if not (state.rho0 and state.P) or state.tau then return "an ideal gas takes rho0 and P" end
  if state.rho and differ(state.rho, state.rho0 + state.P / (Gamma - 1)) then return "rho disagrees with rho0 and P" end
  return nil, nil, nil, state.rho0, state.P
end

return kind
