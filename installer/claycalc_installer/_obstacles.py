"""Settings of Windows and Office that stop a sound add-in. We read them and change none.

Each is only a warning: IT may have made an exception that a user is not allowed to see.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from claycalc_installer import _windows
from claycalc_installer._checks import Finding, Status
from claycalc_installer._places import ADDIN_NAME, Places
from claycalc_installer._windows import MACHINE, USER

# Every Office since 2016 calls itself 16.0.
_OFFICE = r"Microsoft\Office\16.0"
# The key, the value's name, the value that is in the way, and what it means.
_OFFICE_SETTINGS = (
    ("Common", "vbaoff", 1, "VBA is switched off"),
    (r"Excel\Security", "disablealladdins", 1, "all add-ins are disabled"),
    (r"Excel\Security", "requireaddinsig", 1, "add-ins must be signed"),
    (r"Common\Security", "requirealwaysonmacrosig", 1, "start-up macros must be signed"),
    (r"Excel\Security\Trusted Locations", "alllocationsdisabled", 1, "no folder is trusted"),
    (r"Common\Security\Trusted Locations", "allow user locations", 0, "only IT may trust a folder"),
)
_DEFENDER_RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": (
        "Block all Office applications from creating child processes"
    ),
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Block Win32 API calls from Office macros",
}
_BLOCK, _WARN = "1", "6"
_STORE_OFFICE = "Microsoft.Office.Desktop_8wekyb3d8bbwe"


def obstacles(places: Places) -> list[Finding]:
    return [
        *_office_settings(places.addin),
        *_defender_rules(places),
        *_excel_lists(places.addin),
        *_store_office(places),
    ]


def _office_settings(addin: Path) -> Iterator[Finding]:
    policy = f"Ask IT to allow {addin}, which is not signed."
    own = "Change it under File > Options > Trust Center, if your firm allows, or ask IT."
    # A policy overrules the user's own choice, and one from Microsoft 365 overrules the others.
    roots = (
        (USER, r"Software\Policies\Microsoft\Cloud\Office\16.0", policy),
        (MACHINE, rf"Software\Policies\{_OFFICE}", policy),
        (USER, rf"Software\Policies\{_OFFICE}", policy),
        (USER, rf"Software\{_OFFICE}", own),
    )
    for key, name, in_the_way, meaning in _OFFICE_SETTINGS:
        for hive, root, remedy in roots:
            value = _windows.registry_values(hive, rf"{root}\{key}").get(name)
            if value == in_the_way:
                yield Finding(Status.WARNING, "Trust Center", f"{meaning} ({name})", remedy)
            if value is not None:
                break


def _defender_rules(places: Places) -> Iterator[Finding]:
    defender = r"Microsoft\Windows Defender"
    rules = rf"{defender}\Windows Defender Exploit Guard\ASR\Rules"
    intune = _windows.registry_values(MACHINE, rf"Software\Policies\{defender}\Policy Manager")
    # Set on the PC, by Intune or by group policy; the later overrules the earlier.
    states = {
        **_windows.registry_values(MACHINE, rf"Software\{rules}"),
        **dict(re.findall(r"([\w-]+)=(\d)", str(intune.get("asrrules", "")).lower())),
        **_windows.registry_values(MACHINE, rf"Software\Policies\{rules}"),
    }
    for rule, title in _DEFENDER_RULES.items():
        if str(states.get(rule)) in (_BLOCK, _WARN):
            remedy = f"Ask IT to exclude {places.home} and {places.addin} from rule {rule}."
            yield Finding(Status.WARNING, "Defender", f'the rule "{title}" is on', remedy)


def _excel_lists(addin: Path) -> Iterator[Finding]:
    excel = rf"Software\{_OFFICE}\Excel"
    disabled = _windows.registry_values(USER, rf"{excel}\Resiliency\DisabledItems").values()
    name = ADDIN_NAME.encode("utf-16-le")
    if any(isinstance(item, bytes) and name in item.lower() for item in disabled):
        remedy = "Enable it under File > Options > Add-ins > Manage: Disabled Items."
        yield Finding(Status.WARNING, "Excel", "it disabled the add-in after a crash", remedy)
    # The add-ins that the user has ticked are the values OPEN, OPEN1, OPEN2 and so on.
    for option, value in _windows.registry_values(USER, rf"{excel}\Options").items():
        ticked = str(value).lower() if re.fullmatch(r"open\d*", option) else ""
        if ADDIN_NAME in ticked and str(addin).lower() not in ticked:
            remedy = "Untick it under File > Options > Add-ins > Manage: Excel Add-ins."
            yield Finding(Status.WARNING, "Excel", f"it also loads the copy {value}", remedy)


def _store_office(places: Places) -> Iterator[Finding]:
    if (places.command.parent / _STORE_OFFICE).is_dir():
        detail = "Office seems to be from the Microsoft Store, and that cannot reach Python"
        remedy = 'If File > Account says "Microsoft Store", install Office from office.com instead.'
        yield Finding(Status.WARNING, "Excel", detail, remedy)
