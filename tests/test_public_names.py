"""The names that programs rely on."""

import pkgutil

import drviz


def test_no_module_shares_a_name_with_a_public_function():
    """Importing such a module would replace the function."""
    modules = {each.name for each in pkgutil.iter_modules(drviz.__path__)}
    assert "exports" in modules and "export" in drviz.__all__ and not modules & set(drviz.__all__)
