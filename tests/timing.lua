-- For benchmarks: things that are compared take turns, and each keeps its best time.
local ur = require "urlua"

local timing = {}

function timing.row(...) print("| " .. table.concat({ ... }, " | ") .. " |") end
function timing.heading(...)
  print()
  timing.row(...)
  print(("|---"):rep(select("#", ...)) .. "|")
end

-- Each contender returns a function to time.
function timing.best(contenders, rounds)
  local best = {}
  for _ = 1, rounds do
    for i, prepare in ipairs(contenders) do
      local work = prepare()
      local start = ur.clock()
      work()
      best[i] = math.min(best[i] or math.huge, ur.clock() - start)
    end
  end
  return best
end

return timing
