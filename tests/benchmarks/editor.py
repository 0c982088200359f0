"""How quickly the model editor follows a key, in a small model and in two of some 900 nodes.

On a machine without a display, run it under `xvfb-run` or with QT_QPA_PLATFORM=offscreen.
"""

import statistics
import tempfile
import time
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import sequela
from sequela.study import building
from sequela.study.own.definition import Definition
from sequela.study.own.parts import Node, Number, Reward
from tests.benchmarks.timing import print_machine, seconds
from tests.benchmarks.window import open_window, wait

REPEATS, NUMBERS, STATES = 8, 100, 28


def _study(nodes):
    numbers = [Number(f"p_{n}", 0.01 + n / 2000, "probability") for n in range(NUMBERS // 2)]
    numbers += [Number(f"c_{n}", 100.0 * n, "cost") for n in range(NUMBERS // 2)]
    return building.new_study(definition=Definition(tuple(nodes), numbers=tuple(numbers)))


def _rewards(n, when="once"):
    return Reward("Cost", f"c_{n % 50} + {n}", when), Reward("QALYs", f"1 - p_{n % 50}", when)


def large_tree(count=900):
    """Three strategies, and three branches at each node."""
    nodes = [Node("0", "decision", "Treatment")]
    for n in range(1, count + 1):
        kind, probability = "chance" if 3 * n < count else "end", f"p_{n % 50} * 2" if n % 3 else "rest"
        nodes.append(Node(str(n), kind, f"Event {n}", str((n - 1) // 3), probability, rewards=_rewards(n)))
    return _study(nodes)


def large_markov():
    """Each state has six chance nodes within a cycle, of four moves each."""
    nodes = [Node("model", "markov", "Model")]
    for s in range(STATES):
        nodes.append(Node(f"{s}", "state", f"State {s}", "model", "1" * (s == 0), rewards=_rewards(s, "year")))
        for c in range(6):
            nodes.append(Node(f"{s}.{c}", "chance", f"Event {c}", f"{s}", f"p_{s + c}" if c < 5 else "rest"))
            for m in range(4):
                share, to = f"p_{s + c + m}" if m < 3 else "rest", f"State {(s + (c + m) % 6) % STATES}"
                nodes.append(Node(f"{s}.{c}.{m}", "move", "", f"{s}.{c}", share, to))
    return _study(nodes).with_strategy("Treatment", {"p_1": 0.005})


def timed(window, act):
    """In milliseconds: until it is painted, all threads' processor time in that, and until the results follow."""
    began, worked = time.perf_counter(), time.process_time()
    act()
    for _ in range(2):  # Laying out, and then painting.
        QApplication.processEvents()
    painted, worked = time.perf_counter(), time.process_time() - worked
    wait(window)
    return 1000 * (painted - began), 1000 * worked, 1000 * (time.perf_counter() - began)


def measure(window, title, study, node_id, view=""):
    window.show_study(study)
    page = window.study_view.page.page
    page.tree.folded.clear()
    page.editing.select(node_id)
    page.show_view(view)
    wait(window, 300)
    entry = page.form.formulas["probability"].entry

    def press(widget, *keys):
        return partial(QTest.keyClick, widget, *keys)

    times = {"an edit": [], "a typed letter": [], "a new branch": [], "undo": [], "selecting": []}
    for repeat in range(REPEATS):
        page.editing.select(node_id, "probability")
        QTest.keyClicks(entry, f"0.00{repeat + 1} * ")
        times["a typed letter"].append(timed(window, press(entry, "l")))
        QTest.keyClicks(entry, "n(2)")
        times["an edit"].append(timed(window, press(entry, Qt.Key.Key_Return)))
        assert not page.editing.review.problems and page.editing.selected.probability.endswith("ln(2)")
        times["a new branch"].append(timed(window, page.commands.add.trigger))
        times["undo"].append(timed(window, window.menus.undo.trigger))
        page.canvas.setFocus()
        times["selecting"].append(timed(window, press(page.canvas, Qt.Key.Key_Down)))
    repaint = 1000 * statistics.median(seconds(window.repaint) for _ in range(REPEATS))
    print(f"{title}, {len(study.definition.nodes)} nodes (repainting the window alone takes {repaint:.0f} ms)")
    for name, pairs in times.items():
        painted, worked, settled = zip(*pairs, strict=True)
        results = f"; results after {statistics.median(settled):.0f} ms" * (name == "an edit")
        spread = f"slowest {max(painted):.0f} ms, processor time {statistics.median(worked):.0f} ms"
        print(f"  {name}: painted in {statistics.median(painted):.0f} ms ({spread}){results}")


def main(folder):
    window = open_window(folder, "own-tree")
    print_machine()
    print("The target is 100 ms from a key to the redrawn editor.")
    measure(window, "Sick-Sicker, as states", sequela.load("own-markov"), "sick_dies", "model")
    measure(window, "A tree", large_tree(), "500")
    measure(window, "A Markov model, as a tree", large_markov(), "9.2.1")
    measure(window, f"The same, as {STATES} states", large_markov(), "9.2.1", "model")
    window.runner.shut_down(10)
    window.recovery.close()


if __name__ == "__main__":
    application = QApplication(["sequela"])
    with tempfile.TemporaryDirectory() as temporary:
        main(temporary)
