"""An offline translator whose every decision can be seen and changed."""
