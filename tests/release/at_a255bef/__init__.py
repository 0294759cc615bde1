from tests.release.comparing import Release

RELEASE = Release("a255bef")
assert_as_released = RELEASE.assert_keeps
