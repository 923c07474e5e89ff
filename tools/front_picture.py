"""Write the README's picture, from chapter 3's saved outputs."""

import base64

from dustline.cli.runner import read_notebook
from dustline.course.files import course_root, notebook_paths, write_whole

PATH = course_root() / "figures" / "wave.png"


def picture() -> bytes:
    for cell in read_notebook(notebook_paths()[3]).cells:
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if data.get("text/plain") == "<Figure 03_wave_map>":
                return base64.b64decode(data["image/png"])
    raise SystemExit("Chapter 3 no longer draws 03_wave_map; name another picture in this file.")


if __name__ == "__main__":
    write_whole(PATH, picture())
