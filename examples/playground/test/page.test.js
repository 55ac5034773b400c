// The views of the compiler and the machine, and the page as a whole.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import {
  DATA,
  enter,
  isFirefox,
  outputWhen,
  PROGRAM,
  pageTest,
  photograph,
  site,
  texts,
} from "./support.js";

pageTest("a program runs as it is typed, with a table or with numbers", "", async (page) => {
  await outputWhen(page);
  await enter(page, DATA, "Item,Qty\nnut,5\nbolt,2");
  await page.locator(PROGRAM).pressSequentially("sum(qty[]) * 6");
  assert.equal(await outputWhen(page), "42\n");
  await enter(page, DATA, "3 4");
  await enter(page, PROGRAM, "while (read(x)) print x^2");
  assert.equal(await outputWhen(page), "9 16 ");
  await page.reload();
  assert.equal(await outputWhen(page), "9 16 ");
  await page.selectOption("#examples", "Precedence");
  await page.goBack();
  await page.locator("#output", { hasText: "9 16" }).waitFor();
});

pageTest("every example runs", undefined, async (page) => {
  const names = (await page.locator("#examples option").allTextContents()).slice(1);
  assert.ok(names.length > 5);
  for (const name of names) {
    await page.selectOption("#examples", name);
    assert.match(
      (await outputWhen(page, name === "A mistake" ? "Failed" : "Finished")) ?? "",
      /\d/,
    );
  }
});

pageTest(
  "errors and warnings are underlined",
  'print "é😀"; 3 > 2 > 1\n1 + raduis',
  async (page) => {
    assert.match((await outputWhen(page, "Failed")) ?? "", /undefined variable/);
    assert.match((await texts(page, "#warnings summary")).join(), /do not chain/);
    assert.deepEqual(await texts(page, ".cm-lintRange-error"), ["raduis"]);
    assert.equal((await page.locator(".cm-lintRange-warning").allTextContents()).join(""), "3 > 2");
    await photograph(page, "error");
  },
);

pageTest("pointing at any view lights the same things", "é = 1 + 2 * 3", async (page) => {
  await outputWhen(page);
  for (const target of [
    page.locator("#tokens .row", { hasText: "Star" }),
    page.locator("#moves .row", { hasText: "mul" }),
    page.locator("#code .row", { hasText: "mul" }),
    page.locator("#grammar .row", { hasText: "Inst::Mul" }),
  ]) {
    await page.locator("#tokens .row").first().hover();
    await target.hover();
    assert.equal((await page.locator("#editor .lit").allTextContents()).join(""), "2 * 3");
    assert.deepEqual(await texts(page, "#tokens .lit span"), ["2", "*", "3"]);
    assert.deepEqual(await texts(page, "#code .lit"), ["3 mul"]);
    assert.match((await texts(page, "#grammar .lit")).join(), /<Expr> "\*" <Expr>/);
  }
  await page.locator("#editor .Number").first().hover();
  assert.deepEqual(await texts(page, "#code .lit"), ["0 constpush 1"]);
});

pageTest("the moves patch a jump, by keyboard", undefined, async (page) => {
  await outputWhen(page);
  await page.locator("#moves .row", { hasText: "Cond = " }).click();
  assert.match((await texts(page, "#code .waiting")).join(), /^3 jumpzero L\d\?$/);
  for (let count = 0; count < 40 && !(await page.locator(".patched").count()); count++) {
    await page.keyboard.press("ArrowDown");
  }
  assert.deepEqual(await texts(page, "#code .patched"), ["3 jumpzero 8"]);
  const widths = await page.locator("#moves").evaluate((it) => [it.scrollWidth, it.clientWidth]);
  assert.equal(widths[0], widths[1]);
  await photograph(page, "patch");
});

pageTest("a syntax error has its moves", "7\n1 + 2 * * 3\n{ 8", async (page) => {
  await outputWhen(page, "Failed");
  assert.match((await texts(page, "#moves .error"))[0] ?? "", /^error at "\*": expected .*NUMBER/);
  assert.equal(await page.textContent("#parse-stack"), 'Expr "+" Expr "*"');
  assert.equal(await page.textContent("#parse-token"), '"*"');
  assert.deepEqual(await texts(page, "#tokens .error b"), ["Star", "Newline"]);
  assert.equal(await page.textContent("#uncompiled"), "none for 2 statements with errors");
  assert.ok(!(await texts(page, "#tokens b")).includes("CloseBrace"));
  await page.locator("#editor .cm-lintRange-error").first().hover();
  assert.equal(await page.locator("#editor .lit .cm-lintRange-error").count(), 1);
  await photograph(page, "syntax");
});

