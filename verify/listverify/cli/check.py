"""`listverify check`."""

import os
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

import listverify
from listupdate import DynamicInstance, InputError, Instance, Progress
from listupdate.cli.shared.inputs import read_aloud, takes_input_options
from listupdate.cli.shared.output import JsonFlag, print_json, print_text
from listupdate.cli.shared.progress import progress_display
from listupdate.problem.operations import kind_and_item
from listupdate.reading import InputOptions
from listupdate.runtime.labels import counted, printable
from listverify import checker
from listverify.competitive import checker as ratio_checker

_JSON_NAME = re.compile(r"[^.].*\.json(\.(gz|xz|bz2|zstd?))?", re.IGNORECASE | re.DOTALL)
_RUN, _PROOF = ".run.json", ".certificate.json"  # the two files of a run in a folder of --keep

_Judge = Callable[[str], checker.Verdict | dict[str, Any]]


@takes_input_options
def check(
    options: dict[str, Any],
    certificates: Annotated[
        list[str],
        Argument(metavar="CERT.json...", help="Certificates, or folders of them; - for stdin."),
    ],
    json: JsonFlag = False,
    formal: Annotated[
        bool, Option("--formal", help="Use the checker that is proved in Coq.")
    ] = False,
    against: Annotated[
        str | None,
        Option(metavar="FILE", help="The input it must be about, read with the options below."),
    ] = None,
) -> None:
    """Verify certificates in exact integers.

    Each may be of a cost, a counterexample or a competitive ratio. Exits 0 once every claim is
    proved, 1 if one is false or about another input, and otherwise 2.

    \b
    Examples:
      listupdate solve --list abc --requests bccca --certificate proof.json
      listverify check proof.json
      listverify check proof.json --formal
      listverify check proof.json --against book.txt --format letters
      listverify check runs/
    """
    if options and against is None and "requests" not in options:
        raise InputError("the input options need an input: --against FILE, or --requests")
    if against == "-" and "-" in certificates:
        raise InputError("the certificate and --against cannot both be stdin")
    compared = against is not None or bool(options)
    reading = read_aloud(InputOptions(against, **options)) if compared else None
    judge = partial(_judge, formal=formal, instance=reading.instance if reading else None)
    one = len(certificates) == 1 and not _is_folder(certificates[0])
    code = (
        _check_one(certificates[0], judge, json) if one else _check_all(certificates, judge, json)
    )
    if code == 0 and not json:
        if reading is not None:
            print_text(f"{'It is' if one else 'Each is'} about this input:\n{reading}")
        if formal:
            verdicts = "this verdict" if one else "these verdicts"
            print_text(f"The checker that is proved in Coq gave {verdicts}.")
    raise Exit(code)


def _check_one(path: str, judge: _Judge, json: bool) -> int:
    """Print just what the stand-alone checker of the file's kind would."""

    def verdict(path: str) -> checker.Verdict:
        if isinstance(found := judge(path), dict):
            raise Exit(ratio_checker.report(found, json))
        return found

    return checker.report(path, json, verdict)


def _check_all(paths: list[str], judge: _Judge, json: bool) -> int:
    """Print each file's verdict as it comes, and then the count, even after a signal."""
    files = [file for path in paths for file in (_listed(path) if _is_folder(path) else [path])]
    runs = {file.removesuffix(_RUN) for file in files if file.endswith(_RUN)}
    files = [file for file in files if not file.endswith(_RUN)]
    if not files:
        raise InputError(f"there is no certificate in {', '.join(paths)}")
    unproved = sorted(runs - {file.rpartition(_PROOF)[0] for file in files})
    codes, entries = [], []
    try:
        for file in files:
            try:
                found = judge(file)
                verdict = listverify.check_ratio(found) if isinstance(found, dict) else found
                code, text, entry = 0, str(verdict), verdict.as_json()
            except (checker.FalseClaim, checker.Unreadable, MemoryError) as error:
                code, text, entry = checker.failure(error)
            codes.append(code)
            entries.append({"file": file, **entry})
            if not json:
                print_text(printable(f"{file}: {' '.join(text.splitlines())}"))
    finally:
        if json:
            whole = codes.count(0) == len(files)
            print_json({"verified": whole, "files": entries, "runs_without_certificate": unproved})
        else:
            print_text(f"Verified {codes.count(0)} of {counted(len(files), 'file')}.")
            for run in unproved:
                print_text(printable(f"The run {run} has no certificate, and was not checked."))
    return 1 if 1 in codes else max(codes)


def _is_folder(path: str) -> bool:
    return path != "-" and os.path.isdir(path)  # noqa: PTH112 (Path raises on a very long name)


def _listed(folder: str) -> list[str]:
    return sorted(str(path) for path in Path(folder).iterdir() if _JSON_NAME.fullmatch(path.name))


def _judge(path: str, formal: bool, instance: Instance | None) -> checker.Verdict | dict[str, Any]:
    """Return the verdict on a certificate of a cost. That of a ratio is returned unchecked."""
    with progress_display() as show:

        def stage(name: str) -> checker.OnProgress:
            return lambda fraction: show(Progress(name, fraction or None))

        show(Progress("reading"))
        document = checker.load(path)
        if isinstance(document, dict) and document.get("format") == ratio_checker.FORMAT:
            if formal or instance is not None:
                raise checker.Unreadable("--formal and --against are not for a ratio's certificate")
            return document
        proof = checker.read(document if isinstance(document, dict) else {})
        if instance is not None:
            _compare(proof, instance)
        if not formal:
            return checker.verify(proof, stage("checker"))
        from listverify.formal import prepare, verify

        try:
            prepare(stage("checking the Coq proofs, once"))
            return verify(proof, stage("formal checker"))
        except InputError as error:  # reported as the other failures are, in JSON too
            raise checker.Unreadable(str(error)) from None


def _compare(proof: checker.Certificate, instance: Instance) -> None:
    """Raise `FalseClaim` at the first difference between the certificate's instance and this."""

    def require(what: str, stated: object, given: object) -> None:
        if stated != given:
            raise checker.FalseClaim(
                f"the certificate is about another input: {what} is {stated!r}, "
                f"and the input's is {given!r}"
            )

    problem = "dynamic" if isinstance(instance, DynamicInstance) else "static"
    require("its problem", "dynamic" if proof.dynamic else "static", problem)
    stated: Sequence[object]
    given: Sequence[object]
    if proof.dynamic:
        initial, stated = proof.dynamic.initial, proof.dynamic.operations
        given = [list(kind_and_item(each)) for each in instance.requests]
    else:
        initial, stated = proof.items, [proof.items[rank] for rank in proof.requests]
        given = instance.requests
    require("its number of requests", len(stated), len(given))
    require("its number of items", len(initial), len(instance.initial))
    for place, names in enumerate(zip(initial, instance.initial, strict=True), 1):
        require(f"item {place} of its list", *names)
    for step, (own, other) in enumerate(zip(stated, given, strict=True), 1):
        if own != other:
            require(f"its request {step}", own, other)
    require("its swap cost", proof.swap_cost, instance.swap_cost)
