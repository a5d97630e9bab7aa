"""Records that someone has signed a version off."""

from ...core.errors import WarehouseError
from .entries import Approval, Run
from .warehouse import Warehouse, current_user


def approve(warehouse: Warehouse, run: Run, reason: str, approver: str | None = None) -> Approval:
    """The system's user is recorded beside the approver, whom nothing here can authenticate."""
    if run.result_hash is None:
        raise WarehouseError(
            f"Run {run.id} is {run.status}, so it has no results to approve. Choose a published "
            "run from lossbook runs."
        )
    warehouse.check(run)
    user = current_user()
    approval = Approval(
        user=user,
        run_id=run.id,
        result_hash=run.result_hash,
        approver=approver or user,
        reason=reason,
    )
    with warehouse.staging() as folder:
        return warehouse.commit(folder, lambda _: approval)
