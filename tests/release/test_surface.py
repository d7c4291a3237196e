"""A program written against any release keeps working. Additions pass; a removal or a change fails."""

import json
from functools import cache
from pathlib import Path

import pytest

import pctsp
from pctsp.experiments.presets import PRESETS
from tests.release import surface

RELEASES = {
    path.parent.name: json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*/surface.json"))
}
current_signatures = cache(surface.signatures)


@pytest.fixture(params=RELEASES)
def release(request):
    return RELEASES[request.param]


def test_every_name_is_still_exported(release):
    assert set(release["names"]) <= set(pctsp.__all__)
    assert all(hasattr(pctsp, name) for name in pctsp.__all__)
    assert issubclass(pctsp.InputError, ValueError)


@pytest.mark.parametrize(
    ("version", "name"), [(each, name) for each in RELEASES for name in RELEASES[each]["signatures"]]
)
def test_arguments_keep_their_order_kind_and_default(version, name):
    released, current = RELEASES[version]["signatures"][name], current_signatures()[name]
    assert [parameter for parameter in current if parameter in released] == released
    for added, kind, default in (parameter for parameter in current if parameter not in released):
        assert kind == "VAR_KEYWORD" or (kind == "KEYWORD_ONLY" and default is not None), (
            f"The new argument {added} must be keyword-only and have a default."
        )


def test_objects_keep_their_attributes(release):
    current = surface.attributes()
    lost = [f"{name}.{key}" for name, keys in release["attributes"].items() for key in keys if key not in current[name]]
    assert lost == []


def test_methods_families_and_rules_keep_their_options(release):
    current = surface.options()
    for owner, options in release["options"].items():
        assert owner in current
        for name, released in options.items():
            option, where = current[owner][name], f"{owner}: {name}"
            assert option["default"] == released["default"], where
            assert set(option["choices"]) >= set(released["choices"]), where
            assert option["range"][0] <= released["range"][0], where
            assert option["range"][1] >= released["range"][1], where
    exact = {f"{method.problem} {method.name}" for method in pctsp.METHODS if method.exact}
    assert exact >= set(release["exact methods"])


def test_commands_keep_their_arguments_flags_and_presets(release):
    current = surface.commands()
    for name, released in release["commands"].items():
        assert current[name]["arguments"] == released["arguments"], name
        for spelling, flag in released["flags"].items():
            assert current[name]["flags"].get(spelling) == flag, f"pctsp {name} {spelling}"
    assert {preset.name for preset in PRESETS} >= set(release["presets"])


def test_instances_keep_their_fingerprints(release):
    assert surface.fingerprints().items() >= release["fingerprints"].items()


def test_pages_keep_their_routes(release):
    assert set(surface.routes()) >= set(release["routes"])
    assert set(surface.addresses()) >= set(release.get("addresses", ()))
