"""The dialogs for making, opening, saving and exporting scenes, and the help pages."""
