-- P = (Gamma - 1) rho.
---@type urlua.EosKind
local kind = { name = "ultrarelativistic", fields = {} }

function kind.unpack(state, Gamma, differ)
  if state.rho0 then return 'rho0 needs eos = "ideal_gas"' end
  if (state.rho == nil) == (state.tau == nil) then return "give either rho or tau" end
  if state.P and (state.tau or differ(state.P, (Gamma - 1) * state.rho)) then
    return "P follows from rho, and must be left out"
  end
  return nil, state.rho, state.tau
end

return kind
