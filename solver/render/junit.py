"""JUnit XML. Whatever makes the exit status non-zero fails here too; nothing is "skipped"."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from solver.model.verdict import Audit
from solver.render import outline
from solver.render.text import printable


def report(audit: Audit) -> str:
    root = Element("testsuites")
    suite = SubElement(root, "testsuite", name=printable(outline.title(audit)))
    for result in audit.results:
        group = printable(result.claim.file or "paper")
        case = SubElement(suite, "testcase", classname=group, name=printable(result.id))
        verdict = f"{result.verdict} {outline.status(result)}"
        written = result.claim.line.written if result.claim.line else ""
        lines = [result.claim.description, written, verdict, *outline.findings(audit, result)]
        lines += (*outline.pointer(result), *(part for one in result.repairs for part in one))
        lines += (
            f"{outline.place(result, found)}: {outline.values(found)}"
            for found in result.mismatches
        )
        if result.unexpected or result.verdict == "unknown":
            detail = SubElement(case, "failure" if result.unexpected else "error", message=verdict)
        else:
            detail = SubElement(case, "system-out")
        detail.text = "\n".join(map(printable, filter(None, lines)))
    for name, reason in audit.unfinished.items():
        case = SubElement(suite, "testcase", classname="counts", name=printable(name))
        SubElement(case, "error", message=printable(reason))
    judged = {(result.claim.file, result.id) for result in audit.results}
    for problem in audit.problems:
        lines = list(map(printable, problem.message.split("\n")))
        group = printable(problem.file or "lacepath")
        lost = [name for name in problem.claims if (problem.file, name) not in judged]
        for name in lost or [outline.NOT_JUDGED.lower()]:
            case = SubElement(suite, "testcase", classname=group, name=printable(name))
            SubElement(case, "error", message=lines[0]).text = "\n".join(lines)
    for name, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
        for element in (root, suite):
            element.set(name, str(len(list(suite.iter(tag)))))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'
