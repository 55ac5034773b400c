// Turns the project's manual into pages beside the playground, which links to them.

import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Marked } from "marked";
import { gfmHeadingId } from "marked-gfm-heading-id";

const DOCS = "../../docs";
const HEAD = `<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>hoc manual</title><link rel="icon" href="data:,">
<style>
  body { max-width: 50em; margin: auto; padding: 1em; font: 16px/1.5 system-ui, sans-serif }
  :root { color-scheme: light dark }
  pre { overflow: auto }
  td, th { padding: 0 .5em; text-align: left; vertical-align: top }
</style>`;

/** @param {string} folder */
export function writeManual(folder) {
  const pages = readdirSync(DOCS).filter((name) => name.endsWith(".md"));
  const markdown = new Marked(gfmHeadingId(), {
    renderer: {
      // The site has only these pages, so a link to another file of the project is plain text.
      link({ href, tokens }) {
        const text = this.parser.parseInline(tokens);
        const [file = ""] = href.split("#");
        if (file && !pages.includes(file) && !URL.canParse(href)) return text;
        return `<a href="${pages.includes(file) ? href.replace(".md", ".html") : href}">${text}</a>`;
      },
    },
  });
  mkdirSync(folder);
  for (const name of pages) {
    const html = markdown.parse(readFileSync(join(DOCS, name), "utf8"), { async: false });
    writeFileSync(join(folder, name.replace(".md", ".html")), HEAD + html);
  }
}
