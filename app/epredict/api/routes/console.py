"""The console's static files."""

from pathlib import Path

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse

from epredict.errors import NotFound

router = APIRouter(include_in_schema=False)

_FOLDER = Path(__file__).parents[2] / "console"
_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; require-trusted-types-for 'script'",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


@router.get("/")
def get_console() -> Response:
    return get_console_file("index.html")


@router.get("/console/{name:path}")
def get_console_file(name: str) -> Response:
    # The name is looked up among the shipped files, and never joined to a path.
    shipped = {path.relative_to(_FOLDER).as_posix(): path for path in _FOLDER.rglob("*.*")}
    if name not in shipped or shipped[name].suffix not in _TYPES:
        raise NotFound("not_found", "The console has no such file.")
    return FileResponse(shipped[name], headers=_HEADERS, media_type=_TYPES[shipped[name].suffix])
