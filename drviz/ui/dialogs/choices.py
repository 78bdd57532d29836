"""What a dialog's fields hold, as plain values that can be kept and put back."""

import json
from collections.abc import Mapping

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QCheckBox, QComboBox, QSpinBox, QWidget

Choices = dict[str, str | int | bool]


def chosen(fields: Mapping[str, QWidget]) -> Choices:
    """The current value of each combo box, check box and spin box among the fields."""
    choices: Choices = {}
    for key, field in fields.items():
        match field:
            case QComboBox():
                choices[key] = field.currentText()
            case QCheckBox():
                choices[key] = field.isChecked()
            case QSpinBox():
                choices[key] = field.value()
    return choices


def choose(fields: Mapping[str, QWidget], choices: Choices) -> None:
    """Put values into fields. One that its field cannot hold, perhaps from another release, is skipped."""
    for key, value in choices.items():
        match fields.get(key), value:
            case QComboBox() as box, str(text):
                box.setCurrentText(text)
            case QCheckBox() as switch, bool(on):
                switch.setChecked(on)
            case QSpinBox() as spin, int(number) if spin.minimum() <= number <= spin.maximum():
                spin.setValue(number)


def stored(settings: QSettings, key: str) -> Choices:
    """The field values saved under a settings key; empty if there are none or they cannot be read."""
    try:
        choices = json.loads(str(settings.value(key, "{}")))
    except ValueError:
        return {}
    return choices if isinstance(choices, dict) else {}
