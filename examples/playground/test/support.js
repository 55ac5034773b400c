// What the tests share: the built site on a local server, and a browser.
// BROWSER is `chromium` or `firefox`. SCREENSHOTS names a folder for pictures of the page.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import * as esbuild from "esbuild";
import { chromium, firefox } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const server = await esbuild.context({});
export const site = `http://127.0.0.1:${(await server.serve({ servedir: "dist", host: "127.0.0.1" })).port}/`;

/** @param {string[]} names */
function onPath(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export const isFirefox = process.env.BROWSER === "firefox";
// The channel is for an ordinary Firefox, in place of Playwright's own build. package.json pins
// Playwright, since from 1.65 it sends a command that Firefox 153 does not know.
const browser = await (isFirefox
  ? firefox.launch({ channel: "moz-firefox", executablePath: onPath("firefox-esr", "firefox") })
  : chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath("chromium") }));
after(() => Promise.all([browser.close(), server.dispose()]));

/**
 * A test on a fresh page, which must raise no error and ask no other host for anything.
 * @param {string} name
 * @param {string | undefined} code
 * @param {(page: Page) => Promise<void>} body
 */
export function pageTest(name, code, body) {
  test(name, async () => {
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 } });
    const page = await context.newPage();
    /** @type {unknown[]} */
    const faults = [];
    page.on("pageerror", (error) => faults.push(error));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => request.url().startsWith(site) || faults.push(request.url()));
    await page.goto(site + (code === undefined ? "" : `#code=${encodeURIComponent(code)}`));
    await body(page);
    await context.close();
    assert.deepEqual(faults, []);
  });
}

/** @type {(page: Page, status?: string) => Promise<string | null>} */
export async function outputWhen(page, status = "Finished") {
  await page.locator("#status", { hasText: status }).waitFor();
  return page.textContent("#output");
}

/** @type {(page: Page, selector: string) => Promise<string[]>} */
export async function texts(page, selector) {
  return (await page.locator(selector).allInnerTexts()).map((it) => it.replace(/\s+/g, " ").trim());
}

/** @type {(page: Page, name: string) => Promise<void>} */
export async function photograph(page, name) {
  const folder = process.env.SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
}

export const [PROGRAM, DATA, STEPS] = [
  "#editor .cm-content",
  "#data .cm-content",
  "#steps .cm-content",
];

/**
 * Replaces an editor's text, as pasting does.
 * @type {(page: Page, editor: string, text: string) => Promise<void>}
 */
export async function enter(page, editor, text) {
  await page.focus(editor);
  await page.keyboard.press("Control+a");
  if (!text) return page.keyboard.press("Backspace");
  await page.locator(editor).evaluate((content, text) => {
    const paste = new Event("paste", { bubbles: true, cancelable: true });
    content.dispatchEvent(Object.assign(paste, { clipboardData: { getData: () => text } }));
  }, text);
}

/** @type {(page: Page, text: string | RegExp) => Promise<void>} */
export async function waitForOutput(page, text) {
  await page.locator("#output", { hasText: text }).waitFor();
}
