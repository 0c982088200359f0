"""The main window: its menus, start page, tabs, status bar and manual."""
