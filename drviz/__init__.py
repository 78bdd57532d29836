"""drviz."""
