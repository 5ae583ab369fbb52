"""The certificate checker. Start reading at `check.py`.

It trusts `solver.model`, `solver.algebra`, python-flint and Python. It imports no solver, no
encoder and nothing from the prover, and it raises where other code would `assert`.
"""
