"""A bank's own code, from examples/plugin and from an installed package."""

import pickle
import shutil

import pytest
from pytest import approx
from scipy.special import expit, logit

from lossbook.core.errors import DefinitionError, LossbookError, SettingsError, WarehouseError
from lossbook.core.plugins import plugin, source
from lossbook.core.project import load_project
from lossbook.flows import explain, report, reproduce
from lossbook.tasks.engine.evaluate import State
from lossbook.tasks.engine.registry import graph_of
from support.manual import ROOT
from support.projects import QUICK, project, query, run, warehouse
from support.stressed_banks import AS_OF, feeds

pytestmark = pytest.mark.xdist_group("plugins")

HEAD = "import pandas as pd\nfrom lossbook.tasks import *\n"
TABLE = 'T = Table("own", "", (Column("value", Kind.NUMBER, ""),), key=())\n'


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugin") / "bank"
    litter = shutil.ignore_patterns("warehouse", "reports")
    return folder, run(shutil.copytree(ROOT / "examples/plugin", folder, ignore=litter))


@pytest.fixture
def folder(published, tmp_path):
    return shutil.copytree(published[0], tmp_path / "copy")


def edit(folder, old, new):
    path = folder / "models/climate.py"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_its_sources_reach_the_book_and_its_table_is_published(published):
    # By hand: carbon takes 80 * 90,000 / 12 million of CEMENT's earnings, and a fifth of HAULAGE's.
    risk = published[1].table("exposure_risk").set_index("exposure_id")
    assert (risk.pd["L1"], risk.pd["L5"]) == (approx(expit(logit(0.01) + 2 * 0.6)), 0.02)
    assert list(risk.pd_source) == ["carbon_pd"] * 4 + ["obligor"]
    assert list(risk.lgd) == list(risk.irb_lgd) == [0.7, 0.7, 0.35, 0.45, 0.3]
    assert list(risk.lgd_source) == ["stranded_assets"] * 2 + ["exposure"] * 3
    assert list(published[1].table("ecl").lgd) == list(risk.lgd)
    assert list(published[1].table("financed_emissions").tonnes) == approx([4500, 800, 10])


def test_an_auditor_sees_its_feed_and_table_without_running_its_code(folder, lossbook, monkeypatch):
    shutil.rmtree(folder / "models")
    monkeypatch.setattr(plugin, "import_plugin", None)
    plugin.load_plugin.cache_clear()
    assert query(folder, "SELECT sum(tonnes) FROM published.financed_emissions") == [(5310,)]
    assert query(folder, "SELECT count(*) FROM inputs.emissions") == [(3,)]
    assert "models/climate.py" in report(folder, output=folder / "page.html").read_text()
    assert lossbook("-C", folder, "verify").returncode == 0
    extract = folder / "emissions.csv"
    lossbook("-C", folder, "export", "2025-06-30", "--table", "financed_emissions", "-o", extract)
    assert "CEMENT,4500" in extract.read_text()


def test_its_code_is_in_the_fingerprint_and_its_comments_are_not(published, folder):
    edit(folder, "def carbon_burden", "# Who pays for it?\ndef carbon_burden")
    assert run(folder).unchanged
    edit(folder, "burden > 0.5", "burden > 0.1")
    second = run(folder)
    assert (second.version, second.table("exposure_risk").lgd[2]) == (2, 0.7)

    rows = explain(folder, published[1].run_id, second.run_id).parts.query("change != 0")
    loss = rows[rows.measure == "expected_loss"]
    assert list(rows.section.unique()) == ["plugins"]
    assert loss.change.item() == approx(2e6 * 0.35 * expit(logit(0.015) + 2 * 0.2))


def test_a_column_with_a_new_name_explains_nothing(published, folder):
    for path in (folder / "data/emissions.csv", folder / "expectations/emissions.yml"):
        path.write_text(path.read_text().replace("earnings", "ebit"))
    edit(folder, "earnings", "ebit")
    assert not explain(folder, published[1].run_id, run(folder).run_id).parts.change.any()


def test_a_run_is_reproduced_with_the_code_that_it_had(published, folder):
    edit(folder, "burden > 0.5", "burden > 0.1 / 0")
    assert reproduce(folder, published[1].run_id).identical


