"""How `dustline lab` opens a chapter that was saved on another day."""

from typing import Any

from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager

from ..course.explore.explorer import KERNEL_KEY, PLACEHOLDER, WIDGET_VIEW
from .lab import RUN_ALL


class Notebooks(AsyncLargeFileManager):
    """An explorer that has outlived its kernel would show "model not found"."""

    async def get(self, path: str, *args: Any, **options: Any) -> Any:
        model = await super().get(path, *args, **options)
        if model["type"] != "notebook" or not model["content"]:
            return model
        running = self._kernel_processes()
        for cell in model["content"]["cells"]:
            for output in cell.get("outputs", []):
                data = output.get("data", {})
                if data.get("text/plain") != PLACEHOLDER:
                    continue
                made_by = data.get(WIDGET_VIEW, {}).get(KERNEL_KEY, [])
                if running.isdisjoint(made_by):
                    output["data"] = {"text/plain": f"[For the controls, {RUN_ALL}.]"}
        return model

    def _kernel_processes(self) -> set[int | None]:
        """That a notebook has a kernel is not enough: opening it starts an empty one."""
        kernels = self.parent.kernel_manager  # type: ignore[union-attr]
        launchers = [kernels.get_kernel(name).provisioner for name in kernels.list_kernel_ids()]
        return {getattr(launcher, "pid", None) for launcher in launchers}
