"""Rules that every feed and table keeps, so that the catalog can be made from them."""

from lossbook.core.feeds import all_feeds
from lossbook.core.tables import all_tables, defined_tables
from lossbook.core.tables.ledger import LEDGER_TABLES, OF_EVERY_INPUT, OF_EVERY_RUN
from lossbook.expectations.suites import built_in
from lossbook.tasks.engine.registry import built_in_graph


def test_no_column_takes_a_name_that_the_catalog_adds():
    for definitions, added in ((all_feeds(), OF_EVERY_INPUT), (all_tables(), OF_EVERY_RUN)):
        for definition in definitions.values():
            names = [*definition.names, *(column.name for column in added)]
            assert len(names) == len(set(names)), definition.name


def test_a_name_is_a_feed_or_a_table_and_never_both():
    names = [*all_feeds(), *all_tables(), *(table.name for table in LEDGER_TABLES)]
    assert len(names) == len(set(names))


def test_every_feed_has_a_suite():
    assert [name for name in all_feeds() if not built_in(f"feeds/{name}")] == []


def test_every_result_table_is_written_by_a_stage():
    written = {name for stage in built_in_graph().stages for name in stage.writes}
    assert written == {name for name, table in defined_tables().items() if not table.audit} - {
        "offered_lgds"
    }
