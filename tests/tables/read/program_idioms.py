"""Whole programs that hold a table, and print the next states that they really compute.

An idiom replaces some fields of its language's plain program. `$most` stands for the assignments
of all rules but the last, and `$last` for the last, which is (A, A, A) -> F. `$rules` and `$array`
are the whole table as a literal. A name that ends in `@` is made unique for the compiler.

The `PLAIN` idioms keep the written table. Each `ALTERED` one makes the program differ from it.
"""

PYTHON = """\
Q, G, A, X, F = range(5)
$table
$change
def step(left, own, right):
    $step
$late
for a in range(4):
    for b in range(3):
        for c in range(4):
            print(step(a, b, c))
$end
"""
PYTHON_FIELDS = {"table": "t = $rules", "step": "return t.get((left, own, right), Q)"}
_CUBE = "t = [[[Q] * 4 for _ in range(4)] for _ in range(4)]"
_INDEXED = {"step": "return t[left][own][right]"}
_ROW = "row, i = [left, own, right], "

_IF_LISTED = "if (left, own, right) in t:\n        return t[left, own, right]\n    "


def _filled(code, start=_CUBE):
    return {"table": f"{start}\n{code}", **_INDEXED}


PYTHON_PLAIN = [
    {},
    {"table": "t = $array", **_INDEXED},
    {"table": "t = $array", "step": "new = t[left][own][right]\n    return new"},
    {"change": "size = len(t)"},
    {"change": "u = t", "step": "return u.get((left, own, right), Q)"},
    {"table": "def make():\n    return $rules\nt = make()"},
    {"step": "key = (left, own, right)\n    return t.get(key, Q)"},
    {"step": "return t.get((left, own, right), own)"},
    {"step": "return t.get((right, own, left), Q)"},
    {"step": _IF_LISTED + "return own"},
    {"step": _IF_LISTED + "return G"},
    {"step": _ROW + "0\n    return t.get((row[i], row[i + 1], row[i + 2]), row[i + 1])"},
    {"step": _ROW + "2\n    return t.get((row[i], row[i - 1], row[i - 2]), Q)"},
    {"step": "z = [t.get((l, c, r), c) for l, c, r in [(left, own, right)]]\n    return z[0]"},
    {"table": "", "step": "t = $array\n    return t[left][own][right]"},
    {"table": "class S:\n    def __init__(self):\n        self.t = $array\ns = S()"}
    | {"step": "return s.t[left][own][right]"},
    _filled("$most\n$last"),
    _filled("def init():\n    $most\n    $last\ninit()"),
    _filled("def init():\n    $most\ndef more():\n    $last\ninit()\nmore()"),
    _filled("def init():\n    $most\n    $last\nif __name__ == '__main__':\n    init()"),
    _filled(f"def make():\n    {_CUBE}\n    $most\n    $last\n    return t\nt = make()", ""),
]
PYTHON_ALTERED = [
    *(
        {"change": code}
        for code in [
            "def put(table):\n    table[A, A, A] = G\nput(t)",
            "def put(table=t):\n    table.pop((A, A, A))\nput()",
            "u = t\nu.pop((A, A, A))",
            "u = v = t\nv.clear()",
            "u = t\nv = u\nv.popitem()",
            "box = [t]\nbox[0].clear()",
            "for u in (t,):\n    u.clear()",
            "(u := t).clear()",
            "drop = t.clear\ndrop()",
            "def same():\n    return t\nsame().clear()",
            "t.__setitem__((A, A, A), G)",
            "dict.clear(t)",
            "t |= {(A, A, A): G}",
            "t[A, A, A] -= 1",
            "(t[A, A, A]) = G",
            "[t[A, A, A]] = [G]",
            "for t[A, A, A] in [G]:\n    pass",
            "del t[A, A, A]",
            "t = {}",
            "t = dict(list(t.items())[:-1])",
            "t, u = {}, 0",
            "from os import environ as t\nt = dict()",
            "def forget():\n    global t\n    t = {}\nforget()",
            "globals()['t'].clear()",
            "exec('t.clear()')",
            "note = f'{t.popitem()}'",
            "F = G\nt[A, A, A] = F",
            "G *= 2\nt[A, A, A] = G",
            "for F in [G]:\n    pass\nt[A, A, A] = F",
        ]
    ),
    {"late": "def step(left, own, right):\n    return own"},
    {"late": "step = lambda left, own, right: own"},
    {"late": "step, other = max, 0"},
    {"late": "from builtins import max as step"},
    {"change": "@(lambda f: max)"},
    {"table": "t = u = $rules\nu.clear()"},
    {"table": "t = {}\nif len(__name__) > 99:\n    t = $rules"},
    {"table": "t = {}\ndef init():\n    t = $rules\ninit()"},
    {"table": "def make(on=0):\n    if not on:\n        return {}\n    return $rules\nt = make()"},
    {"table": "def make():\n    return $rules\nt = make()\nt.clear()"},
    *(
        {"step": code}
        for code in [
            "if own == A:\n        return G\n    return t.get((left, own, right), Q)",
            "if own != A:\n        return t.get((left, own, right), Q)\n    return G",
            "return G if own == A else t.get((left, own, right), Q)",
            "return t.get((left, own, right), Q) % 4",
            "return min(t.get((left, own, right), Q), 3)",
            "return t.get((left, own, right)) or own",
            "return t.get((left, own, right), left)",
            "return t.get((min(left, right), own, max(left, right)), Q)",
            "return t.get((left, own, left), Q)",
            "try:\n        return t[left, own, right]\n    except KeyError:\n        return own",
            "new = t.get((left, own, right), Q)\n    if new == F:\n        new = G\n    return new",
            "new = t.get((left, own, right), Q)\n    return new % 4",
            "own = own % 2\n    return t.get((left, own, right), Q)",
            "own %= 2\n    return t.get((left, own, right), Q)",
            "own = G\n    return t.get((left, own, right), Q)",
            "left, right = right, left\n    return t.get((left, own, right), Q)",
            "if left == X:\n        left = Q\n    return t.get((left, own, right), Q)",
            "c = own\n    if c == A:\n        c = G\n    return t.get((left, c, right), Q)",
            "return own\n    return t.get((left, own, right), Q)",
            _IF_LISTED + "return left",
            _IF_LISTED + "return own % 2",
        ]
    ),
    *(
        _filled("$most\n" + code)
        for code in [
            "def more():\n    $last",
            "def more():\n    $last\nmore",
            "def more():\n    $last\nlater = lambda: more()",
            "def more():\n    $last\nFalse and more()",
            "def more():\n    $last\nx = 1 or more()",
            "def more():\n    $last\nx = more() if Q else 0",
            "def more():\n    $last\nif Q:\n    more()",
            "def more():\n    $last\ndef outer():\n    more()",
            "def more():\n    $last\ndef more():\n    pass\nmore()",
            "def more():\n    $last\nmore = int\nmore()",
            "def more():\n    return\n    $last\nmore()",
            "def more():\n    if G: return\n    $last\nmore()",
            "def more():\n    $last\n    yield\nmore()",
            "async def more():\n    $last\nx = more()\nx.close()",
            "@(lambda f: int)\ndef more():\n    $last\nmore()",
            "def more(t):\n    $last\nmore([[[Q] * 4] * 4] * 4)",
            "class More:\n    def __init__(self):\n        $last",
            "if Q: x = 1; $last",
            "if __name__ != '__main__':\n    $last",
            "if __name__ == '__main__':\n    pass\nelse:\n    $last",
            "for _ in ():\n    $last",
            "while Q:\n    $last",
            "try:\n    1 / Q\n    $last\nexcept ArithmeticError:\n    pass",
            "try:\n    pass\nexcept ArithmeticError:\n    $last",
            "import contextlib\nwith contextlib.suppress(Exception):\n    1 / Q\n    $last",
            "'''\n$last\n'''",
            "$last\nrow = t[A][A]\nrow.reverse()",
            "$last\nfor block in t:\n    block.reverse()",
            f"$last\n{_CUBE}",
        ]
    ),
    _filled("$most") | {"end": "$last"},
    _filled("def init():\n    $most\n    $last"),
    _filled("def init():\n    $most\n    $last") | {"end": "init()"},
    _filled("$most\n$last", "t = [[[Q] * 4] * 4] * 4"),
    _filled("$most\n$last", "t = [[[Q] * 4] * 4 for _ in range(4)]"),
    _filled("$most\n$last", "t = [[[Q] * 4 for _ in range(4)]] * 4"),
    _filled("$most\n$last", "t = [[[c for r in range(4)] for c in range(4)] for l in range(4)]"),
    _filled("$most\n$last", "row = [Q] * 4\nblock = [row, row, row, row]\nt = [block] * 4"),
    _filled("$last", "r = [Q, G, Q, A]\nb = [r, r, r, r]\nt = [b, b, b, b]"),
]

