from tests.release.comparing import Release

RELEASE = Release("402b802")
assert_as_released = RELEASE.assert_keeps
