"""A scene or a lesson as a web page: data for the player, whose JavaScript is in `player`."""
