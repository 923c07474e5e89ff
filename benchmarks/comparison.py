"""How often `compare` names the right model and length, on synthetic curves with noise."""

from support.synthetic_curves import outcomes

KINDS = ("right, alone", "right, in a tie", "nothing fits", "wrong model", "wrong length")

print(f"| Curves of | Trials | {' | '.join(KINDS)} |")
for name, count, other_materials in [("the stated materials", 300, False), ("others", 100, True)]:
    found = outcomes(count, seed=1994, other_materials=other_materials)
    print(f"| {name} | {count} | {' | '.join(str(found[kind]) for kind in KINDS)} |")
