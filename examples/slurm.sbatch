#!/bin/bash
# Runs one sweep on all nodes of a job:   sbatch examples/slurm.sbatch sweep.yaml --out results.csv
# Submit it again after a time limit, and it goes on from the stored chunks.
# Not yet run under Slurm: see docs/cluster.md. `chemosweep` must be on the PATH of every node.
#SBATCH --job-name=chemosweep
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=04:00:00
set -euo pipefail

RAY_AUTH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export RAY_AUTH_TOKEN
# Another job's head may share this node.
port=$((20000 + SLURM_JOB_ID % 10000))
export CHEMOSWEEP_RAY=$SLURMD_NODENAME:$port
# Compiled kernels stay on each node's own disk.
export CHEMOSWEEP_CACHE=${CHEMOSWEEP_CACHE:-${TMPDIR:-/tmp}/chemosweep-kernels-$UID}

trap 'kill $(jobs -p) 2>/dev/null || true; wait' EXIT
# The order does not matter: workers and the sweep wait for the head.
chemosweep head --host "$SLURMD_NODENAME" --port "$port" &
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" chemosweep worker --cpus "$SLURM_CPUS_PER_TASK" &
chemosweep run "$@"
