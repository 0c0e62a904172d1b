"""The windows and the tray icon."""
