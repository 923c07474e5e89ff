"""Files of points, as digitizers, spreadsheets and loggers save them. All are synthetic."""

import pytest

from dustline.study.curves import Curve
from dustline.study.points_file import read_points

ANGLE, LINK = Curve("r", "angle_deg", 37), Curve("loss_db", "visibility_km", 23)
PROJECT = "10 GHz,,37 GHz,\nX,Y,X,Y\n1,0.9,1.5,0.3\n2,0.8,40,0.25\n3,0.7,80.25,0.5\n4,0.6,,\n"


@pytest.fixture
def read(tmp_path):
    def read(content, curve=ANGLE, columns=(), length_m=None):
        path = tmp_path / "points.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_points(path, curve, columns, length_m)

    return read


@pytest.mark.parametrize(
    "content",
    [
        "1.5, 0.3\n40, 0.25\n80.25, 0.5\n",
        "1,5, 0,3\n40, 0,25\n80,25, 0,5",
        "1,5; 0,3\r\n40; 0,25\r\n80,25; 0,5\r\n",
        "# x, Curve1\n1.5,0.3\n40,0.25\n80.25,0.5\n",
        'x,Curve1\n"1,5", "0,3"\n"40", "0,25"\n"80,25", "0,5"\n',
        "Fig. 4, lower curve\n\nAngle (deg)   |r|\n1.5   0.3\n 40   0.25\n80.25  5E-1\n",
        "sep=;\n;r;Angle;\n;0,3;1,5;\n;0,25;40;\n;0,5;80,25;\n;;;\n",
        "Angle,r\n(°),(%)\n1.5,30\n40,25\n80.25,50\n".encode("cp1252"),
        "Angle\tr\r1.5°\t30%\r40°\t25%\r80.25°\t50%\r".encode("utf-16"),
        "Angle,r\ndeg,\n1.5,0.3\n40,0.25\n80.25,0.5\n",
        "\ufeffAngle,37\n1.5,0.3\n40,0.25\n80.25,0.5\n",
        "theta_rad,S11 (dB)\n0.02617994,-10.457575\n0.6981317,-12.0412\n1.400627,-6.0206\n",
    ],
)
def test_every_form_gives_the_same_points(read, content):
    points = read(content)
    assert points.x == pytest.approx([1.5, 40, 80.25], rel=1e-5)
    assert points.y == pytest.approx([0.3, 0.25, 0.5], rel=1e-5)


@pytest.mark.parametrize("columns", [["37 ghz"], ["3", "4"], ["3,4"]])
def test_one_curve_of_a_digitizers_project(read, columns):
    points = read(PROJECT, columns=columns)
    assert (points.x.tolist(), points.y.tolist()) == ([1.5, 40, 80.25], [0.3, 0.25, 0.5])


@pytest.mark.parametrize(
    ("heading", "km"),
    [
        ("Visibility (m)", 0.05),
        ("vis_m", 0.05),
        ("visM", 0.05),
        ("Visibility in metres (airport)", 0.05),
        ("Sichtweite [m]", 0.05),
        ("Visibility / km", 50),
        ("Visibility", 50),
        ("Visibility (ft)", 0.01524),
    ],
)
def test_a_headings_unit_counts(read, heading, km):
    assert read(f"{heading},Loss\n50,0.5\n", LINK).x == pytest.approx([km])


@pytest.mark.parametrize("heading", ["Attenuation (dB/km)", "loss_db_per_km", "A [dB km-1]"])
def test_a_loss_for_each_kilometre_is_multiplied_by_the_length(read, heading):
    assert read(f"V,{heading}\n0.1,0.5\n", LINK, length_m=6000).y == pytest.approx([3])


@pytest.mark.parametrize("rows", ['"1,500",0.5\n', "1.500;0,5\n", "1 500;0,5\n"])
def test_the_other_cells_show_which_mark_groups_thousands(read, rows):
    heading = "Visibility (m);Loss\n" if ";" in rows else "Visibility (m),Loss\n"
    assert read(heading + rows, LINK).x == pytest.approx([1.5])


def test_a_logs_gaps_and_zeros_are_skipped_and_counted(read):
    rows = ["Time,Loss (dB),Visibility (m)", "2026-03-01 10:00,,", "10:01,0.5,200", "", "10:03,9,0"]
    points = read("\n".join([*rows, "10:04,0.25,400", "", ""]), LINK, ["visibility", "loss"])
    assert (points.x.tolist(), points.y.tolist()) == ([0.2, 0.4], [0.5, 0.25])
    assert (points.lines.tolist(), points.skipped_blank, points.skipped_zero) == ([3, 6], 2, 1)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        (b"PK\x03\x04", "workbook"),
        (b"\x89PNG", "picture"),
        ("V,Loss\n", "no row with two numbers"),
        ("V,Loss\n0.1,n/a\n0.2,1\n0.3,\n", r"'n/a' in line 2, column 2 \('Loss'\).*line 4"),
        ("oops, 0.5\n4.474, 0.5\n8.947, 0.5\n", "'oops' in line 1"),
        ("0.1,oops\n0.2,1\n", "'oops' in line 1"),
        ("V,Loss\n0.1,1\n0.2,nan\n", "'nan' in line 3"),
        ("V,Loss\n0.1,1\n0.2,1e999\n", "line 3"),
        ("V,Loss\n0,1,1,5\n", "more than 2 cells in line 2"),
        ('V,Loss\n0.1,1\n"0.2,1\n0.3,1\n', "quotation mark.*line 3"),
        ('V (m),Loss\n"1,500",1\n', "may group thousands"),
        ("Time,V,Loss\n1,0.1,1\n", "3 columns.*--columns"),
        (PROJECT, "'10 GHz', '37 GHz'"),
        ("Visibility,Loss\n500,1\n", "too far for kilometres"),
        ("Visibility (100 m),Loss\n5,1\n", "has the unit '100 m'"),
        ("Visibility (m) and Loss (dB)\n50,1\n", "unit in line 1"),
        ("Frequency (GHz),Loss\n5,1\n", "is no visibility"),
        ("V,RSL (dBm)\n5,-50\n", "received level"),
        ("V,Loss (dB/km)\n5,1\n", "--length-m"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(read, content, words):
    with pytest.raises(ValueError, match=words):
        read(content, LINK)
