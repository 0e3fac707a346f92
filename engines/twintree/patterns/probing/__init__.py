"""What the pattern engine tells the debugger."""
