#!/bin/sh
# Spreads exponents.lua over a Slurm job array: sbatch exponents.sbatch
# Submit it again to finish whatever a time limit cut short. For one job with many tasks instead,
# replace --array by --ntasks=8, and put srun before urlua.
#SBATCH --job-name=urlua-exponents
#SBATCH --array=0-7
#SBATCH --cpus-per-task=1
#SBATCH --time=00:10:00
#SBATCH --signal=B:USR1@30

exec urlua exponents.lua "$@"
