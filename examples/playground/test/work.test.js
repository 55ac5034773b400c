// The page keeps its user's place and work.

import assert from "node:assert/strict";
import {
  DATA,
  enter,
  outputWhen,
  PROGRAM,
  pageTest,
  site,
  texts,
  waitForOutput,
} from "./support.js";

/** @type {(page: import("playwright-core").Page) => Promise<number>} */
const scrolled = (page) => page.locator("#editor .cm-scroller").evaluate((box) => box.scrollTop);

pageTest("a run leaves the editor where it is", `${"x = 1\n".repeat(60)}x`, async (page) => {
  await outputWhen(page);
  assert.equal(await scrolled(page), 0);
  await page.locator("#editor .cm-scroller").evaluate((box) => box.scrollTo(0, 500));
  await page.selectOption("#examples", "A loan");
  await outputWhen(page);
  assert.equal(await scrolled(page), 0);
  await page.focus(PROGRAM);
  await page.keyboard.type("7; ");
  assert.match((await outputWhen(page)) ?? "", /^7\n/);
  assert.equal(await scrolled(page), 0);
});

pageTest("undo stops at a link, and takes back all of an example", "sum(a[])", async (page) => {
  await page.focus(PROGRAM);
  await page.keyboard.press("Control+z");
  assert.deepEqual(await texts(page, PROGRAM), ["sum(a[])"]);
  await enter(page, DATA, "a\n20\n22");
  await waitForOutput(page, "42");
  await page.selectOption("#examples", "Totals by group");
  await waitForOutput(page, "grocer");
  await page.focus(PROGRAM);
  await page.keyboard.press("Control+z");
  assert.equal(await outputWhen(page), "42\n");
});

pageTest("work outlasts a reload at once, an example and a link", "", async (page) => {
  await outputWhen(page);
  await page.focus(PROGRAM);
  await page.keyboard.type("6 * 7");
  await page.reload();
  assert.equal(await outputWhen(page), "42\n");
  await page.selectOption("#examples", "Recursion");
  await page.goto(`${site}#code=1%2B1`);
  await waitForOutput(page, /^\s*2\s*$/);
  await page.goto(site);
  assert.equal(await outputWhen(page), "42\n");
});

pageTest("data that is too long for a link is kept, and said to be", "sum(a[])", async (page) => {
  await enter(page, DATA, `a,b\n${"1,some words of text\n".repeat(95_000)}`);
  await waitForOutput(page, "95000");
  await page.click("#share");
  await page.locator("#notice", { hasText: "too long for a link" }).waitFor();
  await page.reload();
  await waitForOutput(page, "95000");
  await page.selectOption("#examples", "Recursion");
  await waitForOutput(page, "120");
  await page.evaluate(() => history.back());
  await waitForOutput(page, "95000");
});

pageTest("a link in the first format opens, and a new one ends safely", undefined, async (page) => {
  await page.goto(`${site}#code=sum(a%5B%5D)*(1&&1)&data=a%0A3%0A4`);
  await waitForOutput(page, /^\s*7\s*$/);
  await enter(page, DATA, "");
  await enter(page, PROGRAM, "sqrt(81)");
  await waitForOutput(page, /^\s*9\s*$/);
  assert.equal(await page.evaluate(() => location.hash), "#code=sqrt%2881%29");
});

pageTest("the menu follows Back", undefined, async (page) => {
  await page.selectOption("#examples", "Recursion");
  await page.selectOption("#examples", "Precedence");
  await page.evaluate(() => history.back());
  await waitForOutput(page, "120");
  assert.equal(await page.inputValue("#examples"), "Recursion");
});

pageTest("Tab indents, and after Escape it leaves the editor", "1", async (page) => {
  await page.focus(PROGRAM);
  await page.keyboard.press("Tab");
  assert.equal(await page.textContent(PROGRAM), "    1");
  await page.keyboard.press("Escape");
  await page.keyboard.press("Tab");
  assert.equal(await page.locator("#editor :focus").count(), 0);
});

pageTest("undoing an example loses no data, and no stored work", "", async (page) => {
  await enter(page, PROGRAM, "6 * 7");
  await waitForOutput(page, "42");
  await page.selectOption("#examples", "Recursion");
  await page.selectOption("#examples", "A table");
  await page.focus(PROGRAM);
  await page.keyboard.press("Control+z");
  await waitForOutput(page, "120");
  await page.goto(site);
  await waitForOutput(page, "42");

  await page.selectOption("#examples", "A table");
  await enter(page, DATA, "qty,price\n777,1");
  await page.focus(PROGRAM);
  await page.keyboard.press("Control+z");
  await waitForOutput(page, "42");
  await page.keyboard.press("Control+y");
  await waitForOutput(page, "777");
});

