"""Fetching a network's published file."""

import hashlib
from pathlib import Path

import requests
from tenacity import Retrying, retry_if_exception, stop_after_attempt, wait_exponential

from sbm_core.errors import InputError
from sbm_core.results.atomic import atomic_path
from workflow.networks.catalogue import Network
from workflow.networks.recipes import prepare

ATTEMPTS = 4
MAX_BYTES = 2**31
TIMEOUT_SECONDS = 60


def download(network: Network, target: Path, pause: float = 1.0) -> None:
    """Try each address in turn. `target` appears only if it holds the right graph."""
    retrying = Retrying(
        stop=stop_after_attempt(ATTEMPTS),
        wait=wait_exponential(multiplier=pause),
        retry=retry_if_exception(_may_pass),
        reraise=True,
    )
    failures = []
    for url in network.urls:
        try:
            with atomic_path(target) as scratch:
                retrying(_fetch, url, scratch)
                _check_digest(scratch, network.sha256.get(url))
                try:
                    prepare(network, scratch)
                except InputError as error:
                    raise InputError(str(error).replace(str(scratch), "the file")) from None
            return
        except (requests.RequestException, InputError) as error:
            failures.append(f"{url} ({_reason(error)})")
    raise InputError(
        f"could not download {network.title} from {' or '.join(failures)}. "
        f"Try again, or fetch it another way and save it as {target}"
    )


def _fetch(url: str, path: Path) -> None:
    with requests.get(url, stream=True, timeout=TIMEOUT_SECONDS) as response:
        response.raise_for_status()
        with path.open("wb") as file:
            for chunk in response.iter_content(2**20):
                file.write(chunk)
                if file.tell() > MAX_BYTES:
                    raise InputError(f"larger than {MAX_BYTES:,} bytes")


def _check_digest(path: Path, expected: str | None) -> None:
    with path.open("rb") as file:
        if expected and (found := hashlib.file_digest(file, "sha256").hexdigest()) != expected:
            raise InputError(f"its sha256 is {found}, not {expected}")


def _may_pass(error: BaseException) -> bool:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return error.response.status_code >= 500 or error.response.status_code in (408, 429)
    return isinstance(error, requests.RequestException)


def _reason(error: Exception) -> str:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"HTTP {error.response.status_code}"
    if isinstance(error, requests.exceptions.SSLError):
        return "the secure connection failed"
    if isinstance(error, requests.ConnectionError | requests.Timeout):
        return f"no answer in {ATTEMPTS} attempts"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return f"cut short in {ATTEMPTS} attempts"
    return str(error)
