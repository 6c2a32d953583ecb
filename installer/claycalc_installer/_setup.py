"""What the setup program runs, on the Python that it has unpacked.

python -m claycalc_installer._setup install|uninstall FILE_FOR_WHAT_IS_SAID
"""

import sys
from contextlib import redirect_stdout, suppress
from pathlib import Path

from claycalc._errors import InputError
from claycalc._log import record
from claycalc_installer._install import install_unpacked
from claycalc_installer._places import Places
from claycalc_installer._uninstall import uninstall

REFUSED = 3  # setup.nsi knows this


def main(action: str, said: str) -> int:
    environment = Path(sys.prefix)
    with Path(said).open("w", encoding="utf-16-le") as file, redirect_stdout(file):
        try:
            if action == "install":
                install_unpacked(environment)
            else:
                uninstall(keep=environment)
        except InputError as error:
            reason = str(error)
        except Exception:
            reason = record(f"The setup program's {action}")
        else:
            return 0
        print(reason)
    # After a silent run there is nowhere else to look.
    with suppress(OSError), Places.of_this_user().install_log.open("a", encoding="utf-8") as log:
        log.write(f"{reason}\n")
    return REFUSED


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
