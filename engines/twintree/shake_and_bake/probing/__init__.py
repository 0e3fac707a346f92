"""What the Shake-and-Bake engine tells the debugger."""
