#!/usr/bin/env bash
# A one-node Slurm cluster on 127.0.0.1 that keeps its keys, state and logs in a folder of its own.
# Needs root and Debian's slurmctld, slurmd, slurm-client and munge.
#
#   test/slurm/cluster.sh start DIR    then: export SLURM_CONF=DIR/slurm.conf
#   test/slurm/cluster.sh stop DIR
set -euo pipefail

if [[ $# -ne 2 || ! $1 =~ ^(start|stop)$ ]]; then
  echo "usage: $0 start|stop DIR" >&2
  exit 2
fi
dir=$(realpath -m "$2")
export SLURM_CONF=$dir/slurm.conf PATH=$PATH:/usr/sbin

# Runs the command until it succeeds, for 30 seconds at most.
await() {
  local deadline=$((SECONDS + 30))
  until "$@"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.1
  done
}

node_is_idle() { [[ $(sinfo --noheader --partition=main --format=%T 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader 2>/dev/null) ]]; }
# A stale pid file may name a process that is not ours, so the command line must name our folder.
has_ended() { ! grep -qsF "$dir/" "/proc/$1/cmdline"; }
is_running() { [[ -s $dir/$1.pid ]] && ! has_ended "$(<"$dir/$1.pid")"; }

free_ports() {
  node -e '
    const open = () => new Promise((done) => { const s = net.createServer().listen(0, "127.0.0.1", () => done(s)); });
    Promise.all([open(), open()]).then((all) => { console.log(all.map((s) => s.address().port).join(" ")); process.exit(); });'
}

write_configuration() {
  local host controller_port node_port
  host=$(hostname -s)
  read -r controller_port node_port < <(free_ports)
  cat >"$SLURM_CONF" <<EOF
ClusterName=cjss
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$dir/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,bf_interval=1
SlurmdParameters=config_overrides
KillWait=2
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/slurmd.log
NodeName=$host NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=ALL Default=YES State=UP MaxTime=60
PartitionName=short Nodes=ALL State=UP MaxTime=10
PartitionName=tiny Nodes=ALL State=UP MaxTime=5
PartitionName=wide Nodes=ALL State=UP MinNodes=2
MessageTimeout=2
EOF
}

start() {
  for program in munged slurmctld slurmd sbatch; do
    command -v $program >/dev/null || { echo "$program is missing: apt-get install slurmctld slurmd slurm-client munge" >&2; exit 1; }
  done
  ((EUID == 0)) || { echo "The test cluster must be started as root." >&2; exit 1; }
  ! is_running slurmctld || { echo "A cluster is already running in $dir." >&2; exit 1; }

  trap 'tail -n 20 "$dir"/*.log >&2 || true; stop' EXIT
  mkdir -p "$dir/state" "$dir/spool"
  chmod 755 "$dir"
  write_configuration
  mungekey --create --force --keyfile="$dir/munge.key"
  munged --key-file="$dir/munge.key" --socket="$dir/munge.socket" --pid-file="$dir/munged.pid" \
    --log-file="$dir/munged.log" --seed-file="$dir/munged.seed"
  slurmctld -f "$SLURM_CONF"
  slurmd -f "$SLURM_CONF"
  await node_is_idle
  trap - EXIT
}

stop() {
  if is_running slurmctld; then
    scancel --user=root || true
    await queue_is_empty || true
  fi
  for daemon in slurmd slurmctld munged; do
    is_running $daemon || continue
    pid=$(<"$dir/$daemon.pid")
    kill "$pid"
    await has_ended "$pid" || kill -KILL "$pid"
  done
}

"$1"
