"""The verification suite: the paper's claims and the engines' agreement, put to the test."""
