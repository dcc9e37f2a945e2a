#!/usr/bin/env bash
# Runs the workflow through a throwaway one-node SLURM, and compares the result with a local run's.
# Then it checks that a failing job ends a run. A TARGET must need the market, as table_3 does.
#
#   apt-get install slurmctld slurmd slurmdbd slurm-client munge mariadb-server iproute2
#   pip install ".[slurm]"
#   sudo env PATH="$PATH" tests/cluster/slurm.sh [TARGET...]
#
# The daemons live in namespaces of their own, whose only network is loopback, and end with this script.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)

if [ "$$" != 1 ]; then
    exec unshare --net --uts --pid --fork --kill-child --mount-proc bash "$0" "$@"
fi
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # the resolver gives no IPv4 address to a host with only 127.0.0.1

root=$(mktemp -d)
chmod 755 "$root"
echo "The cluster's logs and both runs are in $root"
mkdir "$root"/{state,spool,cluster,local,failing}
export USER=root
# Snakemake clears SLURM_CONF, so the config must be in its usual place. Only this namespace sees the mount.
mount --bind "$root" /etc/slurm

await() {
    for _ in $(seq 60); do
        "$@" >/dev/null 2>&1 && return
        sleep 1
    done
    echo "Gave up waiting for: $*" >&2
    exit 1
}

mungekey --create --keyfile "$root/munge.key"
munged --force --key-file "$root/munge.key" --socket "$root/munge.socket" --pid-file "$root/munge.pid" \
    --log-file "$root/munge.log" --seed-file "$root/munge.seed"

# Snakemake asks SLURM's accounting for the state of its jobs, and that needs a database.
mariadb-install-db --no-defaults --user=root --datadir="$root/db" >/dev/null
mariadbd --no-defaults --user=root --datadir="$root/db" --socket="$root/db.socket" --bind-address=127.0.0.1 \
    --skip-grant-tables >"$root/db.log" 2>&1 &
await mariadb-admin --no-defaults --socket="$root/db.socket" ping

cat >"$root/slurmdbd.conf" <<CONF
AuthInfo=socket=$root/munge.socket
DbdHost=localhost
SlurmUser=root
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
LogFile=$root/slurmdbd.log
PidFile=$root/slurmdbd.pid
CONF
chmod 600 "$root/slurmdbd.conf"
echo "CgroupPlugin=cgroup/v1" >"$root/cgroup.conf"  # unused, but version 2 would want systemd
cat >"$root/slurm.conf" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$root/munge.socket
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePass=$root/munge.socket
AccountingStoreFlags=job_comment
StateSaveLocation=$root/state
SlurmdSpoolDir=$root/spool
SlurmctldPidFile=$root/slurmctld.pid
SlurmdPidFile=$root/slurmd.pid
SlurmctldLogFile=$root/slurmctld.log
SlurmdLogFile=$root/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=4000
PartitionName=main Nodes=localhost Default=YES State=UP
CONF

slurmdbd
await sacctmgr show cluster
slurmctld
slurmd
await sacctmgr --immediate add account research
await sacctmgr --immediate add user root account=research
await srun --immediate=5 true

settings=(--config "$here/../workflow/small.yaml")
cluster=(--max-threads "$(nproc)" --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2)
(cd "$root/cluster" && dhng reproduce --slurm "${settings[@]}" -- "$@" "${cluster[@]}")
(cd "$root/local" && dhng reproduce "${settings[@]}" -- "$@" >"$root/local.log" 2>&1)
diff --recursive --brief --exclude=logs "$root/cluster/results" "$root/local/results"
echo "The two runs wrote the same bytes."

# A year is cut out of the rate, so the job that reads it fails. Its own time limit is far longer than the timeout.
cd "$root/failing"
cp -r "$root/local/results/run/data/pseudo/market" data
sed -i '/^1996-/d' data/DTB3*.csv
status=0
timeout 120 dhng reproduce --slurm "${settings[@]}" -- market "${cluster[@]}" >said 2>&1 || status=$?
cat said
[ "$status" = 1 ]
grep --quiet "^dhng: error: .*DTB3" said
echo "A failing job ended the run at once, with its cause."

echo "SLURM's jobs, by state:"
sacct --allocations --noheader --format=state | sort | uniq -c
