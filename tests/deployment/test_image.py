"""The Dockerfile, built by buildah on a base that debootstrap makes, and the example run from it.

It installs from the Debian mirror and the Python index that this machine is set up to use.
"""

import ast
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import chemosweep
from tests.support.networks import OWN_PROCESSES, after, needs_root
from tests.support.sites import unavailable

pytestmark = pytest.mark.soak

ROOT = Path(__file__).parents[2]
OFFLINE = ("unshare", "--net", *after("ip link set lo up"))


def run(*words, check=True, **options):
    """Whatever the command mounts or starts ends with it."""
    command = [*OWN_PROCESSES, *map(str, words)]
    ended = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False, **options
    )
    assert not (check and ended.returncode), ended.stdout[-4000:] + ended.stderr[-4000:]
    return ended


def debian_source():
    """The suite that this machine runs, and the mirror from which it installs."""
    suite = platform.freedesktop_os_release().get("VERSION_CODENAME")
    wanted = ("Origin: Debian", f"Codename: {suite}", "Component: main")
    mirrors = run("apt-get", "indextargets", "--format", "$(REPO_URI)", *wanted).stdout.split()
    return suite, mirrors[0] if mirrors else unavailable("needs Debian, after `apt-get update`")


def pip_options():
    """This machine's settings by name. Those of the environment come last, and so win."""
    lines = run(sys.executable, "-m", "pip", "config", "list").stdout.splitlines()
    pairs = [line.split("=", 1) for line in sorted(lines, key=lambda line: line.startswith(":"))]
    return {key.rpartition(".")[2]: ast.literal_eval(value) for key, value in pairs}


def make_base(root):
    """Like python:slim, it is a minimal Debian with `python` and `pip` in /usr/local/bin."""
    suite, mirror = debian_source()
    packages = "--include=ca-certificates,netbase,python3-venv"
    run("debootstrap", "--variant=minbase", packages, suite, root, mirror)
    run("chroot", root, "/usr/bin/python3", "-m", "venv", "/usr/local")
    options = pip_options()
    kept = {name: options[name] for name in ("index-url", "proxy") if name in options}
    if "cert" in options:
        kept["cert"] = "/etc/pip-authorities.pem"
        shutil.copy(options["cert"], root / "etc/pip-authorities.pem")
    lines = ["[global]", *(f"{name} = {value}" for name, value in kept.items())]
    (root / "etc/pip.conf").write_text("\n".join(lines))


class Image:
    def __init__(self, folder):
        self.folder = folder
        make_base(base := folder / "base")
        empty = self._buildah("from", "scratch").stdout.strip()
        self._buildah("add", empty, base, "/")
        self._buildah("config", "--env", "PATH=/usr/local/bin:/usr/sbin:/usr/bin", empty)
        self._buildah("commit", "--rm", empty, "base")
        from_base = ("--pull-never", "--from", "localhost/base")
        self._buildah("build", "--isolation", "chroot", *from_base, "--tag", "ours", ROOT)
        described = json.loads(self._buildah("inspect", "--type", "image", "ours").stdout)
        self.config = described["OCIv1"]["config"]
        self._container = self._buildah("from", "--pull-never", "localhost/ours").stdout.strip()

    def run(self, *words, **options):
        """In one container, without a network, that has the examples in /examples."""
        volume = f"--volume={ROOT / 'examples'}:/examples:ro"
        command = ("run", "--isolation", "chroot", volume, self._container, "--", *words)
        return self._buildah(*command, prefix=OFFLINE, **options)

    def _buildah(self, *words, prefix=(), **options):
        storage = ("--root", self.folder / "storage", "--runroot", self.folder / "run")
        # Whatever its storage, buildah keeps a cache in /var/lib and locks in /run.
        hidden = after("mount -t tmpfs tmpfs /var/lib; mount -t tmpfs tmpfs /run/lock")
        command = (*prefix, *hidden, "buildah", "--storage-driver", "vfs", *storage, *words)
        return run(*command, env=os.environ | {"TMPDIR": str(self.folder)}, **options)


@pytest.fixture(scope="module")
def image():
    needs_root("apt-get", "buildah", "debootstrap", "ip", "unshare")
    with tempfile.TemporaryDirectory(prefix="chemosweep-image-") as folder:
        yield Image(Path(folder))


def test_the_example_runs_from_the_image(image):
    arguments = ("/examples/coupling_scan.yaml", "--plot", "scan.png", "--out", "scan.nc", "--json")
    results = json.loads(image.run(*image.config["Entrypoint"], "run", *arguments).stdout)
    assert results["sweep"]["state"] == "done"
    times = [point["estimates"]["mfpt"] for point in results["points"]]
    assert len(times) == 9
    assert all(0 < each["stderr"] <= 0.01 * each["value"] for each in times)
    owners = image.run("stat", "--format=%u", "scan.png", "scan.nc", "chemosweep.db").stdout
    assert owners.split() == ["1000"] * 3


def test_the_image_names_its_commit_without_holding_the_repository(image):
    # In a linked work tree, .git only points to a folder that the build is not given.
    expected = chemosweep.__version__ if (ROOT / ".git").is_dir() else "+nogit.src"
    assert expected in image.run(*image.config["Entrypoint"], "--version").stdout
    assert not image.run("find", "/source", "/wheel", "-name", ".git", check=False).stdout


def test_the_default_command_serves_only_with_a_token(image):
    default = (*image.config["Entrypoint"], *image.config["Cmd"])
    refused = image.run(*default, check=False)
    assert refused.returncode == 2
    assert "CHEMOSWEEP_TOKEN" in refused.stderr

    ask = (
        "import httpx; client = httpx.Client(transport=httpx.HTTPTransport(retries=9));"
        "page = client.get('http://127.0.0.1:8000/', headers={'Authorization': 'Bearer secret'});"
        "print(page.raise_for_status().headers['content-type'])"
    )
    script = 'CHEMOSWEEP_TOKEN=secret "$@" & python -c "$0"; kill $!; wait'
    assert "text/html" in image.run("sh", "-c", script, ask, *default).stdout
