import ast
import inspect
import subprocess
import sys

import networkx

import rhomblang
from rhomblang import testing
from tests.support.patches import ROOT

CHAIN = ["model", "language", "compiler", "engine", "resolving", "analysis", "drawing", "formats", "serve", "cli"]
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
    ranks = {f"rhomblang.{name}": place for place, name in enumerate([*CHAIN, "patch", "rule", "testing"])}

    def rank(module):
        return ranks.get(".".join(module.split(".")[:2]))

    edges = [edge for edge in imports().edges if None not in map(rank, edge)]
    assert len(edges) > 100 and [edge for edge in edges if rank(edge[0]) < rank(edge[1])] == []


def test_the_engine_needs_no_shapely():
    graph = imports()
    assert not [
        name for name in graph if name.startswith("rhomblang.engine.") and networkx.has_path(graph, name, "shapely")
    ]


def test_everything_public_has_a_docstring():
    things = [getattr(module, name) for module in (rhomblang, testing) for name in module.__all__]
    things += [getattr(cls, name) for cls in (rhomblang.Rule, rhomblang.Patch) for name in vars(cls) if name[0] != "_"]
    assert [thing for thing in things if not inspect.getdoc(thing)] == []


def loaded_by(code):
    script = f"import sys\ntry:\n    {code}\nexcept SystemExit:\n    pass\nprint(*sys.modules)"
    return set(
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    )


def test_heavy_libraries_load_only_when_needed():
    main = "from rhomblang.cli.main import commands; commands({})"
    assert not loaded_by(main.format(["--help"])) & {"numpy", "lark", "attrs"}
    growing = loaded_by(main.format(["run", "penrose", "-o", "p.json"]))
    assert "numpy" in growing
    assert not growing & {"cairocffi", "shapely", "rich", "hypothesis", "mpmath", "ezdxf", "flint"}


def test_the_public_names():
    assert rhomblang.__all__ == ["Patch", "RhombError", "RhombWarning", "Rule", "load", "loads", "read"]
    assert [getattr(rhomblang, name).__name__ for name in rhomblang.__all__] == rhomblang.__all__
