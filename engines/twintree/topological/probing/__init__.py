"""What the topological engine tells the debugger."""
