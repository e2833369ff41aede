#!/usr/bin/env bash
# Runs the quick target on a one-node SLURM and locally, and compares the tables.
# Needs root, Debian's slurmctld, slurmd, slurm-client, munge and iproute2, and a built .venv.
# The daemons live in namespaces of their own: they see only loopback, and end with the script.
set -euo pipefail
project=$(cd "$(dirname "$0")/../.." && pwd)
if [ "${1:-}" != --inside ]; then
    exec unshare --net --uts --pid --mount --mount-proc --fork --kill-child "$0" --inside
fi
ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, getaddrinfo finds no IPv4
hostname localhost

state=$(mktemp -d)
chmod 755 "$state"
mkdir "$state"/{controller,node,cluster,local}
echo "Logs and results: $state"
export PATH="$project/.venv/bin:$PATH:/usr/sbin"
# The executor clears SLURM_CONF, so the file goes in the usual place, on a private mount.
mount -t tmpfs tmpfs /etc/slurm
cat >/etc/slurm/slurm.conf <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/controller.pid
SlurmdPidFile=$state/node.pid
SlurmctldLogFile=$state/controller.log
SlurmdLogFile=$state/node.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
MinJobAge=3600
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=$(free -m | awk '/Mem:/ {print $2}')
PartitionName=main Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF

(umask 077 && head -c 1024 /dev/urandom >"$state/munge.key")
munged --key-file="$state/munge.key" --socket="$state/munge.socket" --pid-file="$state/munge.pid" \
    --log-file="$state/munge.log" --seed-file="$state/munge.seed"
slurmctld
slurmd
timeout 60 srun true

# This cluster keeps no accounts, so job states come from squeue.
cd "$state/cluster"
harmonic-extension reproduce quick --profile "$project/workflow/profiles/slurm" --cores "$(nproc)" \
    --slurm-no-account --slurm-status-command squeue \
    --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2
echo "SLURM completed $(squeue --noheader --states COMPLETED | wc -l) jobs."

cd "$state/local"
harmonic-extension reproduce quick --cores "$(nproc)" --quiet all
diff --recursive "$state"/{cluster,local}/results/quick/tables
echo "The cluster's tables equal the local ones."
