"""What an explorer shows in the page is what the notebook's model returns."""

import json
import random
import re
from functools import cache
from urllib.parse import urlsplit
from urllib.request import url2pathname
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from browser.driver import LESSONS, SCREENS, SETTLED, book_page
from dustline.course import Map
from dustline.course.explore.controls import Clock
from dustline.course.explore.explorer import draw_panel
from dustline.course.figures.style import explorer_style
from tools.book.pages.notebook_cells import explorers_in

SEEDED_POINTS = 2  # on each screen
SHOWN = """root => ({
    values: Object.fromEntries([...root.querySelectorAll('.control')].map(row => [
        row.querySelector('input, select').name,
        row.querySelector('.value, option:checked').textContent,
    ])),
    caption: root.querySelector('.caption').textContent,
    panels: [...root.querySelectorAll('.panel')].map(panel => {
        const axes = panel.querySelector('svg.axes').getBoundingClientRect();
        const inside = (part, whole) => [
            (part.left - whole.left) / whole.width, (whole.bottom - part.bottom) / whole.height,
            (part.right - whole.left) / whole.width, (whole.bottom - part.top) / whole.height,
        ];
        return {
            picture: panel.querySelector('img').currentSrc,
            box: inside(axes, panel.querySelector('img').getBoundingClientRect()),
            legend: [...panel.querySelectorAll('.legend li')].map(item => item.textContent.trim()),
            curves: [...panel.querySelectorAll('polyline')].map(line => ({
                colour: line.getAttribute('stroke'),
                points: [...line.points].flatMap(p => [p.x / axes.width, 1 - p.y / axes.height]),
            })),
            maps: [...panel.querySelectorAll('canvas')].map(map => ({
                box: inside(map.getBoundingClientRect(), axes),
                pixels: [...map.getContext('2d').getImageData(0, 0, map.width, map.height).data],
            })),
        };
    }),
})"""
MISLAY_FILES = """() => {
    document.head.append = script => {
        script.src += '.missing';
        document.head.appendChild(script);
    };
}"""
# In one step, since the wave moves on between two.
PICTURE_AT = """stop => {
    const root = document.querySelector('.explorer[aria-busy=false]');
    return root?.querySelector('.clock input').value == stop
        && root.querySelector('canvas').toDataURL();
}"""

notebooks_explorers = cache(explorers_in)


def shown_in(root):
    root.page.wait_for_function(SETTLED)
    return json.loads(root.evaluate(f"root => JSON.stringify(({SHOWN})(root))"))


def drawn_afresh(explorer):
    """Each panel's axes and artists, as the notebook has them."""
    contents, drawn = explorer.model(**explorer.opening)[1:], []
    with explorer_style():
        for panel, items in zip(explorer.panels, contents, strict=True):
            axes = Figure().subplots()
            artists = draw_panel(axes, panel, items, columns=1)
            axes.get_xlim(), axes.get_ylim()  # settles any limits that were not set by hand
            colours = [to_hex(line.get_color()) for line in artists if line in axes.lines]
            drawn.append((axes, colours))
    return drawn


def fractions(axes, x, y):
    return axes.transAxes.inverted().transform(axes.transData.transform(np.column_stack([x, y])))


def assert_panel_matches(shown, items, axes, colours):
    curves = [item for item in items.values() if not isinstance(item, Map)]
    assert [curve["colour"] for curve in shown["curves"]] == colours
    legend = axes.get_legend()
    assert shown["legend"] == [text.get_text() for text in (legend.texts if legend else [])]
    for curve, item in zip(shown["curves"], curves, strict=True):
        expected = fractions(axes, *item[:2]).clip(-1000, 1000)
        np.testing.assert_allclose(curve["points"], expected.ravel(), atol=2e-4, rtol=1e-5)

    maps = [item for item in items.values() if isinstance(item, Map)]
    for canvas, item, image in zip(shown["maps"], maps, axes.images, strict=True):
        corners = fractions(axes, item.extent[:2], item.extent[2:])
        np.testing.assert_allclose(canvas["box"], np.sort(corners, axis=0).ravel(), atol=2e-3)
        expected = image.to_rgba(np.asarray(item.values), bytes=True)
        expected = expected[:: 1 if axes.yaxis_inverted() else -1]
        pixels = np.reshape(canvas["pixels"], expected.shape)
        # A value on the border between two of the 256 colours may take either.
        step = abs(np.diff(image.cmap(np.arange(256), bytes=True).astype(int), axis=0)).max()
        assert abs(pixels - expected).max() <= step


def assert_matches_model(root, explorer, drawn):
    """The model is given the values as the reader sees them."""
    shown = shown_in(root)
    values = {
        name: type(control.value)(shown["values"][name])
        for name, control in explorer.controls.items()
    }
    caption, *contents = explorer.model(**values)
    assert shown["caption"] == caption
    for panel, items, (axes, colours) in zip(shown["panels"], contents, drawn, strict=True):
        assert_panel_matches(panel, items, axes, colours)
    return values


def assert_lies_on_its_axes(panel, axes):
    """The curves' box is the rectangle that matplotlib drew for the axes."""
    picture = ElementTree.parse(url2pathname(urlsplit(panel["picture"]).path)).getroot()
    if axes.axison:
        outline = picture.find(".//*[@id='axes_1']/*[1]/*[1]").get("d")
        corners = np.array(re.findall(r"-?[\d.]+", outline), float).reshape(-1, 2)
    else:
        clip = picture.find(".//{*}clipPath/{*}rect").attrib
        corners = np.array([[clip["x"], clip["y"]], [clip["width"], clip["height"]]], float).cumsum(
            0
        )
    corners /= np.array(picture.get("viewBox").split()[2:], float)
    corners[:, 1] = 1 - corners[:, 1]
    np.testing.assert_allclose(panel["box"], [*corners.min(0), *corners.max(0)], atol=2e-3)


