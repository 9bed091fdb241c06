"""Points go in, and their values come out as they finish: in this process, or in others."""
