"""In a real Jupyter kernel: a running event loop, a `__main__` with no file, and no ipywidgets."""

import json
import os
import sys

import pytest
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager

from support.projects import MONDAY, TUESDAY, exposures, project, warehouse

pytestmark = pytest.mark.xdist_group("prefect")


@pytest.fixture
def cell(tmp_path, server):
    """Runs code in a kernel in `tmp_path`, and gives what it prints."""
    (spec := tmp_path / "kernels" / "plain").mkdir(parents=True)
    start = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (spec / "kernel.json").write_text(json.dumps({"argv": start, "display_name": "plain"}))
    kernel = KernelManager(
        kernel_name="plain",
        kernel_spec_manager=KernelSpecManager(kernel_dirs=[str(spec.parent)]),
        connection_file=str(tmp_path / "connection.json"),
        ip="127.0.0.1",
    )
    own = {"PREFECT_API_URL": server, "IPYTHONDIR": str(tmp_path / "ipython")}
    kernel.start_kernel(cwd=str(tmp_path), env=os.environ | own)
    client = kernel.client()

    def run(code):
        messages = []
        reply = client.execute_interactive(code, output_hook=messages.append, timeout=600)
        assert reply["content"]["status"] == "ok", "\n".join(reply["content"]["traceback"])
        printed = [m["content"] for m in messages if m["content"].get("name") == "stdout"]
        return "".join(content["text"] for content in printed).strip()

    try:
        client.start_channels()
        client.wait_for_ready(120)
        yield run
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)


def test_every_call_works_in_a_notebook(tmp_path, cell):
    project(tmp_path, exposures_2=exposures(TUESDAY, (100, 200, 400)))
    (tmp_path / "deals.csv").write_text("exposure_id,obligor_id,drawn\nNEW,A,50\n")
    cell("import sys; sys.modules['ipywidgets'] = None; from lossbook.flows import *")

    assert cell(f"print(run(as_of='{MONDAY}').table('exposure_risk').drawn.sum())") == "600.0"
    assert cell("print(what_if('.', 'deals.csv').loans.ead.sum())") == "50.0"
    assert cell("print(*(day.status for day in backfill(delivered=True)))") == "current published"
    assert "balances" in cell(f"print(*explain('.', '{MONDAY}', '{TUESDAY}').parts.part)")
    assert cell(f"print(reproduce('.', '{TUESDAY}').identical)") == "True"
    assert cell("print(report().name)") == f"{TUESDAY}_default_v1.html"
    assert len(warehouse(tmp_path).ledger().runs) == 2
