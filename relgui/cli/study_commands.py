"""The command of each study, made from its definition."""

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import Any

from relgui.cli.arguments import CommandParsers, argument_type
from relgui.cli.output import opened, print_json, print_text
from relgui.errors import InputError, TooComplexError
from relgui.studies.registry import all_studies
from relgui.studies.study import Study, StudySetting, StudySubject
from relgui.text.catalogue import _


def add_commands(commands: CommandParsers) -> None:
    for study in all_studies():
        add_command(commands, study)


def add_command(commands: CommandParsers, study: Study[Any]) -> None:
    if study.command:
        _add_flags(commands.add(study.command, _(study.summary), partial(_run, study)), study)


def _add_flags(parser: ArgumentParser, study: Study[Any]) -> None:
    rival_groups: dict[str, Any] = {}
    for setting in study.settings:
        holder = parser
        if setting.rival_group:
            if setting.rival_group not in rival_groups:
                rival_groups[setting.rival_group] = parser.add_mutually_exclusive_group()
            holder = rival_groups[setting.rival_group]
        help = _(setting.help) if setting.help else None
        holder.add_argument(setting.flag, dest=setting.key, help=help, **_reading_of(setting))


def _reading_of(setting: StudySetting) -> dict[str, Any]:
    if setting.choices:
        return {"choices": list(setting.choices)}
    if setting.read is None:
        return {"action": "store_true", "default": None}
    action = "append" if setting.repeats else "store"
    return {"action": action, "type": argument_type(setting.read), "metavar": setting.metavar}


def _run(study: Study[Any], options: Namespace) -> None:
    values = {setting.key: getattr(options, setting.key) for setting in study.settings}
    given = {key: value for key, value in values.items() if value is not None}
    with opened(options) as project:
        subject = StudySubject(study.configured(project, given), options=given)
        try:
            result = study.answer(subject)
        except TooComplexError as error:
            if study.command != "calc":
                raise
            from relgui.cli.bounds_output import print_bounds

            return print_bounds(project, str(error), given.get("times", ()), options.json)
        if refusal := study.refusal(result):
            raise InputError(refusal)
    notes = [*study.notes(result, options.json), *study.left_out(subject)]
    if options.json:
        print_json(project, study.json(result), notes)
    else:
        print_text(list(study.console_texts(result)), notes)
