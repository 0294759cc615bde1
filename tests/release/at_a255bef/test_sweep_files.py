"""A sweep file means the points that it meant to the release."""

import json
from pathlib import Path

import pytest

from tests.release.at_a255bef import assert_as_released

FILES = {
    **{f"{name}.yaml": f"model: {name}" for name in ("lattice", "snake", "obstacles")},
    **{f"{name}.json": f'{{"model": "{name}"}}' for name in ("abp", "yukawa")},
    "axes.yaml": """
model: Lattice
params: {L: 010, φ: 2%, l_p: 4/3}
sweep:
  β: {log: [-1, -1e2], num: 3}
  D_c: {linear: [0, 1], num: 2}
  α_c: {range: [0.8, 1], step: 0.15}
measure: [γ, η]
""",
    "rows.yaml": """
model: abp
points:
  - {beta: 100, D_c: 10, alpha_c: 0.01, density: 0.01}
  - {beta: 1000, D_c: 0.01, alpha_c: 0, L: 30, source_width: 2}
sweep: {l_p: [1, 20]}
""",
    "table.toml": 'model = "yukawa"\npoints = "cases.csv"\n[params]\nN = 30',
}


@pytest.mark.parametrize("name", FILES)
def test_points(name, command):
    Path("cases.csv").write_text("Cases;\n\nε;screening\n2,5;0,5\n100;4\n", "utf-8")
    Path(name).write_text(FILES[name], "utf-8")
    preview = json.loads(command(f"check {name} --json").stdout)
    assert min(preview["cost"]["cpu_seconds"], preview["cost"]["memory_bytes"]) > 0
    assert_as_released("sweep_files", name, [preview["count"], preview["points"]], rel=0, abs=0)
    assert len(json.loads(command(f"check {name} --json --limit 1").stdout)["points"]) == 1


@pytest.mark.parametrize(
    "limit", ["BODY_BYTES", "NESTING", "YAML_ALIASES", "POINTS", "POINT_MEMORY", "CHUNK_SECONDS"]
)
def test_limits(limit, command, monkeypatch):
    Path("sweep.yaml").write_text("model: lattice\nsweep: {N: &both [3, 4], L: *both}")
    assert "4 points" in command("check sweep.yaml").stdout
    monkeypatch.setenv(f"CHEMOSWEEP_MAX_{limit}", "0")
    assert f"CHEMOSWEEP_MAX_{limit}" in command("check sweep.yaml", status=2).stderr