C_START = "#ifdef __cplusplus\n#include <map>\n#endif\n"
C_START += "#include <stdio.h>\n#include <string.h>\nenum { Q, G, A, X, F };\n"
C = """\
$table
$define
void init@(void) {
    $init
}
int step@(int left, int own, int right) {
    $step
}
int main@(void) {
    $call
    for (int a = 0; a < 4; a++)
        for (int b = 0; b < 3; b++)
            for (int c = 0; c < 4; c++) printf("%d ", step@(a, b, c));
    $end
    return 0;
}
"""
C_FIELDS = {
    "table": "int t@[4][4][4];",
    "init": "$most\n$last",
    "step": "return t@[left][own][right];",
    "call": "init@();",
}
_LITERAL = {"table": "int t@[4][4][4] = $array;", "init": ""}
_LOOPS = "for (int i = 0; i < 4; i++) for (int j = 0; j < 4; j++) for (int k = 0; k < {}; k++) "
_MORE = {"define": "void more@(void) { $last }", "init": "$most"}

C_PLAIN = [
    {},
    _LITERAL,
    {"table": "extern int t@[4][4][4];\nvoid init@(void);\nint t@[4][4][4];"},
    {"init": "memset(t@, 0, sizeof t@);\n$most\n$last"},
    {"init": _LOOPS.format(4) + "t@[i][j][k] = G;\n$most\n$last"},
    {"init": "", "call": "$most\n$last"},
    {"init": "$most\n/*\n  for each cell:\n*/\n$last // the end"},
    {"init": "$most\n# if 0\n$last\n# endif"},
    {"init": "$most\n#if 0\nt@[A][A][A] = G;\n#else\n$last\n#endif"},
    {"step": "int new;\nfor (int i = 0; i < 1; i++) { new = t@[left][own][right]; }\nreturn new;"},
    {"call": "if (A > X) return 1;\ninit@();"},
    {"step": "return (int) t@[own][left][right];"},
    {"step": "int r[] = {left, own, right}, i = 0;\nreturn t@[r[i]][r[i + 1]][r[i + 2]];"},
    {"table": "int t@[] = $flat;", "init": "", "step": "return t@[16 * own + 4 * left + right];"},
    _MORE | {"call": "init@();\nmore@();"},
]
C_ALTERED = [
    *(
        {"init": "$most\n" + code}
        for code in [
            "#ifdef NEVER\n$last\n#endif",
            "#  ifdef NEVER\n$last\n#  endif",
            "#\tif defined(NEVER)\n$last\n#\tendif",
            "#/**/if 00\n$last\n#/**/endif",
            "%:if(0)\n$last\n%:endif",
            "#if 1\n#else\n$last\n#endif",
            "#if 0\n#elif 0\n$last\n#endif",
            "#if 0\n# if 1\n# endif\n$last\n#endif",
            "#ifndef ONCE@\n#define ONCE@\n#else\n$last\n#endif",
            "#define ONCE@\n#ifndef ONCE@\n#define ONCE@\n$last\n#endif",
            "$last\n#if 0 || 1\nt@[A][A][A] = G;\n#endif",
            "// a remark \\\n$last",
            "return;\n$last",
            "if (G) return;\n$last",
            "goto done;\n$last\ndone:;",
            "if (G) {} else $last",
            "while (Q) $last",
            "switch (Q) { case G: $last }",
            "do { break; $last } while (0);",
            "#define SKIP@ if (0)\nSKIP@ $last",
            "#define SKIP@ if (0)\nSKIP@ { $last }",
            "#define WHEN@(x) if (x)\nWHEN@(0) { $last }",
            "#define LEAVE@ return\nLEAVE@;\n$last",
            "#define NEED@(x) if (!(x)) return\nNEED@(0);\n$last",
            "#define DROP@(x)\nDROP@($last)",
            "int t@[4][4][4];\n$last",
            "$last\nint *p = &t@[A][A][A];\n*p = G;",
            "$last\nint *p = t@[A][A];\np[A] = G;",
            "$last\n*(t@[A][A] + A) = G;",
            "$last\n--t@[A][A][A];",
            "$last\nt@[A][A][A]--;",
            "$last\nt@[A][A][A] >>= 1;",
            "$last\n(t@[A][A][A]) = G;",
            '$last\nsscanf("1", "%d", &t@[A][A][A]);',
            "$last\nmemcpy(t@[A], t@[G], sizeof t@[A]);",
            "$last\nmemset(t@, 0, sizeof t@);",
            "$last\n#define SET@(a) t@[a][a][a] = G\nSET@(A);",
            "$last\n#define SET@(x) x = G\nSET@(t@[A][A][A]);",
            "$last\n#define U@ t@\nU@[A][A][A] = G;",
            "$last\n# define JOIN@(a, b) a##b\nJOIN@(, t@)[A][A][A] = G;",
        ]
    ),
    {"init": "memset(t@, 1, sizeof t@);\n$most\n$last"},
    {"init": "memset(t@, -1, 8);\n$most\n$last"},
    {"init": _LOOPS.format(4) + "{ if (k) continue; t@[i][j][k] = G; }\n$most\n$last"},
    {"init": "for (int z = 0; z < Q; z++) " + _LOOPS.format(4) + "t@[i][j][k] = G;\n$most"},
    {"call": ""},
    {"call": "", "end": "init@();"},
    {"call": "if (Q) init@();"},
    {"call": "Q && (init@(), 1);"},
    {"call": "void init@(void);"},
    {"call": "#define init@()\ninit@();"},
    {"call": "# ifdef NEVER\ninit@();\n# endif"},
    {"call": "goto run;\ninit@();\nrun:;"},
    {"define": "void wipe@(void) { memset(t@, 0, sizeof t@); }", "call": "init@();\nwipe@();"},
    {"step": "if (own == A) return G;\nreturn t@[left][own][right];"},
    {"step": "return own == A ? G : t@[left][own][right];"},
    {"step": "switch (own) { case A: return G; }\nreturn t@[left][own][right];"},
    {"step": "return t@[left][own][right] & 3;"},
    {"step": "own &= 1;\nreturn t@[left][own][right];"},
    {"step": "own >>= 1;\nreturn t@[left][own][right];"},
    {"step": "if (left) left--;\nreturn t@[left][own][right];"},
    {"step": "if (left == X) left = Q;\nreturn t@[left][own][right];"},
    {"step": "return own;\nreturn t@[left][own][right];"},
    {"step": "int new = G;\ngoto done;\nnew = t@[left][own][right];\ndone:;\nreturn new;"},
    {"call": "init@();\n#define step@(a, b, c) b"},
    {"step": "return t@[left][own][3 - right];"},
    {"table": "int t@[] = $flat;", "init": "", "step": "return t@[9 * left + 3 * own + right];"},
    _MORE,
    _LITERAL | {"define": "void mend@(int u[4][4][4]) { u[A][A][A] = G; }", "call": "mend@(t@);"},
    _LITERAL
    | {"table": "#ifdef NEVER\nint t@[4][4][4] = $array;\n#else\nint t@[4][4][4];\n#endif"},
]

