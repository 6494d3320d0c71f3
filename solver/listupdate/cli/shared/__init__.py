"""The parts from which both `listupdate` and `listverify` build their commands."""
