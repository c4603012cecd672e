"""From settings to a patch whose tiles are not made yet."""
