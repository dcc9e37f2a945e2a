"""The Federal Reserve Board's H.15 release, from which FRED copies its three-month bill rate, DTB3."""

import zipfile
import zlib
from pathlib import Path
from xml.etree import ElementTree

from dhng.errors import InputError
from dhng.files import write_text

_MEMBER, _SERIES = "H15_data.xml", "RIFSGFSM03_N.B"
_MAX_XML_BYTES = 2**29


def release_to_csv(path: Path) -> None:
    """Rewrite the release's archive in place as FRED's CSV. A mirror may hold that CSV, which is left."""
    if not zipfile.is_zipfile(path):
        return
    try:
        with zipfile.ZipFile(path) as archive, archive.open(_MEMBER) as file:
            if archive.getinfo(_MEMBER).file_size > _MAX_XML_BYTES:
                raise InputError(f"{path}: unpacks to more than {_MAX_XML_BYTES >> 20} MiB")
            for _, element in ElementTree.iterparse(file):
                if element.get("SERIES_NAME") == _SERIES:
                    break
                if element.get("SERIES_NAME"):
                    element.clear()
            else:
                raise InputError(f"{path}: has no series {_SERIES}")
    except (KeyError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError):
        raise InputError(f"{path}: is not the H.15 release") from None
    # A day without trading has the status ND and the value -9999.
    rows = (
        f"{day.get('TIME_PERIOD')},{day.get('OBS_VALUE') if day.get('OBS_STATUS') == 'A' else ''}\n"
        for day in element.iterfind("{*}Obs")
    )
    write_text(path, "observation_date,DTB3\n" + "".join(rows))
