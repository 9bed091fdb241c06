"""The search: points come out, and values go in. It knows no file, process or clock limit."""