def stops_of(field):
    return json.loads(field.evaluate("field => field.closest('.control').dataset.stops"))


def pairs(page, path):
    return zip(page.locator(".explorer").all(), notebooks_explorers(path), strict=True)


def assert_matches_at_seeded_points(root, explorer, drawn, dice):
    move = """(field, stop) => {
        field.value = stop;
        field.dispatchEvent(new Event('input', {bubbles: true}));
    }"""
    fields = {field: len(stops_of(field)) for field in root.locator("input, select").all()}
    for _ in range(SEEDED_POINTS):
        for field, count in fields.items():
            field.evaluate(move, dice.randrange(count))
        assert_matches_model(root, explorer, drawn)


@pytest.mark.parametrize(
    ("path", "screen"),
    # The phone's lessons have a clock, two panels, a map and a choice among them.
    [*((path, "desktop") for path in LESSONS), *((path, "phone") for path in LESSONS[:3])],
    ids=lambda value: getattr(value, "stem", value),
)
def test_every_control_works_by_keyboard_and_by_touch_and_shows_the_model(browser, path, screen):
    dice = random.Random(path.stem + screen)
    with book_page(browser, f"notebooks/{path.stem}", SCREENS[screen]) as page:
        for root, explorer in pairs(page, path):
            drawn = drawn_afresh(explorer)
            assert assert_matches_model(root, explorer, drawn) == pytest.approx(explorer.opening)
            for panel, (axes, _) in zip(shown_in(root)["panels"], drawn, strict=True):
                assert_lies_on_its_axes(panel, axes)
            for name, control in explorer.controls.items():
                field = root.get_by_label(control.description, exact=True)
                stops, is_choice = stops_of(field), hasattr(control, "options")
                if is_choice:
                    assert stops == [str(option) for option in control.options]
                else:
                    assert len(stops) >= (12 if isinstance(control, Clock) else 7)
                    assert {f"{stop:g}" for stop in getattr(control, "stops", ())} <= set(stops)

                if screen == "desktop":
                    field.press("End")
                elif is_choice:
                    field.select_option(index=len(stops) - 1)
                else:
                    box = field.bounding_box()
                    assert box["width"] > 100
                    field.tap(position={"x": box["width"] - 2, "y": box["height"] / 2})
                page.wait_for_function(
                    f"field => field.value == {len(stops) - 1}", arg=field.element_handle()
                )
                value = assert_matches_model(root, explorer, drawn)[name]
                assert value == type(value)(stops[-1])
                field.press("ArrowUp" if is_choice else "ArrowLeft")
                assert shown_in(root)["values"][name] == stops[-2]
                if isinstance(control, Clock):
                    root.get_by_role("button", name="Play").press("Space")
                    page.wait_for_function("clock => clock.value < 9", arg=field.element_handle())
                    pause = root.get_by_role("button", name="Pause")
                    pause.tap() if screen == "phone" else pause.click()
                    root.get_by_role("button", name="Play").wait_for()
                    assert_matches_model(root, explorer, drawn)
            assert_matches_at_seeded_points(root, explorer, drawn, dice)


def test_a_wrong_frame_would_be_noticed(browser):
    with book_page(browser, f"notebooks/{LESSONS[0].stem}") as page:
        root, explorer = next(pairs(page, LESSONS[0]))
        drawn, stale = drawn_afresh(explorer), shown_in(root)["panels"][0]
        root.locator("input").first.press("ArrowRight")
        items = explorer.model(**assert_matches_model(root, explorer, drawn))[1]
        with pytest.raises(AssertionError):
            assert_panel_matches(stale, items, *drawn[0])


def test_the_front_pages_wave_moves_until_it_is_paused(browser):
    with book_page(browser, "index", reduced_motion="no-preference") as page:
        root, pictures = page.locator(".explorer"), set()
        for stop in (3, 6, 9):
            pictures.add(page.wait_for_function(PICTURE_AT, arg=stop).json_value())
        assert len(pictures) == 3
        root.get_by_role("button", name="Pause").click()
        paused = shown_in(root)
        page.wait_for_timeout(500)
        assert shown_in(root) == paused


def test_a_wave_waits_for_a_reader_who_prefers_no_motion(browser):
    with book_page(browser, "index", reduced_motion="reduce") as page:
        page.wait_for_timeout(500)
        assert page.locator(".clock .value").inner_text() == "0"
        page.get_by_role("button", name="Play").press("Enter")
        page.wait_for_function("document.querySelector('.clock input').value > 1")


def test_a_missing_file_is_reported_and_tried_again(browser):
    with book_page(browser, f"notebooks/{LESSONS[0].stem}", expects_errors=True) as page:
        root, explorer = next(pairs(page, LESSONS[0]))
        page.evaluate(MISLAY_FILES)
        root.locator("input").first.press("End")
        assert "did not load" in shown_in(root)["caption"]
        assert not root.locator("svg.axes").first.is_visible()
        page.evaluate("delete document.head.append")
        root.locator("input").first.dispatch_event("input")
        assert_matches_model(root, explorer, drawn_afresh(explorer))