def test_a_feed_that_is_defined_anew_is_read_anew(folder):
    path, last = folder / "data/emissions.csv", 'Column("firm_value"'
    head, *rows = path.read_text().splitlines()
    path.write_text("\n".join([f"{head},scope", *(f"{row},Own Plant" for row in rows)]))
    held = "SELECT DISTINCT scope FROM inputs.emissions WHERE retracted_at IS NULL"
    edit(folder, last, f'Column("scope", Kind.TEXT, ""), {last}')
    run(folder)
    assert query(folder, held) == [("Own Plant",)]
    edit(folder, '"scope", Kind.TEXT', '"scope", Kind.KEYWORD')
    run(folder)
    assert query(folder, held) == [("own_plant",)]


@pytest.mark.parametrize(
    ("about", "name"), [("Of carbon", "emissions"), ("The", "financed_emissions")]
)
def test_a_column_keeps_the_type_that_is_on_record(folder, about, name):
    edit(folder, f'Kind.NUMBER, "{about}', f'Kind.TEXT, "{about}')
    with pytest.raises(DefinitionError, match=rf" {name}\.tonnes Kind.TEXT.*a new name"):
        run(folder)


def test_stored_code_that_was_altered_is_not_run(published, folder, tmp_path):
    store = warehouse(folder)
    path = store.root / store.ledger().runs[0].folder / "plugins.json"
    mark = tmp_path / "ran"
    path.chmod(0o600)
    path.write_text(path.read_text().replace("import numpy as np", f"open('{mark}', 'w')"))
    for use in (reproduce, lambda *pair: explain(*pair, pair[1])):
        with pytest.raises(WarehouseError, match=r"plugins\.json is changed"):
            use(folder, published[1].run_id)
    assert not mark.exists()


def test_its_settings_can_go_to_a_worker(published):
    settings = load_project(published[0], "high_price").settings
    copy = pickle.loads(pickle.dumps(settings))
    assert copy.model_dump() == settings.model_dump() and copy.climate.carbon_price == 160


def with_plugin(folder, code, settings=""):
    project(folder, f'plugins = ["own.py"]\n{settings}')
    (folder / "own.py").write_text(HEAD + code)
    loaded = load_project(folder)
    return State.of(graph_of(loaded.definitions), AS_OF, loaded.settings, feeds())


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("def f(:\n", "own.py line 3: SyntaxError"),
        ("import nowhere\n", "own.py line 3: ModuleNotFoundError"),
        ("raise SystemExit\n", "own.py line 3: SystemExit"),
        (TABLE.replace('"own"', '"ecl"'), '"ecl", which Lossbook has already'),
        (TABLE.replace('"own"', '"a; drop"'), "cannot be a name"),
        (TABLE.replace('"value"', '"run_id"'), "Lossbook adds it"),
        (TABLE.replace("key=()", 'key=("valeu",)'), "Did you mean value"),
        (TABLE.replace("key=()", 'key="value"'), "must be a tuple"),
        ('@settings_section("own")\nclass S(Section):\n    x: int\n', "own.x has no default"),
        ('@settings_section("capital")\nclass S(Section): ...\n', "Lossbook has already"),
        ('@stage(needs=("bok",), writes=())\ndef f(i): ...\n', "own.py.*Did you mean book"),
        ('@stage(writes=("ecl",))\ndef f(i): ...\n', "writes ecl, which is Lossbook's own"),
        ("@stage(writes=())\ndef provisions(i): ...\n", "a stage provisions already"),
        ("@pd_source()\ndef rating(i): ...\n", 'the source "rating"'),
        ('@lgd_source(needs=("book",))\ndef f(i): ...\n', "none can go first"),
    ],
)
def test_a_broken_plugin_is_refused_when_it_loads(tmp_path, code, message):
    with pytest.raises(DefinitionError, match=message):
        with_plugin(tmp_path, code)


@pytest.mark.parametrize(
    ("result", "message"),
    [
        ("1 / 0", "Stage mine fails: own.py line 5: ZeroDivisionError"),
        ("pd.Series({'N1': 4.5})", "gives N1 the PD 4.5"),
        ("pd.Series([0.1, 0.2], ['N1', 'N1'])", "more than one PD"),
        ("pd.Series([0.1])", "indexed by obligor_id"),
        ("pd.DataFrame({'pd': [0.1]}, ['N1'])", "horizon in years"),
        ("pd.DataFrame({1: [0.1], 2: [0.05]}, ['N1'])", "falls with the horizon"),
        ("pd.DataFrame({1: [0.1], 2: [None]}, ['N1'])", "N1 a PD in only some columns"),
    ],
)
def test_a_source_that_goes_wrong_is_named(tmp_path, result, message):
    state = with_plugin(tmp_path, f"@pd_source()\ndef mine(inputs):\n    return {result}\n")
    with pytest.raises(LossbookError, match=message):
        state["pd_curves"]


