from support.portfolio_tables import varied_book
from support.projects import MONDAY, project, query, run

SETTINGS = """
[portfolio]
models = ["vasicek", "simulation_default", "creditrisk_plus"]
scenarios = 8000
copula = "t"
lgd_volatility = 0.2
"""
TABLES = ["portfolio_risk", "risk_contributions", "exposure_contributions", "segment_risk"]


def test_the_order_of_delivered_rows_changes_no_bit(tmp_path):
    book = varied_book()
    obligors = book["obligor_risk"][["obligor_id", "pd", "sector", "country", "group_id"]]
    exposures = book["book"][["exposure_id", "obligor_id", "ead", "lgd"]]
    exposures = exposures.rename(columns={"ead": "drawn"}).assign(as_of=MONDAY)

    def published(seed):
        files = {
            name: rows.sample(frac=1, random_state=seed).to_csv(index=False)
            for name, rows in [("obligors", obligors), ("exposures", exposures)]
        }
        folder = project(tmp_path / str(seed), SETTINGS, **files)
        run(folder, catalog=True)
        return [
            query(folder, f"SELECT * EXCLUDE (run_id) FROM published.{table} ORDER BY ALL")
            for table in TABLES
        ]

    first = published(1)
    assert all(first)
    assert first == published(2)
