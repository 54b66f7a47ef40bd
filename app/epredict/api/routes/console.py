"""The console's static files."""

from pathlib import Path

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse

from epredict.api.route_table import public
from epredict.errors import NotFound

router = APIRouter(include_in_schema=False)

_FOLDER = Path(__file__).parents[2] / "console"
_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}
# A requested name is looked up here, and never joined to a path.
_SHIPPED = {
    path.relative_to(_FOLDER).as_posix(): path
    for path in _FOLDER.rglob("*")
    if path.suffix in _TYPES
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; require-trusted-types-for 'script'",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


@router.get("/")
@public
def get_console() -> Response:
    """Its links are relative, so that it works under any prefix."""
    return get_console_file("index.html")


@router.get("/console/{name:path}")
@public
def get_console_file(name: str) -> Response:
    if (path := _SHIPPED.get(name)) is None:
        raise NotFound("not_found", "The console has no such file.")
    return FileResponse(path, headers=_HEADERS, media_type=_TYPES[path.suffix])
