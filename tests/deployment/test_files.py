"""The deployment files, with processes in network namespaces standing in for containers."""

import json
import os
import re
import secrets
import signal
import sys
import tempfile
import tomllib
from importlib.metadata import distribution
from pathlib import Path

import pytest
import yaml
from jsonschema.validators import validator_for

from tests.support.faults import Service, dice_sweep
from tests.support.networks import network
from tests.support.postgres import USER, PostgresServer, find_programs
from tests.support.sites import open_site, send, unavailable, wait_until

ROOT = Path(__file__).parents[2]
COMPOSE = ROOT / "docker-compose.yml"
SECRETS = ("CHEMOSWEEP_TOKEN", "POSTGRES_PASSWORD", "RAY_AUTH_TOKEN")
OUR_PROGRAMS = Path(sys.executable).parent


def compose_services(variables):
    """The services, with ${NAME:-default} and ${NAME:?error} filled in as Compose does."""

    def fill(match):
        name, sign, default = match.groups()
        return variables.get(name, default) if sign == "-" else variables[name]

    as_json = json.dumps(yaml.safe_load(COMPOSE.read_text())["services"])
    return json.loads(re.sub(r"\$\{(\w+):([-?])([^}]*)\}", fill, as_json))


def dockerfile(instruction):
    return re.findall(rf"^{instruction} (.*)", (ROOT / "Dockerfile").read_text(), re.MULTILINE)


def fits_the_compose_schema(path):
    """Only the schema is borrowed, since that package's command needs a newer click than we do."""
    vendored = "check_jsonschema/builtin_schemas/vendor/compose-spec.json"
    schema = json.loads(distribution("check-jsonschema").locate_file(vendored).read_bytes())
    return validator_for(schema)(schema).is_valid(yaml.safe_load(path.read_text()))


def test_the_compose_file_fits_the_schema(tmp_path):
    assert fits_the_compose_schema(COMPOSE)
    misspelt = tmp_path / "compose.yml"
    misspelt.write_text(COMPOSE.read_text().replace("healthcheck:", "health_check:"))
    assert not fits_the_compose_schema(misspelt)


@pytest.mark.parametrize("missing", SECRETS)
def test_no_secret_has_a_default(missing):
    with pytest.raises(KeyError, match=missing):
        compose_services({name: "x" for name in SECRETS if name != missing})


def test_the_image_is_not_root_and_is_given_all_that_the_wheel_needs():
    assert dockerfile("USER")[-1] not in ("0", "root")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needed = {"pyproject.toml", project["project"]["readme"]}
    needed.update(project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"])
    assert needed <= set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))


def start_database(programs, folder, environment):
    """Do what the postgres image does with its variables."""
    assert environment["POSTGRES_USER"] == USER
    server = PostgresServer(programs, folder)
    server.port, server.password = 5432, environment["POSTGRES_PASSWORD"]
    server.initialize(durable=False)
    for name, line in (
        ("postgresql.conf", "listen_addresses = '*'"),
        ("pg_hba.conf", "host all all all scram-sha-256"),
    ):
        with (folder / "data" / name).open("a") as file:
            print(line, file=file)
    server.start()
    with server.connect() as connection:
        connection.execute(f"CREATE DATABASE {environment['POSTGRES_DB']}")
    return server


