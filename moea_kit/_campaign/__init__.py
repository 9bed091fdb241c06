"""Ask and tell, where values come in any order and over many days."""