CPP_PLAIN = [{}, {"table": "namespace rules@ { int t@[4][4][4]; }\nusing namespace rules@;"}]
CPP_PLAIN += [{"table": "std::map<int, std::map<int, std::map<int, int>>> t@;"}]
CPP_ALTERED = [
    {"init": "$most\n" + code}
    for code in [
        "$last\nint &entry = t@[A][A][A];\nentry = G;",
        "$last\nauto &u = t@;\nu[A][A][A]--;",
        "$last\nauto set = [](int &entry) { entry = G; };\nset(t@[A][A][A]);",
        "$last\nfor (auto &block : t@) block[A][A] = G;",
        "auto later = [] { $last };",
        "[] { $last };",
        "if constexpr (false) { $last }",
        "try { throw 1; $last } catch (int) {}",
        "try {} catch (int) { $last }",
        "struct More { More() { $last } };",
    ]
]

JAVA = """\
class Squad@ {
    static final int Q = 0, G = 1, A = 2, X = 3, F = 4;
    $table
    $define
    static void init() {
        $init
    }
    static int step(int left, int own, int right) { return t[left][own][right]; }
    public static void main(String[] arguments) {
        $call
        for (int a = 0; a < 4; a++)
            for (int b = 0; b < 3; b++)
                for (int c = 0; c < 4; c++) System.out.print(step(a, b, c) + " ");
    }
}
"""
JAVA_FIELDS = {
    "table": "static int[][][] t = new int[4][4][4];",
    "init": "$most\n$last",
    "call": "init();",
}
JAVA_PLAIN = [
    {},
    {"table": "static final int[][][] t = $array;", "init": ""},
    {"define": "static {\n$most\n$last\n}", "init": ""},
    {"define": "static { init(); }", "call": ""},
]
JAVA_ALTERED = [
    {"call": ""},
    {"init": "$most", "define": "{ $last }"},
    {"init": "$most", "define": "Squad@() { $last }"},
    {"init": "$most", "define": "static class Unused { static { $last } }"},
    {"init": "$most", "define": "static void init(int more) { $last }"},
    {"init": "$most\nRunnable later = () -> { $last };"},
    {"init": "$most\n$last\nt[A] = t[G].clone();"},
    {"init": "$most\n$last\njava.util.Arrays.sort(t[A][A]);"},
    {"init": "$most\n$last\nfor (int[][] block : t) block[A][A] = G;"},
    {"call": "init();\nt = new int[4][4][4];"},
]
