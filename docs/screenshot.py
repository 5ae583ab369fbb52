"""Redraws the README's picture from a real run."""

import io
import re
from pathlib import Path

from rich.console import Console

import solver
from solver.render.terminal import show_audit

CLAIMS = ["lemma-5.10/Q", "theorem-5.11/Q", "table-17"]

console = Console(file=io.StringIO(), width=80, record=True, force_terminal=True)
console.print(
    f"$ lacepath verify {' '.join(f'--claim {claim}' for claim in CLAIMS)}", highlight=False
)
show_audit(console, solver.verify(claims=CLAIMS))
picture = console.export_svg(title="lacepath", unique_id="terminal")
offline = re.sub(r"@font-face \{.*?\}|<!--.*?-->", "", picture, flags=re.DOTALL)
Path(__file__).with_name("verify.svg").write_text(offline, encoding="utf-8")
