"""A program that was written against a release keeps working."""

from support.interface import released, today


def test_no_released_name_has_gone_and_no_argument_has_moved():
    now, then = today(), released()
    assert len(then) > 300 and [owner for owner in then if owner not in now] == []
    gone = {owner: set(names) - set(now[owner]) for owner, names in then.items()}
    assert {owner: names for owner, names in gone.items() if names} == {}
    calls = {owner: names for owner, names in then.items() if owner.startswith("call ")}
    assert {owner: now[owner][: len(names)] for owner, names in calls.items()} == calls
