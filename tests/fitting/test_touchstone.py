"""A file as people save it reads like a clean one, or is refused by name and with the cause."""

import os
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
import skrf

import dustline as dl
from dustline.fitting import touchstone
from dustline.fitting.touchstone import read_sweep
from support.folders import DATA

FREQUENCY_GHZ = np.linspace(1, 6.5, 12)
# Four different values at each frequency, so that no two can change places unseen.
S = np.array([[0.2, 0.5], [0.7, 0.3]]) * np.exp(
    -1j * np.outer(FREQUENCY_GHZ, [1, 2, 3, 4])
).reshape(-1, 2, 2)
AWKWARD = DATA / "awkward"
HEAD = "! Sand at 20 °C\n# GHz S RI R 50\n"
FORMS = {
    "RI": lambda value: (value.real, value.imag),
    "MA": lambda value: (abs(value), np.angle(value, deg=True)),
    "DB": lambda value: (20 * np.log10(abs(value)), np.angle(value, deg=True)),
}


def rows(matrices=S, form="RI", per_ghz=1, order=(0, 2, 1, 3)):
    pairs = np.stack(FORMS[form](matrices.reshape(-1, 4)[:, order]), axis=-1)
    table = np.column_stack([FREQUENCY_GHZ * per_ghz, pairs.reshape(len(pairs), -1)])
    return [" ".join(f"{number:.12e}" for number in row) + "\n" for row in table]


def text(*parts):
    return "".join("".join(part) for part in parts)


def version_2(body, keywords="[Two-Port Data Order] 21_12\n", parameter="S"):
    head = f"[Version] 2.0\n# GHz {parameter} RI R 50\n[Number of Ports] 2\n{keywords}"
    return text(head, "[Number of Frequencies] 12\n[Network Data]\n", body, "[End]\n")


ROWS = rows()
BODY = text(ROWS)
CLEAN = HEAD + BODY
NOISE = "2 0.7 0.6 69 0.38\n4 2.7 0.4 -33 0.4\n"
FORWARD = [" ".join(row.split()[:5]) for row in ROWS]
Z = (np.eye(2) + S) @ np.linalg.inv(np.eye(2) - S)
H = np.moveaxis([[np.linalg.det(Z), Z[:, 0, 1]], [-Z[:, 1, 0], np.ones(12)]] / Z[:, 1, 1], -1, 0)
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp932")


def with_ports(numbers):
    return HEAD + BODY.replace("\n", f"\n! Port Impedance {numbers}\n")


