"""The fields of one law, whichever it is."""

from collections.abc import Callable
from functools import partial
from itertools import zip_longest
from typing import Any

from msgspec.structs import replace

from relgui.editing.typed_data import law_from, names_its_form, repair_from
from relgui.errors import InputError
from relgui.gui.inspector.form import LabelledForm, fill_choices
from relgui.gui.inspector.preview import LawPreview
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.fields import number_text
from relgui.gui.widgets.layouts import holder, row
from relgui.laws import (
    AnyLaw,
    Constant,
    DurationLaw,
    Exponential,
    Fixed,
    Mixture,
    Part,
    Product,
    forms,
)
from relgui.laws.forms import FORMS, MEAN_FORM, form_of
from relgui.text.arithmetic import parse_value
from relgui.text.catalogue import _

_CommitLaw = Callable[[Any, object], None]

_NO_LAW = -1


def _is_offered(form: forms.LawForm, fixed: bool, nesting: int, repair: bool) -> bool:
    if form.law is Fixed and not fixed:
        return False
    if form.law is Constant:
        return repair
    if not form.parameters:  # a composite law has parts instead
        return nesting != 0
    return not (repair and form.parameters[0].key in ("fit", "per_million", "p"))


class LawEditor(LabelledForm):
    """It offers the forms of a law, and a field for each parameter of the chosen one.

    A number means something else in another form, so choosing one empties the fields, and the law
    changes only when they are all filled again. `fixed` also offers a fixed probability, and
    `nesting` is how deep composite laws may go. `commit_named` takes over the entries that name
    their own form, as “MTBF = 5000; MTTR = 8” does.
    """

    def __init__(
        self,
        commit: _CommitLaw,
        fixed: bool = False,
        nesting: int = 2,
        repair: bool = False,
        preview: bool = True,
        commit_named: Callable[[str, forms.LawForm, object], None] | None = None,
        optional: bool = False,
    ) -> None:
        super().__init__()
        self._commit, self._nesting = commit, nesting
        self._title_for: Callable[[str], str] = str
        if repair:
            from relgui.report.inputs.input_data import as_repair

            self._title_for = as_repair
        self._read = repair_from if repair else law_from
        self._commit_named = commit_named
        self._mean_symbol = ""
        self._law: Any = None
        self._unit = ""
        self.parts: _PartsEditor | None = None
        self.form = self.choice(_("Repair") if repair else _("Law"), self._choose)
        if repair or optional:
            self.form.addItem(_("None"), _NO_LAW)
        for i, form in enumerate(FORMS):
            if _is_offered(form, fixed, nesting, repair):
                self.form.addItem(self._title_for(_(form.title)), i)
        self.form.view().setMinimumWidth(240)
        self.values = [self.field(" ", partial(self._enter_value, i)) for i in range(2)]
        self.preview: LawPreview | None = None
        if preview and not repair:
            self.preview = LawPreview()
            self.add(self.preview)
        if repair:
            self.name_the_mean("MTTR")

    def name_the_mean(self, symbol: str) -> None:
        """Call the mean of an exponential law MTBF or MTTR. With no symbol it is T."""
        self._mean_symbol = symbol
        title = _("Mean time, {symbol}", symbol=symbol) if symbol else _(MEAN_FORM.title)
        self.form.setItemText(self.form.findData(FORMS.index(MEAN_FORM)), title)

    def show_law(
        self,
        law: DurationLaw | None,
        unit: str,
        usual: forms.LawForm | None = FORMS[0],
        differing: bool = False,
    ) -> None:
        """`usual` is offered where there is no law. With `differing`, only the form is shown."""
        self._law, self._unit = law, unit
        form = usual
        values: list[float] = []
        if law:
            form, values = form_of(law)
        if differing:
            self._law, values = None, []
        index = FORMS.index(form) if form else _NO_LAW
        if form and self.form.findData(index) < 0:  # from a file, in a form not offered here
            self.form.addItem(self._title_for(_(form.title)), index)
        self.form.setCurrentIndex(self.form.findData(index))
        self._show_fields(values)
        if self.preview:
            self.show_row(self.preview, self.preview.show_law(self._law))

    @property
    def _form(self) -> forms.LawForm | None:
        index = self.form.currentData()
        if index == _NO_LAW:
            return None
        return FORMS[index]

    def _law_is_in(self, form: forms.LawForm) -> bool:
        """Tell whether the law that is in force was typed in this form."""
        if not self._law:
            return False
        typed_form, _values = form_of(self._law)
        return typed_form is form

    def _show_fields(self, values: list[float]) -> None:
        parameters = self._form.parameters if self._form else ()
        for i, field in enumerate(self.values):
            self.show_row(field, i < len(parameters))
        for field, value in zip_longest(self.values, values[: len(self.values)]):
            field.show_value(number_text(value))
        for field, parameter in zip(self.values, parameters):
            title = self._title_for(parameter.symbol)
            if self._form is MEAN_FORM and self._mean_symbol:
                title = self._mean_symbol
            if unit := parameter.unit(self._unit):
                title += f", {unit}"
            self.retitle(field, title)
        if self._form and not parameters and isinstance(self._law, Mixture | Product):
            self._show_parts(self._law)
        elif self.parts:
            self.show_row(self.parts, False)

    def _show_parts(self, law: Mixture | Product) -> None:
        if not self.parts:
            self.parts = _PartsEditor(self._commit, self._nesting - 1)
            self.add(self.parts)
        self.show_row(self.parts, True)
        self.parts.show_parts(law, self._unit)

    def _choose(self, _index: int) -> None:
        form, law = self._form, self._law
        if form is None:
            self._commit(None, None)
        elif not form.parameters:
            if type(law) is not form.law:
                # It starts as the present law, so nothing changes until a part is added.
                first = law if law and law.ages else Exponential()
                law = form.law((Part(first),))  # type: ignore[arg-type, call-arg]
            self._commit(law, None)
        elif self._law_is_in(form):
            self.show_law(law, self._unit)
        else:
            self._show_fields([])
            self.values[0].setFocus()
            if self.preview:
                self.show_row(self.preview, False)

    def _enter_value(self, index: int, text: str, merge: object) -> None:
        form = self._form
        if not form or index >= len(form.parameters):
            return
        texts = [field.text() for field in self.values[: len(form.parameters)]]
        texts[index] = text
        if names_its_form(text) and self._commit_named:
            self._commit_named(text, form, merge)
        elif names_its_form(text):
            self._commit(self._read(text, form), merge)
        elif all(map(str.strip, texts)):
            self._commit(self._read(";".join(texts), form), merge)
        elif len(texts) == 1 and self._law_is_in(form):
            self._commit(None, merge)
        else:
            parameter = form.parameters[index]
            if text.strip() and (fault := parameter.fault(parameter.parse(text))):
                raise InputError(fault)
            if not self._law_is_in(form):
                self.values[index].show_value(text)  # kept until the other one is typed


