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
        process = await self._kernel_process(model["path"])
        for cell in model["content"]["cells"]:
            for output in cell.get("outputs", []):
                data = output.get("data", {})
                if data.get("text/plain") != PLACEHOLDER:
                    continue
                made_by = data.get(WIDGET_VIEW, {}).get(KERNEL_KEY, [])
                if process not in made_by:
                    output["data"] = {"text/plain": f"[For the controls, {RUN_ALL}.]"}
        return model

    async def _kernel_process(self, path: str) -> int | None:
        """That a notebook has a kernel is not enough: opening it starts an empty one."""
        server: Any = self.parent
        if not await server.session_manager.session_exists(path):
            return None
        session = await server.session_manager.get_session(path=path)
        kernel = server.kernel_manager.get_kernel(session["kernel"]["id"])
        return getattr(kernel.provisioner, "pid", None)
