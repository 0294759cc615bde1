import re

import pytest


def test_the_page_may_load_and_run_only_its_own_files(lite):
    reply = lite.api.get("/")
    policy = dict(
        rule.split(maxsplit=1) for rule in reply.headers["Content-Security-Policy"].split(";")
    )
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert set(policy.values()) == {"'none'", "'self'"}
    for path in re.findall(r'"(static/[^"]+)"', reply.text):
        assert lite.api.get(path).status_code == 200


@pytest.mark.parametrize("name", ["absent.js", "..%2Fpages.py", "%00"])
def test_no_other_file_is_served(lite, name):
    assert lite.api.get(f"/static/{name}").status_code == 404