SAME = {
    **{encoding: CLEAN.encode(encoding) for encoding in ENCODINGS},
    "Windows lines": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "blank lines": CLEAN.replace("\n", " \n\n\t"),
    "no last newline": CLEAN.rstrip(),
    "upper case": CLEAN.upper(),
    "decimal commas": CLEAN.replace(".", ","),
    "semicolons": CLEAN.replace(".", ",").replace(" ", ";") + ";;;;\n",
    "commas": CLEAN.replace(" ", ","),
    "commas and spaces": HEAD + BODY.replace(" ", ", "),
    "padded by a spreadsheet": "# GHz S RI R 50,,,,,,,,\n" + BODY.replace(" ", ","),
    "quoted": HEAD + re.sub(r"(\S+)", r'"\1"', BODY.replace(".", ",")).replace(" ", ","),
    "typographic": CLEAN.replace("-", "\u2212").replace(" ", "\xa0"),
    "Fortran": HEAD + BODY.replace("e", "D"),
    "titles": "Group 4\n2024 5 12\n# sample 3\n[draft]\n" + HEAD + "Freq ReS11 ImS11\n" + BODY,
    "dated below the options": HEAD + "2024-05-12 10:30\n" + BODY,
    "footer": CLEAN + "End of data\n",
    "remarks": HEAD + BODY.replace("\n", " ! 1 2 3\n"),
    "defaults": text("#\n", rows(form="MA")),
    "options in any order": text("#R 75 db MHz\n", rows(form="DB", per_ghz=1e3)),
    "second # line": HEAD + "# Hz S MA R 50\n" + BODY,
    "descending": text(HEAD, ROWS[::-1]),
    "repeated": text(HEAD, ROWS[:6], ROWS[5:]),
    "overlapping": text(HEAD, ROWS[:8], ROWS[4:]),
    "interleaved": text(HEAD, ROWS[::2], ROWS[1::2]),
    "there and back": text(HEAD, rows(S + 0.01), rows(S - 0.01)[::-1]),
    "joined files": text(HEAD, ROWS[:7], "\ufeff# Hz S MA R 50\n", rows(S, "MA", 1e9)[5:]),
    "0 Hz": HEAD + "0 0 0 1 0 1 0 0 0\n" + BODY,
    "wrapped": HEAD + re.sub(r"(?m)^((?:\S+ ){5})", "\\1\n", BODY),
    "zeros for port 2": text(HEAD, (f"{row} 0 0 0 0\n" for row in FORWARD)),
    "NaN for port 2": text(HEAD, (f"{row} nan nan -inf 0\n" for row in FORWARD)),
    "no columns for port 2": text(HEAD, (f"{row}\n" for row in FORWARD)),
    "noise": CLEAN + NOISE,
    "descending, with noise": text(HEAD, ROWS[::-1], NOISE),
    "Z": text("# GHz Z RI R 50\n", rows(Z)),
    "Y": text("# GHz Y RI R 50\n", rows(np.linalg.inv(Z))),
    "H": text("# GHz H RI R 50\n", rows(H)),
    "G": text("# GHz G RI R 50\n", rows(np.linalg.inv(H))),
    "version 2": version_2(BODY + "[Noise Data]\n" + NOISE),
    "version 2, S12 first": version_2(rows(order=(0, 1, 2, 3)), "[Two-Port Data Order] 12_21\n"),
    "version 2, triangle": version_2(rows(order=(0, 2, 3)), "[Matrix Format] Lower\n"),
    "version 2, wrapped anywhere": version_2(re.sub(r"((?:\S+\s){2}\S+)\s", "\\1\n", BODY)),
    "version 2, joined": version_2(BODY) * 2,
    "HFSS": HEAD + BODY.replace("\n", "\n! Gamma 0 1 0 1\n! Port Impedance480 0.1 480 0.1\n"),
    "HFSS, a matrix": with_ports("50 0 0 0 0 0 50 0"),
    "HFSS, a matrix on two lines": with_ports("50 0 0 0\n!      0 0 5.0e+01 0"),
    "HFSS, a matrix on four lines": with_ports("50 0\n! 0 0\n! 0 0\n! 50 0").replace("\n", "\r\n"),
    "HFSS, a row commented out": with_ports("50 0 50 0\n! 9 0 0 1 0 1 0 0 0"),
    "version 2, ohms": version_2(rows(75 * Z), "[Reference] 75\n75\n", "Z"),
    "version 2, siemens": version_2(rows(np.linalg.inv(50 * Z)), parameter="Y"),
}
REFUSED = {
    "empty": ("", "no measurement"),
    "only a heading": (HEAD, "no measurement"),
    "no # line": (BODY, "no # line .* line 1"),
    "unknown unit": ("# THz S RI R 50\n" + BODY, "line 1 has 'thz'"),
    "two formats": ("# GHz S RI MA\n" + BODY, "line 1 has 'ma'"),
    "Hz called GHz": (text(HEAD, rows(per_ghz=1e9)), "1e.09 GHz.*unit"),
    "negative frequency": (HEAD + "-" + BODY, "-1 GHz"),
    "DB called MA": (text("# GHz S MA\n", rows(form="DB")), "magnitude is negative"),
    "MA called RI": (text(HEAD, rows(form="MA")), "passive sample"),
    "cut": (CLEAN[:-40], "line 14 has 7 numbers"),
    "cut to look like noise": (text(HEAD, ROWS[:-1], FORWARD[-1]), "line 14 has 5 numbers"),
    "lost cell": (CLEAN.replace("2.000000000000e+00 ", ""), "line 5 has 8 numbers"),
    "damaged cell": (CLEAN.replace("2.000000000000e+00", "#VALUE!"), "line 5 has '#VALUE"),
    "underscore": (CLEAN.replace("2.000000000000e+00", "2_0"), "line 5 has '2_0'"),
    "two decimal marks": (CLEAN.replace("2.000000000000e+00", "2,000"), "one decimal mark"),
    "NaN": (CLEAN + "7 nan 0 1 0 1 0 0 0\n", "S11 at 7 GHz is not a number"),
    "overflow": ("# GHz DB\n1 0 0 1e9 0 0 0 0 0\n", "S21 at 1 GHz"),
    "two samples": (text(CLEAN, rows(-S)), "appears more than once"),
    "reflection only": (text(HEAD, rows(S * [[1, 0], [0, 0]])), "S21 is zero"),
    "transmission only, at -200 dB": (text(HEAD, rows(S * [[1e-10, 0], [1, 0]])), "S11 is zero"),
    "version 2, lost cell": (version_2(BODY.replace("2.000000000000e+00 ", "")), "9 has 8 numbers"),
    "one-port": (HEAD + "1 0.5 0\n2 0.5 0\n3 0.5 0\n", "1-port"),
    "four-port": (HEAD + "1" + " 0.1 0 0.1 0 0.1 0 0.1 0\n" * 4, "not of a two-port"),
    "version 2, four-port": (version_2(BODY).replace("Ports] 2", "Ports] 4"), "4-port"),
    "version 2, rows lost": (version_2(ROWS[:9]), "promises 12 frequencies .* 9"),
    "unequal ports": (version_2(BODY, "[Reference] 50 75\n"), "50 and 75 ohm"),
    "unequal ports, on two lines": (with_ports("50 0 0 0\n! 0 0 75 0"), "50 and 75 ohm"),
    "unequal ports, a line each": (with_ports("50 0\n! 75 0"), "50 and 75 ohm"),
    "unequal ports, then a remark": (with_ports("50 0 75 0\n! 2027"), "50 and 75 ohm"),
    "no impedance": ("# GHz S RI R 0\n" + BODY, "is 0 ohm"),
    "Z with no S": ("# GHz Z RI\n1 nan 0 0 0 0 0 1 0\n", "no finite S"),
    "archive": (b"PK\x03\x04\x14\x00\x08\x08", "not text"),
    "one long line": (HEAD + "1 " * 5000, "line 3 is too long"),
    "a long essay": (HEAD + "All about sand.\n" * 3000, "2,000 of its lines"),
    "many lines": ("\n" * 600_000, "500,000 lines"),
}


