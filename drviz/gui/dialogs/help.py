"""The help dialogs: the sheet of shortcuts, the About box, and a viewer for any page of HTML."""

import html
from collections.abc import Sequence
from itertools import pairwise

from PySide6.QtCore import Qt, qVersion
from PySide6.QtWidgets import QApplication, QBoxLayout, QDialog, QTextBrowser, QWidget

from drviz.gui.widgets.commands import Menu, shown_keys
from drviz.gui.widgets.controls import push_button, row, stacked
from drviz.text.key_names import key_name
from drviz.version import versions


def _mouse() -> list[tuple[str, str]]:
    """The mouse's part of the sheet of shortcuts, as pairs of a purpose and a gesture."""
    return [
        ("Move a handle; in 3D, level", "drag it"),
        ("Move it up and down", "Shift + drag"),
        ("Without snapping", f"{key_name('Ctrl')} + drag"),
        ("Add a vertex or ray", "double-click"),
        ("Remove one", "point at it, Delete"),
        ("Lift a new point in 3D", "hold, drag up"),
        ("Finish a cone or polyhedron", key_name("Enter")),
        ("Pan in 2D, orbit in 3D", "drag the background"),
        ("Pan in 3D", "Shift + drag"),
        ("Orbit while drawing", "right-drag"),
        ("Zoom at the cursor", "scroll or pinch"),
        ("Go to a step", "click in a plot"),
        ("Zoom or move a plot", "scroll or drag"),
        ("Reset a plot's zoom", "double-click"),
    ]


_ABOUT = """<h2>drviz</h2>
<p>Draw two convex sets or functions, and watch the Douglas–Rachford algorithm converge.</p>
<p>It shows the results of Javier Peña, Juan C. Vera and Luis F. Zuluaga,
<i>Linear convergence of the Douglas-Rachford algorithm via a generic error bound condition</i>.
Theorems and propositions are numbered as in that paper.</p>"""


def show_page(parent: QWidget, title: str, page: str, width: int, height: int) -> QDialog:
    """Open a dialog that shows the HTML in `page`."""
    dialog, browser = QDialog(parent), QTextBrowser()
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    browser.document().setDocumentMargin(12)
    browser.setHtml(page)
    stacked(dialog, browser)
    dialog.resize(width, min(height, dialog.screen().availableSize().height() - 60))
    dialog.open()
    return dialog


def about(parent: QWidget) -> QDialog:
    """Open the About box, which lists the versions of drviz and its libraries and can copy them."""
    found = versions() | {"Qt": f"{qVersion()}, on {QApplication.platformName()}"}
    rows = "".join(
        f"<tr><td>{name}&nbsp;&nbsp;</td><td>{html.escape(version)}</td></tr>"
        for name, version in found.items()
    )
    dialog = show_page(
        parent, "About drviz", f"{_ABOUT}<table style='margin-top: 12px'>{rows}</table>", 540, 440
    )
    report = "\n".join(f"{name}: {version}" for name, version in found.items())
    copy = push_button("Copy the Versions", lambda: QApplication.clipboard().setText(report))
    buttons = row(copy, None, push_button("Close", dialog.accept))
    buttons.setContentsMargins(8, 8, 8, 8)
    layout = dialog.layout()
    assert isinstance(layout, QBoxLayout)
    layout.addLayout(buttons)
    return dialog


def shortcut_sheet(parent: QWidget, menus: Sequence[Menu], mouse: bool = True) -> QDialog:
    """Open a dialog that lists the menus' shortcuts and, with `mouse`, the mouse's gestures."""
    groups = [("Mouse", _mouse())] * mouse
    groups += [
        (menu.title.replace("&", ""), [(c.title, shown_keys(c)) for c in menu.commands() if c.keys])
        for menu in menus
    ]
    rows = []
    for title, entries in groups:
        rows += [f'<tr><td colspan="2"><h3>{title}</h3></td></tr>'] * bool(entries)
        rows += [
            f"<tr><td>{html.escape(what.rstrip('…'))}&nbsp;&nbsp;</td><td><b>{html.escape(keys)}</b></td></tr>"
            for what, keys in entries
        ]
    count = 3 if mouse else 2
    height = -(-len(rows) // count)
    # A heading goes to the next column rather than end one.
    cuts = [0, *(at - ("<h3>" in rows[at - 1]) for at in range(height, len(rows), height)), len(rows)]
    columns = ["".join(rows[start:end]) for start, end in pairwise(cuts)]
    cells = "".join(f'<td valign="top"><table cellspacing="2">{column}</table></td>' for column in columns)
    return show_page(
        parent,
        "Mouse and Keys",
        f'<table width="100%"><tr>{cells}</tr></table>',
        1040 if mouse else 860,
        70 + 20 * height,
    )