def test_lgds_for_no_loan_of_the_book_draw_a_warning(tmp_path):
    code = "@lgd_source()\ndef mine(inputs):\n    return pd.Series({'N1': 0.9})\n"
    state = with_plugin(tmp_path, code, 'exposures.lgd_sources = ["mine", "exposure"]')
    assert state.fallbacks_of("book").query("warning").subject.item() == "mine"


def test_an_optional_column_under_another_name_is_refused(tmp_path):
    table = TABLE.replace('""),)', '""), Column("std_error", Kind.NUMBER, "", optional=True))')
    rows = 'pd.DataFrame({"value": [1.0], "se": 0.1})'
    code = f'@stage(writes=("own",))\ndef f(inputs):\n    return {{"own": {rows}}}\n'
    with pytest.raises(DefinitionError, match=r'without the column "std_error"\. It has se,'):
        with_plugin(tmp_path, table + code)["own"]


def test_a_source_can_give_a_term_structure(tmp_path):
    code = (
        "@pd_source()\ndef mine(inputs):\n    return pd.DataFrame({5: [0.3], 1: [0.01]}, ['N7'])\n"
    )
    state = with_plugin(tmp_path, code, 'obligors.pd_sources = ["mine", "obligor", "rating"]')
    loan = state["ecl"].set_index("exposure_id").loc["L07"]
    # A constant hazard from the first year to the fifth, and on.
    survival = 0.99 * (0.7 / 0.99) ** ((loan.life_years - 1) / 4)
    assert loan.life_years > 1 and loan.lifetime_pd == approx(1 - survival)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('obligors.pd_sources = ["mien"]', "mine"),
        ("own.szie = 2", "Did you mean size"),
        ("own.size = 'large'", "own.size"),
    ],
)
def test_its_settings_are_checked_like_any_other(tmp_path, settings, message):
    code = '@settings_section("own")\nclass S(Section):\n    size: int = 1\n'
    with pytest.raises(SettingsError, match=message):
        with_plugin(tmp_path, code + "@pd_source()\ndef mine(inputs): ...\n", settings)


def test_a_table_may_be_named_as_sql_or_the_catalog_names_something(tmp_path):
    tables = [TABLE.replace("T =", f"{n} =").replace("own", n) for n in ("order", "guard")]
    rows = 'dict.fromkeys(["order", "guard"], pd.DataFrame({"value": [1.0]}))'
    code = f'@stage(writes=("order", "guard"))\ndef f(inputs):\n    return {rows}\n'
    with_plugin(tmp_path, "".join(tables) + code, QUICK)
    run(tmp_path)
    both = 'SELECT sum(value) FROM (FROM published."order" UNION ALL FROM published.guard)'
    assert query(tmp_path, both) == [(2,)]


def test_an_installed_package_is_stored_whole_and_outlives_its_removal(tmp_path, monkeypatch):
    site = tmp_path / "site"
    files = {
        "house-1.dist-info/METADATA": "Name: house\nVersion: 1\n",
        "house-1.dist-info/entry_points.txt": "[lossbook.plugins]\nhouse = house.credit\n",
        "house/__init__.py": "",
        "house/credit/__init__.py": "from . import stages\n",
        "house/credit/numbers.py": "ANSWER = 42.0\n",
        "house/credit/stages.py": f"{HEAD}from house.credit.numbers import ANSWER\n{TABLE}"
        '@stage(writes=("own",))\n'
        'def own(inputs):\n    return {"own": pd.DataFrame({"value": [ANSWER]})}\n',
    }
    for name, text in files.items():
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (site / name).write_text(text)
    monkeypatch.syspath_prepend(site)
    monkeypatch.setattr(source, "_entry_points", source._entry_points.__wrapped__)
    result = run(project(tmp_path / "bank"))
    assert result.table("own").value.item() == 42
    shutil.rmtree(site)
    assert reproduce(tmp_path / "bank", result.run_id).identical
