"""The fields of one law, whichever it is."""

from collections.abc import Callable
from functools import partial

from msgspec.structs import replace

from relgui.editing.entry import law_from
from relgui.errors import InputError
from relgui.gui.inspector.form import Form, offer
from relgui.gui.inspector.preview import Preview
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.fields import number_text
from relgui.gui.widgets.layouts import holder, row
from relgui.laws import AnyLaw, Exponential, Fixed, Mixture, Part, Product
from relgui.laws.forms import FORMS, form_of
from relgui.laws.forms import Form as LawForm
from relgui.report.inputs.input_data import as_repair
from relgui.text.arithmetic import parse_value
from relgui.text.catalogue import _

Commit = Callable[[AnyLaw | None, object], None]

_NONE = -1


class LawEditor(Form):
    """A number means something else in another form, so choosing one empties the fields, and the
    law changes only when they are all filled again."""

    def __init__(
        self,
        commit: Commit,
        fixed: bool = False,
        nesting: int = 2,
        repair: bool = False,
        preview: bool = True,
    ) -> None:
        super().__init__()
        self._commit, self._nesting = commit, nesting
        self._named: Callable[[str], str] = as_repair if repair else str
        self._law: AnyLaw | None = None
        self._unit = ""
        self.parts: _Parts | None = None
        self.form = self.choice(_("Repair") if repair else _("Law"), self._choose)
        if repair:
            self.form.addItem(_("None"), _NONE)
        for i, form in enumerate(FORMS):
            wanted = (fixed or form.law is not Fixed) and (nesting or form.parameters)
            if wanted and not (
                repair and form.parameters and form.parameters[0].key in ("fit", "per_million", "p")
            ):
                self.form.addItem(self._named(_(form.title)), i)
        self.form.view().setMinimumWidth(240)
        self.values = [self.field(" ", partial(self._type, i)) for i in range(2)]
        self.preview = Preview() if preview and not repair else None
        if self.preview:
            self.add(self.preview)

    def show_law(
        self,
        law: AnyLaw | None,
        unit: str,
        usual: LawForm | None = FORMS[0],
        differing: bool = False,
    ) -> None:
        """`usual` is offered where there is no law. With `differing`, only the form is shown."""
        self._law, self._unit = None if differing else law, unit
        form, values = form_of(law) if law else (usual, [])
        index = FORMS.index(form) if form else _NONE
        if form and self.form.findData(index) < 0:  # from a file, in a form not offered here
            self.form.addItem(self._named(_(form.title)), index)
        self.form.setCurrentIndex(self.form.findData(index))
        self._show_fields([] if differing else values)
        if self.preview:
            self.show_row(self.preview, self.preview.show_law(self._law))

    @property
    def _form(self) -> LawForm | None:
        return None if self.form.currentData() == _NONE else FORMS[self.form.currentData()]

    def _show_fields(self, values: list[float]) -> None:
        parameters = self._form.parameters if self._form else ()
        for i, field in enumerate(self.values):
            self.show_row(field, i < len(parameters))
            field.show_value(number_text(values[i]) if i < len(values) else "")
            if i < len(parameters):
                unit = parameters[i].unit(self._unit)
                self.retitle(field, self._named(parameters[i].symbol) + f", {unit}" * bool(unit))
        law = self._law if self._form and not parameters else None
        if isinstance(law, Mixture | Product) and not self.parts:
            self.parts = _Parts(self._commit, self._nesting - 1)
            self.add(self.parts)
        if self.parts:
            self.show_row(self.parts, law)
            if isinstance(law, Mixture | Product):
                self.parts.show_parts(law, self._unit)

    def _choose(self, _index: int) -> None:
        form, law = self._form, self._law
        if form is None:
            self._commit(None, None)
        elif not form.parameters:
            # It starts as the present law, so nothing changes until a part is added.
            first = law if law and law.ages else Exponential()
            self._commit(law if type(law) is form.law else form.law((Part(first),)), None)  # type: ignore[arg-type, call-arg]
        elif law and form_of(law)[0] is form:
            self.show_law(law, self._unit)
        else:
            self._show_fields([])
            self.values[0].setFocus()
            if self.preview:
                self.show_row(self.preview, False)

    def _type(self, index: int, text: str, merge: object) -> None:
        form = self._form
        if not form or index >= len(form.parameters):
            return
        texts = [text if i == index else self.values[i].text() for i in range(len(form.parameters))]
        if all(map(str.strip, texts)) or "=" in text:
            self._commit(law_from(text if "=" in text else ";".join(texts), form), merge)
        elif len(texts) == 1 and self._law and form_of(self._law)[0] is form:
            self._commit(None, merge)
        else:
            if text.strip() and (fault := form.parameters[index].fault(parse_value(text))):
                raise InputError(fault)
            if not self._law or form_of(self._law)[0] is not form:
                self.values[index].show_value(text)  # kept until its fellow is typed


class _Parts(Form):
    """One part of a composite law at a time."""

    def __init__(self, commit: Commit, nesting: int) -> None:
        super().__init__()
        self._commit = commit
        self._law: Mixture | Product | None = None
        self._unit = ""
        self._index = 0
        self.part = self.choice(_("Part"), self._choose)
        self.more, self.fewer = button(_("Add"), self._add), button(_("Delete"), self._remove)
        self.add(holder(row(self.more, self.fewer)))
        self.weight = self.field(_("Weight"), self._set_weight)
        self.inner = LawEditor(self._set_life, nesting=max(nesting, 0), preview=False)
        self.add(self.inner)

    def show_parts(self, law: Mixture | Product, unit: str) -> None:
        self._law, self._unit = law, unit
        self._index = min(self._index, len(law.parts) - 1)
        names = (part.name or _(part.life.title) for part in law.parts)
        offer(self.part, [(f"{i + 1}. {name}", i) for i, name in enumerate(names)], self._index)
        self.fewer.setEnabled(len(law.parts) > 1)
        self.retitle(self.weight, _("Weight") if isinstance(law, Mixture) else _("Multiplier"))
        self.weight.show_value(number_text(law.parts[self._index].weight))
        self.inner.show_law(law.parts[self._index].life, unit)

    def _choose(self, index: int) -> None:
        assert self._law
        self._index = index
        self.show_parts(self._law, self._unit)

    def _put(
        self, change: Callable[[Part], list[Part]], merge: object = None, step: int = 0
    ) -> None:
        assert self._law
        parts, i = self._law.parts, self._index
        self._index += step
        self._commit(
            replace(self._law, parts=(*parts[:i], *change(parts[i]), *parts[i + 1 :])), merge
        )

    def _add(self) -> None:
        share = 0.5 if isinstance(self._law, Mixture) else 1
        self._put(lambda part: [replace(part, weight=part.weight * share)] * 2, step=1)

    def _remove(self) -> None:
        self._put(lambda part: [])

    def _set_weight(self, text: str, merge: object) -> None:
        assert self._law
        weight = parse_value(text)
        if fault := self._law.weight.fault(weight):
            raise InputError(fault)
        self._put(lambda part: [replace(part, weight=weight)], merge)

    def _set_life(self, law: AnyLaw | None, merge: object) -> None:
        if law:
            self._put(lambda part: [replace(part, life=law)], merge)