const LONG = "func twice(x) return 2 * x\ntwice(21)";

/** @type {(page: import("playwright-core").Page) => Promise<string[]>} */
async function listedWork(page) {
  const titles = await page.locator("#examples optgroup option").allTextContents();
  return titles.map((title) => title.replace(/ \([^(]*:.*\)$/, ""));
}

pageTest("an edited example is a new piece, and the last on screen opens", "", async (page) => {
  await enter(page, PROGRAM, LONG);
  await waitForOutput(page, "42");
  await page.selectOption("#examples", "A mistake");
  await page.locator(".fix:enabled").first().click();
  await waitForOutput(page, "12.566");
  await page.evaluate(() => history.back());
  await waitForOutput(page, /^42/);
  await page.goto(site);
  assert.equal(await outputWhen(page), "42\n");
  assert.deepEqual(await listedWork(page), [
    "func twice(x) return 2 * x",
    "func area(radius) return PI * ",
  ]);
  await page.selectOption("#examples", {
    index: (await page.locator("#examples option").count()) - 1,
  });
  await waitForOutput(page, "12.566");
});

pageTest("Back from an edited link returns to one's own work", "", async (page) => {
  await enter(page, PROGRAM, LONG);
  await waitForOutput(page, "42");
  await page.goto(site);
  await waitForOutput(page, "42");
  await page.evaluate(() => location.assign("#code=1%2B1"));
  await waitForOutput(page, /^2/);
  await enter(page, PROGRAM, "1+2");
  await waitForOutput(page, /^3/);
  await page.evaluate(() => history.back());
  await waitForOutput(page, "42");
});

pageTest("a second tab loses nothing, and small edits stay in one piece", "", async (page) => {
  await enter(page, PROGRAM, LONG);
  await waitForOutput(page, "42");
  await enter(page, PROGRAM, `${LONG} + 1`);
  await waitForOutput(page, "43");
  assert.equal((await listedWork(page)).length, 1);
  const [sum, rival] = [await page.context().newPage(), await page.context().newPage()];
  for (const tab of [sum, rival]) {
    await tab.goto(site);
    await waitForOutput(tab, "43");
  }
  await enter(sum, PROGRAM, "5 + 5");
  await waitForOutput(sum, "10");
  await enter(page, PROGRAM, `${LONG} + 2`);
  await waitForOutput(page, "44");
  await enter(rival, PROGRAM, `${LONG} + 3`);
  await waitForOutput(rival, "45");
  assert.equal((await listedWork(rival)).length, 3);
});

pageTest("work in the first format opens, and the last 20 pieces are kept", "1", async (page) => {
  await page.evaluate(() => {
    const work = { code: "sum(a[])", data: "a\n1,5\n2,5", decimal: ",", hash: "#code=x" };
    localStorage.setItem("hoc-playground", JSON.stringify(work));
  });
  await page.goto(site);
  assert.equal(await outputWhen(page), "4\n");
  for (let number = 101; number <= 121; number++) {
    await page.selectOption("#examples", "Precedence");
    await enter(page, PROGRAM, String(number));
    await waitForOutput(page, String(number));
  }
  const listed = await listedWork(page);
  assert.deepEqual([listed.length, listed[0], listed.at(-1)], [20, "121", "102"]);
});

pageTest("the warning that work cannot be kept survives a reload", "", async (page) => {
  await page.evaluate(() => {
    for (let size = 1 << 22; size >= 1; size >>= 1) {
      try {
        for (;;) localStorage.setItem(`${localStorage.length}`, "x".repeat(size));
      } catch {}
    }
  });
  await enter(page, PROGRAM, LONG);
  await page.locator("#notice", { hasText: "cannot keep" }).waitFor();
  await page.reload();
  await waitForOutput(page, "42");
  assert.match((await page.textContent("#notice")) ?? "", /cannot keep/);
});

pageTest("a history that refuses changes stops no run and no save", "", async (page) => {
  await page.evaluate(() => {
    history.replaceState = history.pushState = () => {
      throw new DOMException("too often", "SecurityError");
    };
  });
  await page.selectOption("#examples", "Recursion");
  await waitForOutput(page, "120");
  await enter(page, PROGRAM, LONG);
  await waitForOutput(page, "42");
  await page.goto(site);
  await waitForOutput(page, "42");
});
