-- From the last three resolutions to the continuum, with an error bar.
local continuum = {}

local abs = math.abs
local SAFETY = 1.5

--- Extrapolates at the observed rate of convergence, where the differences shrink steadily.
---@param levels urlua.Level[]
---@return { value: number, error: number, ratio: number }
function continuum.threshold(levels)
  local a, b, c = table.unpack(levels, #levels - 2)
  local before, last = b.threshold - a.threshold, c.threshold - b.threshold
  local ratio = before ~= 0 and last / before or 1
  if ratio <= 0.05 or ratio > 0.75 then
    -- No steady order: a first-order series would still hold 2.4 times the last difference.
    local bound = ratio > 0.75 and 4 * abs(last) or math.max(2.5 * abs(last), 0.25 * abs(before))
    return { value = c.threshold, error = bound + (c.hi - c.lo), ratio = math.min(math.max(abs(ratio), 0.3), 1) }
  end
  local correction = last * ratio / (1 - ratio)
  return { value = c.threshold + correction, error = math.max(SAFETY * abs(correction), 0.5 * abs(last)) + (c.hi - c.lo),
    ratio = ratio }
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
