"""The gallery of examples, the lesson editor, and the full-screen presenter."""
