"""`listverify check`."""

from collections.abc import Callable
from typing import Annotated, Any

from typer import Argument, Exit, Option

from listupdate import InputError, Instance, Progress
from listupdate.cli.shared.inputs import read_aloud, takes_input_options
from listupdate.cli.shared.output import JsonFlag, print_text
from listupdate.cli.shared.progress import progress_display
from listupdate.reading import InputOptions
from listverify import checker

_RATIO_FORMAT = "listupdate-ratio-certificate"


@takes_input_options
def check(
    options: dict[str, Any],
    certificate: Annotated[str, Argument(metavar="CERT.json", help="A certificate; - for stdin.")],
    json: JsonFlag = False,
    formal: Annotated[
        bool, Option("--formal", help="Use the checker that is proved in Coq.")
    ] = False,
    against: Annotated[
        str | None,
        Option(metavar="FILE", help="The input it must be about, read with the options below."),
    ] = None,
) -> None:
    """Verify a certificate in exact integers.

    It may be of a cost, a counterexample or a competitive ratio. Exits 0 once the claim is proved,
    1 if it is false or about another input, and 2 for a file that cannot be read.

    \b
    Examples:
      listupdate solve --list abc --requests bccca --certificate proof.json
      listverify check proof.json
      listverify check proof.json --formal
      listverify check proof.json --against book.txt --format letters
    """
    compared = against is not None or bool(options)
    if options and against is None and "requests" not in options:
        raise InputError("the input options need an input: --against FILE, or --requests")
    if certificate == against == "-":
        raise InputError("the certificate and --against cannot both be stdin")
    reading = read_aloud(InputOptions(against, **options)) if compared else None

    def judge(path: str) -> checker.Verdict:
        with progress_display() as show:
            show(Progress("reading"))
            document = checker.load(path)
            if not isinstance(document, dict) or document.get("format") != _RATIO_FORMAT:
                proof = checker.read(document if isinstance(document, dict) else {})
                if reading is not None:
                    _compare(proof, reading.instance)
                return _verify(proof, formal, show)
        if formal or compared:
            raise checker.Unreadable("--formal and --against are not for a ratio's certificate")
        from listverify.competitive import checker as ratio_checker

        raise Exit(ratio_checker.report(document, json))

    code = checker.report(certificate, json, judge)
    if code == 0 and not json:
        if reading is not None:
            print_text(f"It is about this input:\n{reading}")
        if formal:
            print_text("The checker that is proved in Coq gave this verdict.")
    raise Exit(code)


def _verify(
    proof: checker.Certificate, formal: bool, show: Callable[[Progress], None]
) -> checker.Verdict:
    if not formal:
        show(Progress("checker"))
        return checker.verify(proof, lambda fraction: show(Progress("checker", fraction)))
    from listverify.formal import prepare, verify

    try:
        show(Progress("checking the Coq proofs, once"))
        prepare()
        show(Progress("formal checker"))
        return verify(proof)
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

    require("its number of requests", len(proof.requests), len(instance.requests))
    require("its number of items", len(proof.items), len(instance.initial))
    for place, names in enumerate(zip(proof.items, instance.initial, strict=True), 1):
        require(f"item {place} of its list", *names)
    for step, (stated, given) in enumerate(zip(proof.requests, instance.ranks, strict=True), 1):
        if stated != given:
            require(f"its request {step}", proof.items[stated], proof.items[given])
    require("its swap cost", proof.swap_cost, instance.swap_cost)
