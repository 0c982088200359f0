"""Stand-ins for two libraries of Windows that Wine 10 lacks. Qt links to them, but Sequela never has it use them."""

import subprocess
import tempfile
from pathlib import Path

_SUCCEED = "xor %eax, %eax"
# ucnv_open must report, through its second argument, that there is no such converter.
_NO_CONVERTER = f"movl $4, (%rdx); {_SUCCEED}"
_CONVERTERS = (
    "close reset getMaxCharSize getName getToUCallBack getFromUCallBack setToUCallBack setFromUCallBack "
    "cbToUWriteUChars cbFromUWriteUChars toUnicode fromUnicode toUCountPending fromUCountPending getStandardName "
    "getAvailableName countAvailable"
)
_COLOR_PROFILES = "GetColorProfileFromHandle CloseColorProfile WcsCreateIccProfile OpenColorProfileW"
LIBRARIES = {
    "icuuc.dll": {
        "ucnv_open": _NO_CONVERTER,
        **{f"ucnv_{name}": _SUCCEED for name in _CONVERTERS.split()},
        **{f"UCNV_{way}_U_CALLBACK_SUBSTITUTE": _SUCCEED for way in ("FROM", "TO")},
    },
    "mscms.dll": dict.fromkeys(_COLOR_PROFILES.split(), _SUCCEED),
}


def write(folder: Path) -> None:
    for name, functions in LIBRARIES.items():
        bodies = {"DllMain": "mov $1, %eax", **functions}
        (folder / name).unlink(missing_ok=True)
        with tempfile.TemporaryDirectory(prefix="sequela-") as scratch:
            code = "".join(f".globl {function}; {function}: {body}; ret\n" for function, body in bodies.items())
            Path(scratch, "stub.s").write_text(f".text\n{code}", encoding="ascii")
            Path(scratch, "stub.def").write_text("\n".join(["EXPORTS", *functions, ""]), encoding="ascii")
            for step in (
                ["as", "stub.s", "-o", "elf.o"],
                ["objcopy", "-O", "pe-x86-64", "elf.o", "stub.o"],
                ["ld", "-m", "i386pep", "--shared", "-e", "DllMain", "-o", str(folder / name), "stub.o", "stub.def"],
            ):
                subprocess.run(step, cwd=scratch, check=True)
