"""One compiler for each way to write a rule, and the choice between them."""
