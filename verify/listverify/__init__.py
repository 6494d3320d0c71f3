"""Independent checks of listupdate, and a laboratory for counterexamples."""
