"""The function that is given is the function that is tested."""

import importlib.util
import os
import py_compile
import sys
import types

import pytest

import gapsched
import verification
from gapsched import InputError, Instance
from tests.verification_tests.processes import FIELD

PROBLEM = "cont-min-points"
JOBS = Instance([0, 5], [1, 6])


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Import a module as a test runner does: by its file, under a name of its own choice."""
    monkeypatch.chdir(tmp_path)

    def module(source, name="mine"):
        path = tmp_path / "far" / f"{name}.py"
        path.parent.mkdir(exist_ok=True)
        path.write_text(source)
        spec = importlib.util.spec_from_file_location(name, path)
        monkeypatch.setitem(sys.modules, name, importlib.util.module_from_spec(spec))
        spec.loader.exec_module(sys.modules[name])
        return sys.modules[name]

    return module


def answer_of(solver):
    """What the function that the child ran says on JOBS, whose optimum is 2."""
    report = verification.run(PROBLEM, solver=solver, instance=JOBS, jobs=1, shrink_time=0)
    return 2 if report else report.findings[0].got


def test_a_wrapper_is_not_taken_for_what_it_wraps(load):
    module = load(FIELD.read_text(), "suite.test_examples")
    with pytest.raises(AssertionError, match=r"refuted(.|\n)*\.py:one_too_many"):
        verification.assert_correct(PROBLEM, module.one_too_many, jobs=1, shrink_time=0)
    assert answer_of(module.right) == 2


@pytest.mark.parametrize("shadowed", ["mine", "helper"])
def test_a_file_of_the_same_name_in_the_working_folder_is_not_loaded(load, tmp_path, shadowed):
    (tmp_path / f"{shadowed}.py").write_text("VALUE = 2\ndef solve(jobs): return 2")
    load("VALUE = 7", "helper")
    assert answer_of(load("def solve(jobs):\n import helper\n return helper.VALUE").solve) == 7


def test_an_edit_after_the_import_is_not_seen(load, tmp_path):
    module = load("import functools\n@functools.cache\ndef f(n): return 7\nsolve = lambda j: f(1)")
    path = tmp_path / "far" / "mine.py"
    path.write_text(path.read_text().replace("7", "2"))
    assert answer_of(module.solve) == 7


SETTINGS = """
import helper
OPTIONS = {"value": 2}
class Solver:
    value = 2
    def __call__(self, jobs): return self.value
def by_option(jobs): return OPTIONS["value"]
def by_helper(jobs): return helper.value()
def by_default(jobs, value=2): return value
"""


def test_state_that_was_changed_in_this_process_is_seen(load):
    helper, module = load("def value(): return 2", "helper"), load(SETTINGS)
    module.OPTIONS["value"], module.Solver.value, module.by_default.__defaults__ = 3, 4, (5,)
    helper.value = lambda: 6
    given = module.by_option, module.Solver(), module.by_default, module.by_helper
    assert list(map(answer_of, given)) == [3, 4, 5, 6]


UNCOPYABLE = """
import ctypes, functools, random, threading, time
from sys import stderr
LOCK, LIBRARY, LOG = threading.Lock(), ctypes.CDLL(None), open("log", "a")
STARTED, DICE, VALUE, BOX = time.time(), random.Random(), -2, {"library": LIBRARY, "value": -2}
class Work:
    @functools.cached_property
    def value(self): return VALUE
def solve(jobs):
    with LOCK:
        print(STARTED, DICE.random(), file=stderr), print("solving", file=LOG)
        return LIBRARY.abs(Work().value)
def from_the_box(jobs): return BOX["library"].abs(BOX["value"])
"""


def test_what_cannot_be_copied_is_imported_if_it_is_the_same_and_else_refused(load):
    module = load(UNCOPYABLE)
    module.VALUE = module.BOX["value"] = -7
    assert answer_of(module.solve) == 7
    with pytest.raises(InputError, match="BOX has changed since its import"):
        answer_of(module.from_the_box)
    module.LOG.close()


KNOBS = """
extra = 0
def count(): return 2 + extra
def run():
    global best
    best = 3
"""
TURNING = """
import functools, types, knobs
CHANGED, HOLDER = False, types.SimpleNamespace(knobs=knobs)
def sets(jobs):
    knobs.extra = 1
    return knobs.count() + 0 * CHANGED
def gets(jobs):
    knobs.run()
    return knobs.best + 0 * CHANGED
def looks_up(jobs): return globals()["helper"]() + getattr(HOLDER.knobs, "extra")
def helper(): return 2
class Adding:
    def __init__(self, function): functools.update_wrapper(self, function).more = 0
    def __call__(self, jobs): return self.__wrapped__() + self.more
decorated = Adding(helper)
def sharing():
    total = 2
    def add():
        nonlocal total
        total = 3
    return lambda jobs: add() or total
"""


@pytest.mark.parametrize("name", ["sets", "gets", "looks_up", "decorated", "closure"])
def test_a_copy_shares_its_state_as_the_original_does(load, name):
    load(KNOBS, "knobs")
    module = load(TURNING)
    module.CHANGED, module.helper, module.decorated.more = True, lambda: 3, 1
    module.closure = module.sharing()
    assert answer_of(getattr(module, name)) == 3


def test_a_patch_in_a_library_is_refused(load, monkeypatch):
    module = load("import gapsched\ndef solve(jobs): return gapsched.cont_min_points(jobs)")
    assert answer_of(module.solve) == answer_of(gapsched.cont_min_points) == 2
    monkeypatch.setattr(gapsched, "cont_min_points", lambda jobs: 7)
    with pytest.raises(InputError, match="patch in a library"):
        answer_of(module.solve)


SWITCH = """
import bisect, sys
def exact(): return 2
def rough(): return 7
BACKENDS, backend = (exact, rough), exact
def by_alias(jobs): return BACKENDS and backend()
def by_lookup(jobs): return getattr(sys.modules[__name__], "backend")()
def by_library(jobs): return bisect.bisect_left([0, 0, 1], 1)
"""


def test_a_switch_from_one_known_function_to_another_is_seen(load, monkeypatch):
    module = load(SWITCH)
    module.backend = module.rough
    assert answer_of(module.by_alias) == answer_of(module.by_lookup) == 7
    monkeypatch.setattr(module.bisect, "bisect_left", module.bisect.bisect_right)
    with pytest.raises(InputError, match="patch in a library"):
        answer_of(module.by_library)


def test_a_module_with_no_file_is_copied(monkeypatch):
    monkeypatch.setitem(sys.modules, "made", module := types.ModuleType("made"))
    exec("def solve(jobs): return 7", vars(module))
    assert answer_of(module.solve) == 7


@pytest.mark.parametrize("target", ["named.py:solve", "named:solve"])
def test_stale_bytecode_is_not_run(tmp_path, monkeypatch, target):
    monkeypatch.chdir(tmp_path)
    (path := tmp_path / "named.py").write_text("def solve(jobs): return 2")
    py_compile.compile(path)
    before = path.stat()
    path.write_text("def solve(jobs): return 7")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert answer_of(target) == 7


def test_a_name_means_the_users_module_or_is_refused(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "gapsched", "time":
        (tmp_path / f"{name}.py").write_text("def cont_min_points(jobs): return 7")
    assert answer_of("gapsched:cont_min_points") == 7
    with pytest.raises(InputError, match="another module is called time"):
        answer_of("time:cont_min_points")