def saved(folder, content, name="sand.s2p"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def assert_is_the_sample(sweep):
    np.testing.assert_allclose(sweep.frequency_ghz, FREQUENCY_GHZ, rtol=1e-12)
    np.testing.assert_allclose([sweep.r, sweep.t], S[:, :, 0].T, atol=1e-10)


@pytest.mark.parametrize("form", SAME)
def test_every_form_reads_the_same(tmp_path, form):
    assert_is_the_sample(read_sweep(saved(tmp_path, SAME[form])))


@pytest.mark.parametrize("name", ["sand.s2p.txt", "SAND.S2P", "sand", "Łódź 4.5 mm.ts"])
def test_the_name_does_not_matter(tmp_path, name):
    assert_is_the_sample(read_sweep(str(saved(tmp_path, CLEAN, name))))


@pytest.mark.parametrize("fault", REFUSED)
def test_a_refusal_names_the_file_and_the_cause(tmp_path, fault):
    content, cause = REFUSED[fault]
    with pytest.raises(ValueError, match=rf"sand\.s2p: .*{cause}"):
        read_sweep(saved(tmp_path, content))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("two_samples.s2p", "appears more than once"),
        ("s21_only_lossy.s2p", "S11 is zero throughout"),
        ("hfss_unequal_ports.s2p", "50 and 75 ohm"),
        ("v2_after_end.ts", r"line 9 has numbers after \[End\]"),
    ],
)
def test_an_awkward_file_is_refused(name, cause):
    with pytest.raises(ValueError, match=cause):
        read_sweep(AWKWARD / name)


