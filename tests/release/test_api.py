"""A call that worked in the release still means the same. Later releases may add to it."""

import pytest

from tests.release import records, surface

API = records.read("api.json")
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def keeps(now, before):
    """Whether the parameters ``now`` are those ``before``, and optional ones that displace none."""
    if now is None or before is None:
        return now is before
    positional = [parameter for parameter in before if parameter[1] in POSITIONAL]
    added = [parameter for parameter in now if parameter not in before]
    return (
        now[: len(positional)] == positional
        and [parameter for parameter in now if parameter in before] == before
        and all(default is not None or kind.startswith("VAR_") for _, kind, default in added)
    )


@pytest.mark.parametrize("name", API)
def test_a_public_name_keeps_its_signature_bases_and_members(name):
    now, before = surface.describe(name), API[name]
    if before["call"] is not None:
        assert keeps(now["call"], before["call"]), f"{now['call']} was {before['call']}"
    assert set(before["bases"]) <= set(now["bases"])
    assert before["members"].keys() <= now["members"].keys()
    for member, parameters in before["members"].items():
        found = now["members"][member]
        assert keeps(found, parameters), f"{member}: {found} was {parameters}"


@pytest.mark.parametrize(
    ("function", "is_kept"),
    [
        (lambda a, b=1, *, c=2: None, True),
        (lambda a, b=1, new=0, *, c=2: None, True),
        (lambda a, b=1, *, new=0, c=2: None, True),
        (lambda a, new=0, b=1, *, c=2: None, False),
        (lambda a, b=1, *, c=2, new: None, False),
        (lambda a, b=2, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda x, b=1, *, c=2: None, False),
        (lambda a, b=1: None, False),
    ],
)
def test_only_additions_are_allowed(function, is_kept):
    before = surface.parameters(lambda a, b=1, *, c=2: None)
    assert keeps(surface.parameters(function), before) is is_kept
