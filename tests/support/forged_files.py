"""Predictor files that were changed, and sealed again."""

import io
import zipfile

from epredict.predictors.archive.container import sealed


def repacked(content, change, compression=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(output := io.BytesIO(), "w", compression) as archive:
        for name, member in members.items():
            archive.writestr(name, change(name, member))
        archive.comment = bytes(64)
    return sealed(output.getvalue())


def with_field(content, name, text):
    """In place of any field of that name, since the later one counts."""

    def change(member_name, member):
        is_document = member_name == "predictor.json"
        return member[:-1] + b', "%s": %s}' % (name, text) if is_document else member

    return repacked(content, change)
