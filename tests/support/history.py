"""What a run has left on a Prefect server."""

import time

import httpx


def _ask(server, kind, **filters):
    return (
        httpx.post(f"{server}/{kind}/filter", json=filters, trust_env=False)
        .raise_for_status()
        .json()
    )


def flow_run(server, flow_run_id):
    (found,) = _ask(server, "flow_runs", flow_runs={"id": {"any_": [flow_run_id]}})
    return found


def task_runs(server, flow_run_id):
    return _ask(server, "task_runs", flow_runs={"id": {"any_": [flow_run_id]}})


def task_states(server, flow_run_id):
    return {task["name"]: task["state"]["name"] for task in task_runs(server, flow_run_id)}


def task_edges(server, flow_run_id):
    """By task, those that lead to it in the graph that Prefect's UI draws."""
    graph = httpx.get(f"{server}/flow_runs/{flow_run_id}/graph-v2", trust_env=False)
    nodes = dict(graph.raise_for_status().json()["nodes"])
    return {
        node["label"]: {nodes[parent["id"]]["label"] for parent in node["parents"]}
        for node in nodes.values()
    }


def artifacts(server, flow_run_id):
    found = _ask(server, "artifacts", flow_runs={"id": {"any_": [flow_run_id]}})
    return {artifact["key"]: artifact["data"] for artifact in found}


def wait_until(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return outcome
