"""The built book can be published as it stands. `make test-browser` runs this, after building."""

import html

from PIL import Image

from tools.book import BOOK
from tools.book.pages.notices import notices


def test_the_folder_is_under_80_mb():
    assert 1e6 < sum(path.stat().st_size for path in BOOK.rglob("*") if path.is_file()) < 80e6


def test_github_pages_is_told_to_keep_the_folders_that_start_with_an_underscore():
    assert (BOOK / ".nojekyll").is_file()


def without_a_notice(folder):
    carried = {*folder.rglob("*.js"), *folder.rglob("*.css"), *folder.glob("_static/**/*")}
    carried |= {*folder.glob("_python/*"), *folder.glob("_downloads/*")}
    patterns = [pattern for notice in notices() for pattern in notice.carried]
    covered = {path for pattern in patterns for path in folder.glob(pattern)}
    return sorted(path.name for path in carried - covered if path.is_file())


def test_every_script_and_style_sheet_has_its_notice():
    assert without_a_notice(BOOK) == []
    page = html.unescape((BOOK / "notices.html").read_text("utf-8"))
    for notice in notices():
        assert "copyright" in notice.text.lower(), notice.name
        assert " ".join(notice.text.split()) in " ".join(page.split()), notice.name


def test_a_script_without_a_notice_would_be_found(tmp_path):
    (tmp_path / "_static").mkdir()
    for name in ("doctools.js", "explorer.js", "jquery.js"):
        (tmp_path / "_static" / name).touch()
    assert without_a_notice(tmp_path) == ["jquery.js"]


def test_a_map_downloads_as_a_picture_wide_enough_for_a_slide():
    maps = list(BOOK.glob("_pictures/*-slide.jpg"))
    assert maps
    for path in maps:
        with Image.open(path) as picture:
            assert picture.width > 1000
