"""Each way of tampering with the record is named."""

import json
import shutil

import pytest

from lossbook.core.errors import WarehouseError
from lossbook.store.warehouse import warehouse as store
from lossbook.store.warehouse.entries import seal, unseal
from lossbook.store.warehouse.verify import faults_of_record
from lossbook.store.warehouse.warehouse import Warehouse
from support.projects import MONDAY, TUESDAY, exposures, project, run, warehouse


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = project(tmp_path_factory.mktemp("verify"), exposures_2=exposures(TUESDAY))
    run(folder, MONDAY), run(folder, TUESDAY)
    return folder


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "project")


def faults(folder):
    opened = warehouse(folder)
    return "\n".join(faults_of_record(opened, opened.ledger()))


def one(folder, pattern):
    return min((folder / "warehouse").glob(pattern))


def flip_a_bit(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)


def test_an_untouched_warehouse_has_no_fault(folder):
    assert faults(folder) == ""


@pytest.mark.parametrize(
    "pattern",
    ["runs/*/*/exposure_risk.parquet", "runs/*/*/manifest.json", "inputs/*/*/*.parquet", "raw/*"],
)
@pytest.mark.parametrize(
    ("damage", "word"), [(flip_a_bit, "changed"), (lambda p: p.unlink(), "missing")]
)
def test_a_changed_or_missing_file_is_named(folder, pattern, damage, word):
    damage(path := one(folder, pattern))
    assert path.relative_to(folder / "warehouse").as_posix() in faults(folder)
    assert f"is {word}" in faults(folder)


@pytest.mark.parametrize("pattern", ["runs/*/*", "inputs/*/*", "raw"])
def test_an_inserted_file_is_named(folder, pattern):
    (one(folder, pattern) / "extra.parquet").write_bytes(b"PAR1")
    assert "extra.parquet is inserted" in faults(folder)


@pytest.mark.parametrize("day", [MONDAY, TUESDAY])
def test_a_removed_run_is_missed_even_if_it_was_the_last(folder, day):
    shutil.rmtree(one(folder, f"runs/as_of={day}/*"))
    assert "is missing" in faults(folder)


def head(folder):
    return folder / "warehouse" / "HEAD"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "is missing"),
        ("", "cannot be read"),
        ("0", "names entry 0 of 4"),
        ("9 x y", "names it"),
    ],
)
def test_a_head_that_vouches_for_nothing_is_a_fault(folder, text, words):
    head(folder).unlink() if text is None else head(folder).write_text(text)
    assert f"HEAD {words}" in faults(folder)


def test_no_commit_heals_a_chain_that_is_cut_short(folder, lossbook):
    kept = warehouse(folder).ledger().head
    shutil.rmtree(one(folder, f"runs/as_of={TUESDAY}"))
    head(folder).unlink()
    assert "HEAD is missing" in lossbook("-C", folder, "approve", MONDAY, "--reason", "x").stderr
    with pytest.raises(WarehouseError, match="HEAD is missing"):
        run(folder, TUESDAY)
    assert lossbook("-C", folder, "verify", "--head", kept).returncode == 1
    assert not head(folder).exists()


def test_the_hash_that_was_kept_elsewhere_restores_head(folder, lossbook):
    text, (*_, before, last) = head(folder).read_text(), warehouse(folder).ledger().entries
    head(folder).unlink()
    assert last.hash not in lossbook("-C", folder, "verify").stdout
    assert lossbook("-C", folder, "verify", "--head", before.hash).returncode == 1
    assert lossbook("-C", folder, "verify", "--head", last.hash).returncode == 0
    assert head(folder).read_text() == text


def test_commits_that_each_stop_before_head_leave_no_fault(tmp_path, monkeypatch):
    def write_head(root, last, scratch, sound=store.write_head):
        if not (scratch / "entry").exists():  # The entry has been moved into place.
            raise KeyboardInterrupt
        sound(root, last, scratch)

    monkeypatch.setattr(store, "write_head", write_head)
    for entries in (1, 2, 3):
        with pytest.raises(KeyboardInterrupt):
            run(project(tmp_path))
        assert (len(warehouse(tmp_path).ledger().entries), faults(tmp_path)) == (entries, "")
        assert head(tmp_path).read_text().split()[0] == str(entries - 1)


def test_release_1_may_have_stopped_before_its_first_head(folder):
    first, *later = warehouse(folder).ledger().entries
    for entry in later:
        shutil.rmtree(folder / "warehouse" / entry.folder)
    head(folder).unlink()
    assert "HEAD is missing" in faults(folder)
    shutil.rmtree(folder / "warehouse" / "runs")
    assert run(folder, MONDAY).published
    assert (warehouse(folder).ledger().entries[0], faults(folder)) == (first, "")


def rewrite(run_folder, **changes):
    manifest = run_folder / "manifest.json"
    manifest.write_bytes(seal(unseal(manifest.read_bytes()).model_copy(update=changes)))


def test_a_manifest_that_is_rewritten_and_sealed_again_breaks_the_chain(folder):
    rewrite(first := one(folder, "runs/*/*"), user="nobody")
    assert f"{first.name} is changed" in faults(folder)


def test_an_inserted_run_is_named_though_it_is_well_sealed(folder):
    first = one(folder, "runs/*/*")
    rewrite(shutil.copytree(first, first.with_name("a00000000000")), id="a00000000000")
    assert "a00000000000 is inserted" in faults(folder)


def test_nothing_is_built_on_a_damaged_record(folder):
    shutil.rmtree(one(folder, "runs/*/*"))
    with pytest.raises(WarehouseError, match="is damaged"):
        run(folder)


def test_a_changed_input_never_reaches_a_result(folder):
    flip_a_bit(one(folder, "inputs/obligors/*/*.parquet"))
    result = run(project(folder, "portfolio.models = []"))
    assert result.status == "failed"
    assert "is changed or missing" in result.message


def test_a_newer_format_is_refused(folder):
    (folder / "warehouse" / "format.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(WarehouseError, match=r"has format 2.*upgrade Lossbook"):
        Warehouse.open(folder / "warehouse")
