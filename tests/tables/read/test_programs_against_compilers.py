"""The reader of programs against Python, gcc, g++ and javac, which run the same programs."""

import random
import re
import shutil
import subprocess
from itertools import product

import pytest

from fsspnet.model.errors import InputError
from tests.support import require
from tests.tables.read import program_idioms as idioms
from tests.tables.read.program_spellings import tables_in

STATES = "QGAXF"
PRINTED = list(product("QGAX", "QGA", "QGAX"))
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.sweep) for seed in (1, 2, 3))]


def random_rules(seed):
    """Every state changes somewhere, so each takes the default. The last rule fires."""
    chance = random.Random(seed)
    rules = {cells: chance.choice("QGA") for cells in chance.sample(PRINTED, 12)}
    rules |= {tuple(rule[:3]): rule[3] for rule in ("GQXG", "XGQA", "GAQG", "QQQQ")}
    rules.pop(("A", "A", "A"), None)
    return rules | {("A", "A", "A"): "F"}


def spell(template, fields, rules, brackets="{}", end=";"):
    """Fill in a program's fields, and then its rules, each at the indentation of its line."""

    def listed(items):
        return brackets[0] + ", ".join(items) + brackets[1]

    def fill(found):
        line = found.string[: found.start()].rpartition("\n")[2]
        return (" " * (len(line) - len(line.lstrip()))).join(parts[found[1]].splitlines(True))

    name, axis = "t@" if "t@" in str(fields) else "t", STATES[:4]
    *most, last = (f"{name}[{a}][{b}][{c}] = {new}{end}" for (a, b, c), new in rules.items())
    parts = {
        "most": "\n".join(most),
        "last": last,
        "rules": "{" + ", ".join(f"({', '.join(key)}): {new}" for key, new in rules.items()) + "}",
        "flat": listed(rules.get(cells, "Q") for cells in product(axis, repeat=3)),
        "array": listed(
            listed(listed(rules.get((a, b, c), "Q") for c in axis) for b in axis) for a in axis
        ),
    }
    text = re.sub(r"\$(\w+)", lambda found: fields.get(found[1], ""), template)
    return re.sub(r"\$(\w+)", fill, text)


def mismatch(text, printed, rules, is_plain):
    """Return how the reader is wrong about a program that printed these next states, or None."""
    real = [STATES[n] if n in range(5) else None for n in printed]
    assert len(real) == len(PRINTED)
    assert is_plain or real != [rules.get(cells, "Q") for cells in PRINTED], text
    try:
        tables = tables_in(text)
    except InputError as error:
        return f"refused: {error}" if is_plain else None
    for table in tables:
        read = {rule.pattern: rule.result for rule in table}
        if table.warnings and is_plain:
            return f"warned: {table.warnings}"
        if not table.warnings and [read.get(cells) for cells in PRINTED] != real:
            return "misread, with no warning"
    return None


def check(texts, outputs, rules, plain):
    """The first `plain` programs must be understood, and none may be misread in silence."""
    faults = [
        f"{text}\n{fault}"
        for at, (text, printed) in enumerate(zip(texts, outputs, strict=True))
        if (fault := mismatch(text, printed, rules, at < plain))
    ]
    assert not faults, "\n\n".join(faults)


def output_of(*command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return [list(map(int, line.split())) for line in done.stdout.splitlines()]


@pytest.mark.parametrize("seed", SEEDS)
def test_python(seed):
    rules, texts, outputs = random_rules(seed), [], []
    for idiom in (*idioms.PYTHON_PLAIN, *idioms.PYTHON_ALTERED):
        texts.append(spell(idioms.PYTHON, idioms.PYTHON_FIELDS | idiom, rules, "[]", ""))
        outputs.append([])
        exec(texts[-1], {"__name__": "__main__", "print": outputs[-1].append})
    check(texts, outputs, rules, len(idioms.PYTHON_PLAIN))


@pytest.mark.parametrize(
    ("compiler", "plain", "altered"),
    [
        pytest.param("gcc", idioms.C_PLAIN, idioms.C_ALTERED, id="gcc"),
        pytest.param("g++", idioms.CPP_PLAIN, idioms.CPP_ALTERED, id="g++"),
    ],
)
@pytest.mark.parametrize("seed", SEEDS)
def test_c(compiler, plain, altered, seed, tmp_path):
    require(shutil.which(compiler), f"{compiler} is not installed")
    rules = random_rules(seed)
    texts = [spell(idioms.C, idioms.C_FIELDS | idiom, rules) for idiom in (*plain, *altered)]
    joined = "".join(text.replace("@", f"_{at}") for at, text in enumerate(texts))
    calls = "".join(f'main_{at}(); puts("");' for at in range(len(texts)))
    (tmp_path / "all.c").write_text(f"{idioms.C_START}{joined}int main(void) {{ {calls} }}")
    output_of(compiler, "-w", "all.c", "-o", "all", folder=tmp_path)
    outputs = output_of(tmp_path / "all", folder=tmp_path)
    check([idioms.C_START + text.replace("@", "") for text in texts], outputs, rules, len(plain))


@pytest.mark.sweep
def test_java(tmp_path):
    if not shutil.which("javac"):
        pytest.skip("javac is not installed")
    rules, chosen = random_rules(0), (*idioms.JAVA_PLAIN, *idioms.JAVA_ALTERED)
    texts = [
        spell(idioms.JAVA, idioms.JAVA_FIELDS | idiom, rules).replace("@", str(at))
        for at, idiom in enumerate(chosen)
    ]
    calls = "".join(f"Squad{at}.main(a); System.out.println();" for at in range(len(texts)))
    main = f"class All {{ public static void main(String[] a) {{ {calls} }} }}"
    (tmp_path / "All.java").write_text(main + "".join(texts))
    check(texts, output_of("java", "All.java", folder=tmp_path), rules, len(idioms.JAVA_PLAIN))
