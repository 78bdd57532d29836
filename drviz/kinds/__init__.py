"""One record for each kind of set or function. `registry` lists them, and `record` says what one holds."""
