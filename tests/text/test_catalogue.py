import locale
import re
import shutil
from gettext import GNUTranslations

import messages
import pytest

from relgui.text.catalogue import LANGUAGES, _, in_language, system_language

TRANSLATED = sorted(set(LANGUAGES) - {"en"})


@pytest.mark.parametrize("language", TRANSLATED)
def test_the_compiled_catalogue_is_not_stale(language):
    is_fresh = (messages.LOCALE / f"{language}.mo").read_bytes() == messages.compiled(language)
    assert is_fresh, "run tests/support/messages.py"


@pytest.mark.parametrize("language", TRANSLATED)
def test_the_program_says_what_the_translator_wrote(language):
    written = messages.translations(language)
    with in_language(language):
        for message, text in written.items():
            if isinstance(text, str):
                assert _(message) == re.sub("</?sub>", "", text)


def test_a_text_without_a_translation_stays_as_it_is():
    with in_language("ru"):
        assert [_(""), _("Pump {7}"), _("Насос")] == ["", "Pump {7}", "Насос"]


def test_an_update_compiles_what_is_translated_and_leaves_the_rest_in_english(
    monkeypatch, tmp_path
):
    monkeypatch.setattr(messages, "LOCALE", shutil.copytree(messages.LOCALE, tmp_path / "locale"))
    monkeypatch.setattr(messages, "messages", lambda: ["Pump", "Valve"])
    messages.update("ru", {"Pump": "Насос", "Gone": "Нет"})
    assert messages.translations("ru") == {"Pump": "Насос", "Valve": ""}
    with (messages.LOCALE / "ru.mo").open("rb") as file:
        catalogue = GNUTranslations(file)
    assert list(map(catalogue.gettext, ["Pump", "Valve", "Gone"])) == ["Насос", "Valve", "Gone"]


@pytest.mark.parametrize(
    ("variables", "locale_name", "expected"),
    [
        ({"LANG": "ru_RU.UTF-8"}, "en_US", "ru"),
        ({"LANGUAGE": "", "LC_ALL": "de_DE", "LANG": "ru_RU"}, "ru_RU", "en"),
        ({}, "Russian_Russia", "ru"),
        ({}, None, "en"),
    ],
)
def test_the_system_language(monkeypatch, variables, locale_name, expected):
    monkeypatch.delenv("LANG")
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(locale, "getlocale", lambda: (locale_name, None))
    assert system_language() == expected
