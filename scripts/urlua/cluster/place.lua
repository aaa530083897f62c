-- Where this process stands among those that a launcher started. Nothing is linked: the launchers
-- say so in the environment, and the processes meet in a shared folder.
local cluster = {}

local function integer(name) return math.tointeger(tonumber(os.getenv(name) or "")) end

-- mpirun inside a Slurm job leaves Slurm's variables set as well, so its own come first. A batch
-- script has SLURM_PROCID too, but only srun sets the size of a step.
local launchers = {
  { "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE" },
  { "PMI_RANK", "PMI_SIZE" },
  { "SLURM_PROCID", "SLURM_STEP_NUM_TASKS" },
}

---@return { rank: integer, ranks: integer, in_array: boolean }
function cluster.place()
  local in_array = integer "SLURM_ARRAY_TASK_ID" ~= nil
  for _, names in ipairs(launchers) do
    local rank, ranks = integer(names[1]), integer(names[2])
    if rank and ranks then return { rank = rank, ranks = ranks, in_array = in_array } end
  end
  return { rank = 0, ranks = 1, in_array = in_array }
end

return cluster