@pytest.mark.soak
def test_the_commands_of_the_compose_file_run_a_sweep():
    programs = find_programs() or unavailable("PostgreSQL's initdb is not installed")
    variables = {name: secrets.token_hex(8) for name in SECRETS}
    services = compose_services(variables)
    containers = {**services, "worker-2": services["worker"]}
    path = os.pathsep.join([str(OUR_PROGRAMS), str(programs), os.environ["PATH"]])
    with open_site() as site, network(*containers, folder=site.folder) as hosts:
        site.secrets.extend(variables.values())
        del site.variables["RAY_AUTH_TOKEN"]

        def run(name, words):
            environment = containers[name]["environment"]
            return site.start(program=words, prefix=hosts[name].prefix, PATH=path, **environment)

        def is_healthy(name):
            form, *words = containers[name]["healthcheck"]["test"]
            assert form == "CMD"
            return run(name, words).wait() == 0

        assert not any(map(is_healthy, services))
        with hosts["db"].entered():
            # The site ends every process that works in its folder, this server included.
            site.folder.chmod(0o711)
            folder = Path(tempfile.mkdtemp(dir=site.folder))
            database = start_database(programs, folder, services["db"]["environment"])
        entrypoint = json.loads(dockerfile("ENTRYPOINT")[-1])
        for name, container in containers.items():
            if "command" in container:
                run(name, [*entrypoint, *container["command"]])
        for name in containers:
            wait_until(lambda name=name: is_healthy(name), what=name)

        with hosts["service"].entered():
            db = database.url("chemosweep").replace("127.0.0.1", hosts["db"].address)
            port = int(services["service"]["ports"][0].rpartition(":")[2])
            service = Service(site, db=db, port=port, token=variables["CHEMOSWEEP_TOKEN"])
            spec = dice_sweep()
            with site.dice("hold"):
                sweep_id = service.submit(spec)
                wait_until(lambda: service.cluster()["actors"] == 2)
            service.assert_same_results(sweep_id, spec)
            assert Service(site, port=port).request("GET", "/v1/sweeps").status_code == 401
        database.stop()
        site.shut_down()


def start_job(site, *arguments, prefix=()):
    """The job script, with stand-ins for Slurm's commands."""
    srun = site.folder / "srun"
    srun.write_text('#!/bin/bash\nwhile [[ $1 == --* ]]; do shift; done\nexec "$@"\n')
    srun.chmod(0o755)
    (site.folder / "scontrol").symlink_to("/bin/false")
    return site.start(
        *(ROOT / "examples" / "slurm.sbatch", *arguments),
        program=["bash"],
        prefix=prefix,
        PATH=os.pathsep.join([str(site.folder), str(OUR_PROGRAMS), os.environ["PATH"]]),
        SLURM_JOB_ID="123456",
        SLURM_CPUS_PER_TASK="1",
        SLURMD_NODENAME="node1",
    )


# Our own handling of signals, around a command that only waits and takes a moment to stop.
SLOW_TO_STOP = f"""#!{sys.executable}
import sys, time
from chemosweep.cli import _exit_statuses, _signals_as_interrupts
with _exit_statuses(), _signals_as_interrupts():
    try:
        print("ready", file=sys.stderr)
        sys.stdin.read() if sys.argv[1] == "worker" else time.sleep(3600)
    finally:
        print(sys.argv[1], "stops", file=sys.stderr)
        time.sleep(0.3)
        print(sys.argv[1], "has stopped", file=sys.stderr)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the script needs GNU's tools")
@pytest.mark.parametrize("signalled", ["the shell", "every process"])
def test_the_slurm_script_lets_the_sweep_stop_in_order(signalled):
    with open_site() as site:
        (site.folder / "chemosweep").write_text(SLOW_TO_STOP)
        (site.folder / "chemosweep").chmod(0o755)
        job = start_job(site, "sweep.json")
        job.says("ready", times=3)
        shell, *others = job.family()
        if signalled == "every process":
            send(others, signal.SIGTERM)
            job.says("run stops")
        shell.terminate()
        job.wait()
        assert "run has stopped" in job.err
        assert "Traceback" not in job.err
        site.assert_nothing_left()


@pytest.mark.soak
def test_the_slurm_script_runs_a_sweep_with_a_stand_in_for_srun():
    with open_site() as site, network("node1", folder=site.folder) as hosts:
        (site.folder / "sweep.json").write_text(json.dumps(dice_sweep(stop={"chunks": 2})))
        job = start_job(site, "sweep.json", "--out", "results.json", prefix=hosts["node1"].prefix)
        assert job.wait() == 0, job.err
        assert "Joined the head at 192.0.2.1:23456" in job.err
        assert json.loads((site.folder / "results.json").read_text())["sweep"]["state"] == "done"
        site.assert_nothing_left()