class _PartsEditor(LabelledForm):
    """It edits one part of a composite law at a time."""

    def __init__(self, commit: _CommitLaw, nesting: int) -> None:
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
        fill_choices(
            self.part, [(f"{i + 1}. {name}", i) for i, name in enumerate(names)], self._index
        )
        self.fewer.setEnabled(len(law.parts) > 1)
        self.retitle(self.weight, _("Weight") if isinstance(law, Mixture) else _("Multiplier"))
        self.weight.show_value(number_text(law.parts[self._index].weight))
        self.inner.show_law(law.parts[self._index].life, unit)

    def _choose(self, index: int) -> None:
        assert self._law
        self._index = index
        self.show_parts(self._law, self._unit)

    def _replace_part(
        self, change: Callable[[Part], list[Part]], merge: object = None, step: int = 0
    ) -> None:
        """Replace the chosen part with what `change` makes of it, and go `step` parts on."""
        assert self._law
        parts, i = self._law.parts, self._index
        self._index += step
        self._commit(
            replace(self._law, parts=(*parts[:i], *change(parts[i]), *parts[i + 1 :])), merge
        )

    def _add(self) -> None:
        """Double the chosen part. In a mixture the two share its weight."""
        share = 0.5 if isinstance(self._law, Mixture) else 1
        self._replace_part(lambda part: [replace(part, weight=part.weight * share)] * 2, step=1)

    def _remove(self) -> None:
        self._replace_part(lambda part: [])

    def _set_weight(self, text: str, merge: object) -> None:
        assert self._law
        weight = parse_value(text)
        if fault := self._law.weight.fault(weight):
            raise InputError(fault)
        self._replace_part(lambda part: [replace(part, weight=weight)], merge)

    def _set_life(self, law: AnyLaw | None, merge: object) -> None:
        if law:
            self._replace_part(lambda part: [replace(part, life=law)], merge)
