"""The main window: menus, docks, the start page, files and recovery."""
