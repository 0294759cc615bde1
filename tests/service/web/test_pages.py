import re

import pytest


def test_the_page_may_load_and_run_only_its_own_files(site):
    reply = site.api.get("/")
    policy = dict(
        rule.split(maxsplit=1) for rule in reply.headers["Content-Security-Policy"].split(";")
    )
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert set(policy.values()) == {"'none'", "'self'"}
    for path in re.findall(r'"(static/[^"]+)"', reply.text):
        assert site.api.get(path).status_code == 200


@pytest.mark.parametrize("name", ["absent.js", "..%2Fpages.py", "%00"])
def test_no_other_file_is_served(site, name):
    assert site.api.get(f"/static/{name}").status_code == 404
