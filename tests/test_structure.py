import ast
import re
from collections import Counter

import networkx

import rhomblang
from rhomblang.formats.options import OPTIONS
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.rules.unit_substitution import UnitSubstitution
from rhomblang.model.rules.vector_substitution import VectorSubstitution
from tests.support.patches import ROOT

CHAIN = ["model", "language", "compiler", "engine", "resolving", "analysis", "tilers", "drawing", "formats"]
CHAIN += ["travel", "inkscape", "serve", "cli"]
PACKAGE = ROOT / "rhomblang"


def module_of(path, package=PACKAGE):
    return ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__")


def imports(package=PACKAGE):
    """Every import of the package's own modules, those inside functions and for typing too."""
    paths = {module_of(path, package): path for path in package.rglob("*.py")}
    graph = networkx.DiGraph()
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph.add_edges_from((name, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level
                members = (f"{node.module}.{alias.name}" for alias in node.names)
                graph.add_edges_from((name, member if member in paths else node.module) for member in members)
    return graph


def test_no_file_is_in_a_circle_of_imports():
    assert next(networkx.simple_cycles(imports()), None) is None


def test_a_circle_is_found_even_inside_a_function(tmp_path):
    (package := tmp_path / "made").mkdir()
    (package / "a.py").write_text("from made import b")
    (package / "b.py").write_text("def f():\n    from made.a import g")
    assert sorted(next(networkx.simple_cycles(imports(package)))) == ["made.a", "made.b"]


def test_imports_never_point_back_up_the_chain():
    ranks = {
        f"rhomblang.{name}": place
        for place, name in enumerate([*CHAIN, "patch_saving", "patch", "plane", "rule", "testing"])
    }

    def rank(module):
        return ranks.get(".".join(module.split(".")[:2]))

    edges = [edge for edge in imports().edges if None not in map(rank, edge)]
    assert len(edges) > 100 and [edge for edge in edges if rank(edge[0]) < rank(edge[1])] == []


def test_the_engine_needs_no_shapely():
    graph = imports()
    assert not [
        name for name in graph if name.startswith("rhomblang.engine.") and networkx.has_path(graph, name, "shapely")
    ]


def test_the_public_names():
    assert rhomblang.__all__ == ["Patch", "Plane", "RhombError", "RhombWarning", "Rule", "load", "loads", "read"]
    assert [getattr(rhomblang, name).__name__ for name in rhomblang.__all__] == rhomblang.__all__


def trees(*folders):
    for path in sorted(PACKAGE.rglob("*.py")):
        if not folders or path.relative_to(PACKAGE).parts[0] in folders:
            yield path.relative_to(PACKAGE).as_posix(), ast.parse(path.read_text(encoding="utf-8"))


def kinds_asked(tree):
    """The sorts of rule that some code names, as it would have to for `isinstance`, `type` or `match`."""
    names = {getattr(node, field, None) for node in ast.walk(tree) for field in ("id", "attr", "name")}
    return names & {sort.__name__ for sort in Substitution.__subclasses__()}


def test_only_the_model_and_the_compiler_know_the_sorts_of_rule():
    asking = [path for path, tree in trees() if kinds_asked(tree) and not path.startswith(("model/", "compiler/"))]
    assert asking == []
    assert kinds_asked(ast.parse("isinstance(rule, unit_substitution.UnitSubstitution)")) == {"UnitSubstitution"}


def asks_for_the_source(node):
    """Whether it is an `isinstance` or a `case` for a source of tiles, or for a sort of their tiles."""
    is_test = isinstance(node, ast.Call) and getattr(node.func, "id", "") == "isinstance"
    sort = node.args[1] if is_test else node.cls if isinstance(node, ast.MatchClass) else None
    return bool(sort and re.search(r"Substitution|Multigrid|Tiles\b|Tiler|Chunk", ast.unparse(sort)))


def test_only_the_compiler_asks_what_a_source_of_tiles_is():
    asking = {path.split("/")[0] for path, tree in trees() if any(map(asks_for_the_source, ast.walk(tree)))}
    assert asking == {"compiler"}


def test_no_folder_is_a_long_row_of_files():
    files = Counter(path.rpartition("/")[0] for path, _ in trees() if not path.endswith("__.py"))
    assert max(files.values()) <= 18


def test_the_sorts_of_rule_are_siblings_that_only_fill_in_the_interface():
    assert {UnitSubstitution, VectorSubstitution} <= set(Substitution.__subclasses__())
    for sort in Substitution.__subclasses__():
        shared = {name for name in vars(sort) if name in vars(Substitution) and not name.startswith("_")}
        assert shared == Substitution.__abstractmethods__ and not sort.__subclasses__()


def test_no_two_classes_have_one_name():
    names = Counter(node.name for _, tree in trees() for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1 and not name.startswith("_")] == []


def constants(*folders):
    for path, tree in trees(*folders):
        yield from ((path, node.value) for node in ast.walk(tree) if isinstance(node, ast.Constant))


def test_tolerances_have_one_home():
    small = {path for path, value in constants() if isinstance(value, float) and 0 < value < 0.001}
    assert small == {"model/numbers/tolerances.py"}


def test_what_the_library_can_say_has_no_flag_of_save_in_it():
    flags = "|".join(f"--{name.replace('_', '-')}" for name in [*OPTIONS, "max_tiles"])
    # A docstring is no message, and the help of the options is only for the command line.
    texts = [(path, text) for path, text in constants() if not path.startswith("cli/") and path != "formats/options.py"]
    docstrings = {node.value.value for _, tree in trees() for node in ast.walk(tree) if is_docstring(node)}
    assert [(path, text) for path, text in texts if re.search(flags, str(text)) and text not in docstrings] == []


def is_docstring(node):
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def test_the_engine_knows_nothing_of_the_command_line_or_the_compiler():
    assert [text for _, text in constants("model", "engine") if re.search(r"--[a-z]|^-$", str(text))] == []
    assert [edge for edge in imports().edges if ".engine." in edge[0] and re.search("compiler|language", edge[1])] == []
