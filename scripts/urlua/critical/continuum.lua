-- From the last three resolutions to the continuum, with an error bar.
local continuum = {}

local abs = math.abs
local SAFETY = 1.5

--- Extrapolates at the observed rate, where the differences shrink steadily. A rate beyond second order
--- is believed only once it has met `aim`: with a shock in the flow it can be an accident.
---@param levels urlua.Level[]
---@param aim number relative
---@return { value: number, error: number, converged: boolean }
function continuum.threshold(levels, aim)
  local a, b, c = table.unpack(levels, #levels - 2)
  local before, last = b.threshold - a.threshold, c.threshold - b.threshold
  local ratio = before ~= 0 and last / before or 1
  local steady = ratio > 0.05 and ratio <= 0.75
  local correction = steady and last * ratio / (1 - ratio) or 0
  local bound = steady and math.max(SAFETY * abs(correction), 0.5 * abs(last)) or math.max(4 * abs(last), abs(before))
  local converged = bound <= aim * abs(c.threshold)
  if not (converged or steady and ratio > 0.45) then bound = math.max(bound, 6 * abs(last), 3 * abs(before)) end
  return { value = c.threshold + correction, error = bound + (c.hi - c.lo), converged = converged }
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