def test_hfss_ports_get_the_same_answer_as_a_network():
    loaded = skrf.Network()
    loaded.read_touchstone(str(AWKWARD / "hfss_unequal_ports.s2p"))
    with pytest.raises(ValueError, match="50 and 75 ohm"):
        read_sweep(loaded)


def test_a_row_wrapped_in_threes_is_no_one_port():
    sweep = read_sweep(AWKWARD / "v2_wrapped.ts")
    assert [*sweep.frequency_ghz, *sweep.r, *sweep.t] == [8, 0.1, 0.9]


@pytest.mark.parametrize("protocol", [0, pickle.HIGHEST_PROTOCOL])
def test_a_pickle_is_never_loaded(tmp_path, protocol):
    class LeavesAMark:
        def __reduce__(self):
            return Path.touch, (tmp_path / "mark",)

    with pytest.raises(ValueError, match=r"sand\.s2p"):
        read_sweep(saved(tmp_path, pickle.dumps(LeavesAMark(), protocol)))
    assert not (tmp_path / "mark").exists()


def test_a_large_file_is_refused_unopened(tmp_path, monkeypatch):
    path = saved(tmp_path, CLEAN)
    os.truncate(path, touchstone.MAX_FILE_BYTES + 1)
    monkeypatch.setattr(touchstone, "open", None, raising=False)
    with pytest.raises(ValueError, match=r"sand\.s2p: .* 25 MB"):
        read_sweep(path)


def test_what_is_no_file(tmp_path):
    with pytest.raises(ValueError, match="a folder"):
        read_sweep(tmp_path)
    with pytest.raises(FileNotFoundError, match=r"absent\.s2p"):
        read_sweep(tmp_path / "absent.s2p")
    with pytest.raises(TypeError, match="measurement must be the path"):
        read_sweep(3)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="Windows has no named pipes in folders")
def test_a_pipe_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "sand.s2p")
    with pytest.raises(ValueError, match="a pipe"):
        read_sweep(tmp_path / "sand.s2p")


def network(frequency_ghz=FREQUENCY_GHZ, s=S, z0=50):
    return skrf.Network(f=frequency_ghz, f_unit="GHz", s=s, z0=z0, name="sand")


@pytest.mark.filterwarnings("ignore:Frequency values are not monoton")
def test_a_network_is_tidied_too_and_left_as_it_was():
    order = [*range(11, -1, -1), 3, 4]
    shuffled = network(FREQUENCY_GHZ[order], S[order], z0=377)
    assert_is_the_sample(read_sweep(shuffled))
    np.testing.assert_array_equal(shuffled.s, S[order])


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (skrf.Network, "no frequencies"),
        (lambda: network().s11, "1-port"),
        (lambda: network(s=S * np.nan), "S11 at 1 GHz is not a number"),
        (lambda: network(z0=[50, 75]), "50 and 75 ohm"),
        (lambda: network(z0=50 + 20j), "one real, positive"),
    ],
)
def test_a_bad_network_is_refused(make, cause):
    with pytest.raises(ValueError, match=f"network.*: .*{cause}"):
        read_sweep(make())


def test_a_file_that_scikit_rf_wrote_from_a_stack_fits_back(tmp_path):
    wall = [dl.Layer(dl.Material(3.2 - 0.03j), 0.02)]
    dl.to_network(wall, frequency_ghz=FREQUENCY_GHZ).write_touchstone("wall", dir=tmp_path)
    fit = dl.fit_permittivity(tmp_path / "wall.s2p", thickness_m=0.02)
    assert fit.permittivity == pytest.approx(3.2 - 0.03j)
