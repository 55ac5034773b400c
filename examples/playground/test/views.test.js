// The views light, mark and show only what belongs to the thing that is pointed at.

import assert from "node:assert/strict";
import { enter, outputWhen, PROGRAM, pageTest, photograph, texts } from "./support.js";

/** @type {(page: import("playwright-core").Page, code: string, status?: string) => Promise<void>} */
async function load(page, code, status) {
  await enter(page, PROGRAM, code);
  await outputWhen(page, status);
}

pageTest("each error marks a move, and its token leads there", "", async (page) => {
  await load(page, "while (1) {\nx = 1", "Failed");
  assert.match((await texts(page, "#moves .error")).join(), /^error at \(end\)/);
  assert.ok(!(await texts(page, "#moves b")).includes("accept"));
  await load(page, "1 = 2", "Failed");
  assert.match((await texts(page, "#moves .error")).join(), /Target.*cannot assign/);
  await load(page, "return", "Failed");
  assert.match((await texts(page, "#moves .error")).join(), /"return".*outside/);
  await load(page, "1 + * 2\n3 + ) 4", "Failed");
  await page.locator("#tokens .error").last().click();
  assert.match((await texts(page, "#moves .lit")).join(), /^error at "\)"/);
  assert.equal(await page.textContent("#parse-token"), '")"');
});

pageTest("a jump that waits is not patched", "a = b = 0\nwhile (a and b) a = 0", async (page) => {
  await outputWhen(page);
  await page.click("#parse-start");
  let patches = 0;
  for (let count = await page.locator("#moves .row").count(); count > 0; count--) {
    await page.locator("#parse-next").dispatchEvent("click");
    assert.equal(await page.locator("#code .patched.waiting").count(), 0);
    patches += await page.locator("#code .patched").count();
  }
  assert.ok(patches > 0);
});

pageTest(
  "a token lights no unrelated instruction",
  "proc p(n) print n\nif (1) p(2)",
  async (page) => {
    await outputWhen(page);
    /** @type {[string, string[]][]} */
    const cases = [
      ["Print", []],
      ["Name n", []],
      ["If", ["jumpzero"]],
    ];
    for (const [token, expected] of cases) {
      const row = (await texts(page, "#tokens .row")).findIndex((text) => text.startsWith(token));
      await page.locator("#tokens .row").nth(row).hover();
      const lit = await texts(page, "#code .lit span");
      assert.deepEqual(
        lit.map((text) => text.split(" ")[0]),
        expected,
        token,
      );
    }
  },
);

pageTest("the stack stays with the selected move", "1 + 2 * 3", async (page) => {
  await outputWhen(page);
  await page.locator("#moves .row", { hasText: /shift"\*"/ }).click();
  assert.match((await texts(page, "#grammar .lit")).join(), /Inst::Mul.*Inst::Add/);
  await page.locator("#moves .row").nth(1).hover();
  assert.equal(await page.textContent("#parse-stack"), 'Expr "+" Expr');
  await page.locator("#moves .row", { hasText: /shift"\+"/ }).click();
  assert.deepEqual(await texts(page, "#grammar .lit"), []);
});

pageTest("a long stack and the sliders fit a small screen", "", async (page) => {
  await page.setViewportSize({ width: 1024, height: 768 });
  await load(page, "for (i = 0; i < 1; i++) while (i) for (;;) { x = 1 + * 2 }", "Failed");
  const [section, next] = [page.locator(".moves"), page.locator("#parse-token")];
  const [outer, inner] = [await section.boundingBox(), await next.boundingBox()];
  assert.ok(outer && inner && inner.y + inner.height <= outer.y + outer.height + 1);
  for (const slider of ["#parse-slider", "#run-slider"]) {
    assert.ok(((await page.locator(slider).boundingBox())?.width ?? 0) >= 100);
  }
  await photograph(page, "small");
});

pageTest("a call is shown with its frame, and a built-in is one step", "", async (page) => {
  await load(page, "func f(n) return n\nf(7)");
  for (const [instruction, frames] of [
    ["constpush", "top level"],
    ["call", "f(7),top level"],
    ["", "f(7),top level"],
    ["funcret", "top level"],
  ]) {
    await page.click("#run-next");
    assert.ok((await texts(page, "#code .current span")).join().startsWith(instruction ?? ""));
    assert.equal((await texts(page, "#frames b")).join(), frames);
  }
  await load(page, "x[] = [1, 2]; y[] = [3, 5]; polyfit(x[], y[], 1, c[])");
  assert.ok(Number(await page.getAttribute("#run-slider", "max")) < 30);
  await page.locator("#run-slider").press("End");
  const names = await texts(page, "#variables b");
  assert.deepEqual(names.filter((name) => name !== "_").sort(), ["c[]", "x[]", "y[]"]);
});

pageTest(
  "a click lights the token under it, and the arrows go on from there",
  "1+2*3",
  async (page) => {
    await outputWhen(page);
    const two = await page.locator("#editor .Number").nth(1).boundingBox();
    assert.ok(two);
    for (const share of [0.1, 0.9]) {
      await page.mouse.click(two.x + two.width * share, two.y + two.height / 2);
      assert.deepEqual(await texts(page, "#tokens .exact span"), ["2"]);
    }
    await page.locator("#tokens").press("ArrowDown");
    assert.deepEqual(await texts(page, "#tokens .exact span"), ["*"]);
  },
);
