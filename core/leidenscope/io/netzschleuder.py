"""Downloading networks from the Netzschleuder catalogue. Each is downloaded once and then cached."""

import os
import re
import zipfile
from http import HTTPStatus
from pathlib import Path

from ..errors import InputError, quoted

PREFIX = "netzschleuder:"
_ADDRESS = "https://networks.skewed.de"
_TIMEOUT = 20  # seconds without an answer
_RESTRICTED = "Access to this data set is restricted. Its page in the catalogue says how to get it."
_SERVER_FAULT = "Its server has a fault, which says nothing about the name. Try again later."
_ADVICE_BY_STATUS = {
    401: _RESTRICTED,
    403: _RESTRICTED,
    429: "It has had too many requests from this address. Wait a few minutes, and try again.",
    503: "The service is unavailable for now, perhaps for maintenance. Try again later.",
}


def fetch(name: str) -> Path:
    """Return the path of a network's zip in the cache, after downloading it if it is not there.

    `name` is `dataset`, or `dataset/network` for a data set of several. The environment variables
    LEIDENSCOPE_NETZSCHLEUDER and LEIDENSCOPE_CACHE choose another server and another folder.
    """
    import pooch
    import requests

    if not (match := re.fullmatch(r"(\w[\w.-]*)(?:/(\w[\w .()+-]*))?", name, re.ASCII)):
        raise InputError(
            f"{quoted(name)} is not a Netzschleuder name. Write, for example, "
            f"{PREFIX}budapest_connectome/male_20k.",
            code="invalid-option",
        )
    dataset, network = match[1], match[2] or match[1]
    address = f"{os.environ.get('LEIDENSCOPE_NETZSCHLEUDER', _ADDRESS)}/net/{dataset}/files/{network}.csv.zip"
    cache = Path(os.environ.get("LEIDENSCOPE_CACHE") or pooch.os_cache("leidenscope"))
    pooch.get_logger().setLevel("WARNING")
    try:
        downloader = pooch.HTTPDownloader(timeout=_TIMEOUT)
        path = Path(
            pooch.retrieve(address, None, f"{network}.csv.zip", cache / dataset, downloader=downloader)
        )
    except requests.HTTPError as error:
        status = error.response.status_code if error.response is not None else 0
        raise InputError(
            f"Netzschleuder answered {status} for {quoted(name)}. {_advice_for(status)}",
            code="download-failed",
        ) from error
    except requests.RequestException as error:
        raise InputError(
            f"Netzschleuder could not be reached; this computer may be offline. Try again, or download "
            f"{address} elsewhere and open that file.",
            code="download-failed",
        ) from error
    except OSError as error:
        raise InputError(
            f"Cannot save the download in {cache}. Set LEIDENSCOPE_CACHE to a writable folder.",
            code="cannot-write",
        ) from error
    if not zipfile.is_zipfile(path):
        path.unlink()
        raise InputError(
            f"What came from {address} is not a zip file. A login page may be in the way.",
            code="download-failed",
        )
    return path


def _advice_for(status: int) -> str:
    if status in _ADVICE_BY_STATUS:
        return _ADVICE_BY_STATUS[status]
    return _SERVER_FAULT if status >= HTTPStatus.INTERNAL_SERVER_ERROR else "Check the name in its catalogue."
