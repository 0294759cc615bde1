"""A real Slurm of two nodes and a login host, each with a network and processes of its own."""

import os
import secrets
import subprocess
import sys
import uuid
from contextlib import contextmanager
from pathlib import Path

from tests.support.networks import OWN_PROCESSES, after, needs_root, network
from tests.support.sites import wait_until

SCRIPT = Path(__file__).parents[2] / "examples" / "slurm.sbatch"
NODES = ("node1", "node2")

# To Slurm the second node is "second", a name that nothing else can resolve.
_SETTINGS = """
ClusterName=test
SlurmctldHost=login(192.0.2.3)
SlurmUser=root
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool-%n
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
DefMemPerCPU=2048
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MessageTimeout=60
NodeName=node1 NodeAddr=node1 Port=6818 CPUs=2 RealMemory=4096
NodeName=second NodeHostname=node2 NodeAddr=node2 Port=6819 CPUs=2 RealMemory=4096
PartitionName=all Nodes=ALL Default=YES State=UP
"""


class Job:
    def __init__(self, slurm, number):
        self._slurm, self.number = slurm, number

    @property
    def log(self):
        file = self._slurm.site.folder / f"slurm-{self.number}.out"
        return file.read_text() if file.exists() else ""

    def described(self):
        words = self._slurm.ask("scontrol", "show", "job", self.number).split()
        return dict(word.split("=", 1) for word in words if "=" in word)

    def end(self):
        """Its state and exit code, once it has freed its nodes."""
        wait_until(lambda: self.number not in self._slurm.ask("squeue", "-ho", "%i").split())
        print(f"--- job {self.number}\n{self.log}")
        described = self.described()
        return described["JobState"], described["ExitCode"]


class Slurm:
    def __init__(self, site, hosts):
        self.site, self._hosts = site, hosts
        (settings := site.folder / "slurm.conf").write_text(_SETTINGS.format(folder=site.folder))
        # Slurm wants this plug-in even if it has no use for it.
        (site.folder / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")
        (site.folder / "munge.key").touch(mode=0o600)
        (site.folder / "munge.key").write_bytes(secrets.token_bytes(128))
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        self._variables = {"SLURM_CONF": str(settings), "PATH": path}
        self.daemons = {
            "login": self._boot("login", "slurmctld", "-D"),
            "node1": self._boot("node1", "slurmd", "-D", "-N", "node1"),
            "node2": self._boot("node2", "slurmd", "-D", "-N", "second"),
        }
        self.daemons["login"].says("Running as primary controller")
        wait_until(self.is_idle, what="Slurm's nodes")

    def is_idle(self):
        assert all(daemon.popen.poll() is None for daemon in self.daemons.values())
        return self.ask("sinfo", "-Nho", "%T").split() == ["idle"] * len(NODES)

    def ask(self, *words):
        return subprocess.run(
            [*self._on("login"), *words],
            cwd=self.site.folder,
            env=os.environ | self.site.variables | self._variables,
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        ).stdout

    def submit(self, *arguments, options=("--nodes=2",)):
        sbatch = ("sbatch", "--parsable", "--cpus-per-task=1", *options)
        return Job(self, self.ask(*sbatch, SCRIPT, *arguments).strip())

    def _on(self, name):
        """Each host has its own /run, for munge's socket, and cannot reach any cgroup."""
        (run := self.site.folder / f"run-{name}" / "munge").mkdir(parents=True, exist_ok=True)
        mounts = 'mount --bind "$1" /run; mount -r -t tmpfs tmpfs /sys/fs/cgroup'
        return (*self._hosts[name].named, *after(mounts, run.parent))

    def _boot(self, name, *daemon):
        files = '--key-file "$PWD/munge.key" --log-file /run/munge/log --seed-file /run/munge/seed'
        # The shell stays as the host's first process, which adopts orphans.
        program = ("sh", "-ec", f'munged --force {files}; "$@" & wait $!', "sh")
        # The product tells hosts apart by this file.
        (boot := self.site.folder / f"boot-{name}").write_text(f"{uuid.uuid4()}\n")
        own_boot = after('mount --bind "$1" /proc/sys/kernel/random/boot_id', boot)
        prefix = (*self._on(name), *OWN_PROCESSES, *own_boot)
        return self.site.start(*daemon, program=program, prefix=prefix, **self._variables)


@contextmanager
def slurm_cluster(site, *, debian):
    """Its daemons end with the site."""
    needs_root("munged", "sbatch", "slurmctld", "slurmd")
    with network(*NODES, "login", folder=site.folder, debian=debian) as hosts:
        yield Slurm(site, hosts)
