#!/bin/bash
# Partitions a dump on one GPU node:  sbatch partition.slurm DUMP.nt.zst SHARDS [K]
# Fit the memory and the time to the graph, and add your site's --partition and --account.
#SBATCH --job-name=gpart
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=16
#SBATCH --gpus=1
#SBATCH --mem=64G
#SBATCH --time=01:00:00
set -euo pipefail

dump=${1:?name the dump}
shards=${2:?name the output folder}

# An ordinal fails at once on a node without a usable GPU, where auto would go on with the CPU.
gpart --device 0 --algo brgp --split-hubs -k "${3:-8}" "$dump" -o "$shards"
gpart verify "$shards"
