#!/bin/bash
# Runs one sweep on all nodes of a job:   sbatch examples/slurm.sbatch sweep.yaml --out results.csv
# Submit it again after a time limit, and it goes on from the stored chunks.
# `chemosweep` must be on the PATH of every node. See docs/slurm.md.
#SBATCH --job-name=chemosweep
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=04:00:00
set -euo pipefail

# The database is named after the arguments that say what to compute, so jobs in one folder keep
# apart and a resubmission finds its own.
sweep_arguments=() previous= db=
for argument; do
    case $previous in
        --out | --plot | --columns | --workers) ;;
        --db) db=$argument ;;
        *) case $argument in
            --out* | --plot* | --columns* | --workers* | --json | --db) ;;
            --db=*) db=${argument#*=} ;;
            *) sweep_arguments+=("$argument") ;;
        esac ;;
    esac
    previous=$argument
done
if [[ -z $db && -z ${CHEMOSWEEP_DB:-} ]]; then
    db=sweep-$(printf '%s\0' "${sweep_arguments[@]}" | sha256sum | cut -c1-12).db
    set -- --db "$db" "$@"
    echo "The database is $PWD/$db" >&2
fi
# With it, another service would get the sweep, and this job's nodes would be idle.
unset CHEMOSWEEP_URL

RAY_AUTH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export RAY_AUTH_MODE=token RAY_AUTH_TOKEN
# A node's name may mean nothing outside Slurm, so take the address that Slurm itself uses.
host=$(scontrol show node "$SLURMD_NODENAME" | grep -oP 'NodeAddr=\K\S+') || host=$SLURMD_NODENAME
# Another job's head may share this node.
port=$((20000 + SLURM_JOB_ID % 10000))
export CHEMOSWEEP_RAY=$host:$port
# Compiled kernels stay on each node's own disk.
export CHEMOSWEEP_CACHE=${CHEMOSWEEP_CACHE:-${TMPDIR:-/tmp}/chemosweep-kernels-$UID}

# The order does not matter: workers and the sweep wait for the head.
chemosweep head --host "$host" --port "$port" &
head=$!
chemosweep run "$@" &
sweep=$!
# The workers' input closes when the sweep ends. A signal to srun would kill them.
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" --input=all --kill-on-bad-exit=0 --wait=0 \
    chemosweep worker --cpus "$SLURM_CPUS_PER_TASK" --until-eof \
    < <(tail --pid=$sweep -f /dev/null) &
workers=$!

# At a time limit or scancel, Slurm signals every process or, under proctrack/cgroup, of those
# outside srun's step only this shell. The sweep needs a moment to store.
trap 'kill $sweep 2>/dev/null || true; wait $sweep || true' TERM
status=0
wait -n || status=$?
if kill $sweep 2>/dev/null; then
    echo "Error: the head or all workers have ended. Submit the job again to go on." >&2
    status=1
fi
wait $workers || true
kill $head 2>/dev/null || true
wait
exit $status
