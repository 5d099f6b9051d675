from contextlib import suppress

from builders import case
from drawings import assert_shows, canvas_shapes
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)
from PySide6.QtWidgets import QApplication

from relgui import InputError
from relgui.analysis.calculation import results_of
from relgui.drawing.annotations import annotation_rect
from relgui.drawing.schematic import Schematic
from relgui.editing.freehand import NodeKind
from relgui.formats import rbd
from relgui.gui.canvas import letters
from relgui.gui.canvas.selection import annotation_keys
from relgui.model.project import new_project

KEYS = "S Shift+S P B K R Shift+R C Shift+C D N J M L U W Shift+W T H V X Del Left Down"
KEYS += " Alt+Up Ctrl+Right Shift+Right"
KEYS += " Ctrl+C Ctrl+X Ctrl+V Ctrl+Shift+V Ctrl+D Ctrl+G Ctrl+Shift+G Ctrl+A Ctrl+Z Ctrl+Y"
COMMANDS = ["note", "frame", "distribute_row", "distribute_column", "straighten"]
STARTS = [new_project(), *map(case, ["lab2-bridge", "subsystem", "mirror", "voting"])]


def test_random_editing(user, monkeypatch):
    monkeypatch.setattr(letters, "PAUSE_SECONDS", -1)  # each letter is a command
    workspace, commands = user.workspace, user.window.commands.by_name

    class Editing(RuleBasedStateMachine):
        @initialize(start=st.sampled_from(STARTS))
        def begin(self, start):
            QApplication.clipboard().clear()
            workspace.open(start, None)
            self.start = workspace.project

        @rule(
            rng=st.randoms(use_true_random=True),
            count=st.integers(0, 2),
            keys=st.sampled_from(KEYS.split()),
        )
        def select_and_press(self, rng, count, keys):
            diagram = workspace.diagram
            if count:
                workspace.select(rng.sample(sorted(diagram.positions), count))
            elif diagram.links:
                workspace.select(links=[rng.choice(diagram.links)])
            self.press(keys)

        @rule(keys=st.sampled_from(KEYS.split()))
        def press(self, keys):
            if len(workspace.project.node_by_id) < 60:
                user.press(keys)

        @rule(
            rng=st.randoms(use_true_random=True),
            kind=st.sampled_from([None, *NodeKind]),
            dx=st.sampled_from([0, 50]),
        )
        def drag(self, rng, kind, dx):
            user.canvas.show_all()
            (x, y), (u, v) = (
                rng.choice(sorted(workspace.diagram.positions.values())) for _ in "ab"
            )
            start = user.window.toolbar.buttons[kind] if kind else (x + dx, y)
            user.drag(start, (u + rng.choice([0, -70]), v + rng.choice([0, 40])))

        @rule(rng=st.randoms(use_true_random=True), name=st.sampled_from([*COMMANDS, "colour"]))
        def draw(self, rng, name):
            ids = sorted(workspace.diagram.positions)
            workspace.select(rng.sample(ids, rng.randint(0, min(3, len(ids)))))
            if name == "colour":
                rng.choice(commands[name].menu().actions()).trigger()
            else:
                commands[name].trigger()
            if not user.canvas.hasFocus():
                user.type("Hall")

        @rule(rng=st.randoms(use_true_random=True))
        def drag_a_wire_a_note_or_a_frame(self, rng):
            diagram, wires = workspace.diagram, user.canvas.diagram_scene.schematic.wires
            grips = sorted(part.centre for wire in wires.values() for part in wire.segments)
            if (keys := annotation_keys(diagram)) and rng.random() < 0.5:
                rect = annotation_rect(diagram, rng.choice(keys))
                grips = [(rect.left + 30, rect.top + 12), (rect.right, rect.bottom)]
            if grips:
                user.canvas.show_all()
                x, y = rng.choice(grips)
                user.drag((x, y), (x + rng.choice([-40, 20, 60]), y + rng.choice([-40, 20, 60])))

        @rule(name=st.sampled_from(["", "Standby generator of the north hall"]))
        def rename(self, name):
            user.press("F2")
            if not user.canvas.hasFocus():
                QApplication.focusWidget().selectAll()
                QApplication.clipboard().setText(name)
                user.press("Del", "Ctrl+V", "Return")

        @rule()
        def type_a_rate_or_go_in(self):
            user.press("Return")
            if not user.canvas.hasFocus():
                user.type("1e-3")

        @invariant()
        def the_scene_shows_the_model(self):
            user.wait(lambda: user.canvas.diagram_scene.settled)
            shown = user.canvas.diagram_scene.schematic
            fresh = Schematic.of(workspace.diagram, workspace.project)
            assert not fresh.overlapping
            assert shown.boxes == fresh.boxes
            assert shown.wires.keys() == fresh.wires.keys()
            assert all(wire.net == fresh.wires[link].net for link, wire in shown.wires.items())
            # A wire's way depends on those laid before it, so the picture is read, not compared.
            if shown.is_legible:
                assert_shows(canvas_shapes(workspace.project, shown), workspace.diagram)

        @invariant()
        def save_then_load_gives_the_same_project(self):
            assert rbd.decode(rbd.encode(workspace.project)) == workspace.project

        def teardown(self):
            if hasattr(self, "start"):
                with suppress(InputError):
                    results_of(workspace.project)
                workspace.history.setIndex(0)
                assert workspace.project == self.start
                self.the_scene_shows_the_model()

    examples = settings.default.max_examples // 8
    run_state_machine_as_test(
        Editing, settings=settings(max_examples=examples, stateful_step_count=30)
    )
