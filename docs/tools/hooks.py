"""MkDocs hooks that let the manual use files of the project that lie outside `docs`."""

import os
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

DOCS = Path(__file__).resolve().parents[1]
LINK_UPWARDS = re.compile(r"(?<!!)\[(?P<text>[^]]+)\]\((?P<target>\.\./[^)#]*)\)")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the explorer's logo to the site."""
    files.append(File.generated(config, "images/logo.svg", abs_src_path=str(DOCS.parent / "assets/logo.svg")))
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Point links such as `../notebooks` at the project's own files, which are not part of the site.

    MkDocs does not check links that are written as HTML. A link to a missing file is therefore left as
    Markdown, so that it fails the build.
    """

    def rewrite(link: re.Match[str]) -> str:
        target = (Path(page.file.abs_src_path).parent / link["target"]).resolve()
        if target.is_relative_to(DOCS) or not target.exists():
            return link[0]
        address = Path(os.path.relpath(target, Path(page.file.abs_dest_path).parent)).as_posix()
        return f'<a href="{address}">{link["text"]}</a>'

    return LINK_UPWARDS.sub(rewrite, markdown)
