"""The frame around the pages: main window, menus and status bar."""
