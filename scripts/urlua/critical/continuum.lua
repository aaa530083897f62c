-- From the last three resolutions to the continuum, with an error bar.
local continuum = {}

local abs = math.abs
local SAFETY = 1.5

-- Between levels, an error of first order shrinks by the first factor; one of third order or more by
-- less than the second.
local FIRST_ORDER, HIGH_ORDER = math.sqrt(0.5), 0.4

-- The last differences between levels, newest first, and the ratio of each to the one before it.
local function trend(levels)
  local differences, ratios = {}, {}
  for i = 1, math.min(4, #levels - 1) do
    differences[i] = levels[#levels - i + 1].threshold - levels[#levels - i].threshold
    ratios[i - 1] = i > 1 and (differences[i] ~= 0 and differences[i - 1] / differences[i] or 0) or nil
  end
  return differences, ratios
end

--- Extrapolates where the rate of convergence can be trusted: a high one that has met `aim`, or a low
--- one that three ratios agree on (one will do for a scheme that is `second_order` by design). With a
--- shock in the flow the errors of several orders compete, and the sequence may pause and turn; the bound
--- then lets each recent difference go on at first order, three times over.
---@param levels urlua.Level[]
---@param aim number relative
---@param second_order? boolean
---@return { value: number, error: number, converged: boolean }
function continuum.threshold(levels, aim, second_order)
  local finest, differences, ratios = levels[#levels], trend(levels)
  local last, least, most = abs(differences[1]), math.min(table.unpack(ratios)), math.max(table.unpack(ratios))
  local geometric = ratios[1] > 0.05 and ratios[1] < FIRST_ORDER
  local correction = geometric and differences[1] * ratios[1] / (1 - ratios[1]) or 0
  local bound = geometric and math.max(SAFETY * abs(correction), 0.5 * last) or math.max(4 * last, abs(differences[2]))
  local fast = math.max(most, -least) < HIGH_ORDER and bound <= aim * abs(finest.threshold)
  local steady = geometric and least > HIGH_ORDER and most - least < 0.12 and (#ratios == 3 or second_order)
  if not (fast or steady) then
    bound = 10 * math.max(last, FIRST_ORDER * abs(differences[2]), 0.5 * abs(differences[3] or 0))
  end
  bound = bound + (finest.hi - finest.lo)
  return { value = finest.threshold + correction, error = bound, converged = bound <= aim * abs(finest.threshold) }
end

-- An under-resolved stiff run settles on a spurious solution, whose clean power law has the exponent
-- of the time translation: 1. Resolutions can agree on it, so agreement there proves nothing.
local SPURIOUS, SPURIOUS_MARGIN = 1, 0.03

--- The finest level's value. The error adds its fit's error and the drift between resolutions.
---@param levels urlua.Level[]
---@param name "exponent"|"mass_exponent"
---@return { value: number, error: number }?
function continuum.exponent(levels, name)
  local a, b, c = levels[#levels - 2][name], levels[#levels - 1][name], levels[#levels][name]
  if not c then return nil end
  local drift = abs(c.value)
  if a and b then
    -- What a geometric series has left: one more difference at second order, three at first.
    local before, last = abs(b.value - a.value), abs(c.value - b.value)
    local ratio = math.min(math.max(last / (before + 1e-300), 0.5), 0.75)
    drift = SAFETY * math.max(last, 0.25 * before) * ratio / (1 - ratio)
  end
  if c.value > SPURIOUS - SPURIOUS_MARGIN then drift = math.max(drift, 0.3 * c.value) end
  return { value = c.value, error = c.error + drift }
end

--- The error of a result that did not converge: wide enough for all of the last three levels.
---@param levels urlua.Level[]
---@param name "exponent"|"mass_exponent"
---@return { value: number, error: number }?
function continuum.widened(levels, name)
  local estimate = continuum.exponent(levels, name)
  for i = #levels - 2, estimate and #levels or 0 do
    local other = levels[i][name]
    estimate.error = math.max(estimate.error, other and abs(other.value - estimate.value) or 0)
  end
  return estimate and { value = estimate.value, error = 2 * estimate.error }
end

return continuum