pageTest(
  "a token lights its own rule and instruction",
  "proc p() x *= 2\nx = 1\nfor (i = 0; i < 2; i++) p()\n",
  async (page) => {
    await outputWhen(page);
    /** @type {[string, RegExp, string | undefined][]} */
    const cases = [
      ["MulEq", /<Left> "\*="/, "1 muleq x"],
      ["Assign", /<Left> "="/, "1 assign x"],
      ["For", /<"for">/, undefined],
      ["Newline", /^\d+ Newline:/, undefined],
      ["PostInc", /Var "x\+\+"/, "8 postinc i"],
    ];
    for (const [kind, line, instruction] of cases) {
      await page.locator("#tokens .row", { hasText: kind }).first().hover();
      assert.deepEqual(await texts(page, "#tokens .exact b"), [kind]);
      assert.match((await texts(page, "#grammar .lit")).join(), line);
      if (instruction) assert.deepEqual(await texts(page, "#code .lit"), [instruction]);
    }
    await page.locator("#tokens .row", { hasText: "OpenParen" }).last().hover();
    assert.match((await texts(page, "#code .lit")).join(), /^7 call p/);
  },
);

pageTest(
  "the machine keeps its place in sight, and stops at a failure",
  `x = 4\n${"y = x + 1\n".repeat(9)}1 / (x - 4)`,
  async (page) => {
    await outputWhen(page, "Failed");
    await page.click("#run-next");
    await page.locator("#code .row").nth(2).hover();
    assert.deepEqual(await texts(page, "#code .current"), ["0 constpush 4"]);
    assert.ok(await page.isHidden("#failed"));
    for (let count = 0; count < 70; count++) await page.keyboard.press("Enter");
    assert.deepEqual(await texts(page, "#code .current.failed"), ["4 div"]);
    assert.ok(await page.isVisible("#failed"));
    const list = await page.locator("#code").boundingBox();
    const row = await page.locator("#code .current").boundingBox();
    assert.ok(list && row && row.y + row.height <= list.y + list.height);
    await page.click("#run-start");
    assert.equal(await page.locator("#code .current").count(), 0);
  },
);

const RECURSION = "func fac(n) {\n    if (n < 2) return 1\n    return n * fac(n - 1)\n}\nfac(5)\n";

pageTest("a step shows the stack, the frames and the variables", RECURSION, async (page) => {
  await outputWhen(page);
  await page.click("#run-next");
  assert.deepEqual(await texts(page, "#stack li"), ["5"]);
  for (let count = 1; count < 18; count++) await page.keyboard.press("Enter");
  assert.deepEqual(await texts(page, "#stack li"), ["5", "4", "4", "1"]);
  assert.deepEqual(await texts(page, "#frames b"), ["fac(4)", "fac(5)", "top level"]);
  assert.deepEqual(await texts(page, "#variables .row"), ["n 4"]);
  assert.deepEqual(await texts(page, "#code .current span"), ["constpush 1"]);
  await page.keyboard.press("Enter");
  await photograph(page, "playground");
});

pageTest(
  "an endless loop is stopped, and a flood is cut",
  "print 7; while (1) {}",
  async (page) => {
    await page.locator("#output", { hasText: "7" }).waitFor();
    await page.click("#stop");
    assert.equal(await outputWhen(page, "Stopped"), "7 ");
    await enter(page, PROGRAM, 'while (1) print "flood\\n"');
    const output = (await outputWhen(page, "Failed")) ?? "";
    assert.ok(output.length < 101_000 && /budget/.test(output), output.slice(-300));
  },
);

const MARKUP = '<img src=x onerror="alert(1)"></script>&amp;%41+';

pageTest(
  "markup in a link is text",
  `print "${MARKUP.replaceAll('"', '\\"')}"\n${MARKUP}`,
  async (page) => {
    assert.ok((await outputWhen(page, "Failed"))?.startsWith(MARKUP));
    assert.equal(await page.textContent("#printed"), "");
    await page.click("#run-next");
    assert.equal(await page.textContent("#printed"), MARKUP);
    assert.equal(await page.locator("img[src=x]").count(), 0);
    await page.goto(`${site}#code=7%4;%ff%`);
    await page.locator(PROGRAM, { hasText: "7%4;%ff%" }).waitFor();
  },
);

pageTest("it fits a phone, and follows the dark setting", undefined, async (page) => {
  await outputWhen(page);
  const colour = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await colour();
  await page.setViewportSize({ width: 360, height: 700 });
  await page.emulateMedia({ colorScheme: "dark" });
  // Playwright cannot change this setting in an ordinary Firefox.
  if (!isFirefox) assert.notEqual(await colour(), light);
  assert.ok((await page.evaluate(() => document.documentElement.scrollWidth)) <= 360);
  await photograph(page, "phone");
});

test("the site without its manual is under 1 MB compressed", (context) => {
  const sizes = readdirSync("dist")
    .filter((name) => name !== "docs")
    .map((name) => gzipSync(readFileSync(join("dist", name))).length);
  const total = sizes.reduce((sum, size) => sum + size);
  context.diagnostic(`${total} bytes`);
  assert.ok(total < 1e6);
});
