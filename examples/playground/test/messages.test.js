// Every message leads somewhere: to a fix, a setting or a step.

import assert from "node:assert/strict";
import {
  DATA,
  enter,
  outputWhen,
  PROGRAM,
  pageTest,
  photograph,
  STEPS,
  site,
  texts,
  waitForOutput,
} from "./support.js";

pageTest("a setting that a message names cures the table", "sum(pay[])", async (page) => {
  await enter(page, DATA, 'who;pay\né😀;"$52,000"\nbo;"$48,000"');
  await page.locator(".wide", { hasText: "under Settings, set Decimal mark" }).waitFor();
  assert.match((await texts(page, "#data .cm-lintRange")).join(""), /^"?\$52,000"?$/);
  await page.click(".data summary");
  await page.selectOption("[name=decimal]", ".");
  await waitForOutput(page, "100000");
  await photograph(page, "settings");
  const link = await page.evaluate(() => location.href);
  await page.goto(`${site}#code=1`);
  await page.goto(link);
  await waitForOutput(page, "100000");
  assert.equal(await page.textContent("#changed"), ": decimal");
});

pageTest("steps group by a text column, and have their own errors", undefined, async (page) => {
  await page.selectOption("#examples", "Totals by group");
  assert.equal(await outputWhen(page), "baker\t13\ngrocer\t12\n");
  await photograph(page, "steps");
  await enter(page, STEPS, "add cost = price\nwhere qyt > 1");
  await outputWhen(page, "Failed");
  assert.deepEqual(await texts(page, "#steps .cm-lintRange"), ["qyt"]);
  await waitForOutput(page, "steps:2:7");
  await photograph(page, "fix");
  await page.click(".fix");
  assert.equal(await outputWhen(page), "3.7\n");
  await enter(page, STEPS, "\ngroup shop");
  await waitForOutput(page, "a step starts with");
  assert.deepEqual(await texts(page, "#steps .cm-lintRange"), ["group shop"]);
});

pageTest("data that cannot be read stops only a program that needs it", "6 * 7", async (page) => {
  await enter(page, DATA, 'a,b\n1,2\n3,"4\n');
  await page.locator("#warnings", { hasText: "the data was not read" }).waitFor();
  assert.equal(await outputWhen(page), "42\n");
  await enter(page, PROGRAM, "sum(a[])");
  assert.match((await outputWhen(page, "Failed")) ?? "", /^error: .*\n.*data:3/);
  assert.ok(await page.locator("#data .cm-lintRange-error").count());
});

pageTest("a fix is applied by a click or a key", 'print "é😀"; sqtr(4)\n2 ** 5', async (page) => {
  await outputWhen(page, "Failed");
  await page.locator(".fix").first().click();
  await page.locator(".fix:enabled", { hasText: "^" }).waitFor();
  await page.keyboard.press("Control+.");
  assert.equal(await outputWhen(page), "é😀2\n32\n");
});

pageTest(
  "warnings leave the answer in sight",
  `${"x = 3 > 2 > 1\n".repeat(20)}x + 42`,
  async (page) => {
    assert.equal(await outputWhen(page), "42\n");
    assert.ok((await page.locator("#warnings summary").count()) > 1);
    assert.ok(await page.locator("#output").evaluate((box) => box.clientHeight > 60));
  },
);

pageTest("a message wraps on a phone", `${"1 + ".repeat(15)}raduis`, async (page) => {
  await page.setViewportSize({ width: 360, height: 700 });
  await outputWhen(page, "Failed");
  assert.ok(await page.locator("#output").evaluate((box) => box.scrollWidth <= box.clientWidth));
  await photograph(page, "phone-error");
});

pageTest("an endless loop says so, and then names the limit", "while (1) x += 1", async (page) => {
  await page.locator("#status", { hasText: "Still running" }).waitFor({ timeout: 8000 });
  await page.locator("#output", { hasText: "2 billion steps" }).waitFor({ timeout: 240_000 });
});

pageTest("exit shows its status", "7; exit(3); 8", async (page) => {
  assert.equal(await outputWhen(page, "Exited with status 3"), "7\n");
});

pageTest("read refuses the steps and settings that it would ignore", "read(x); x", async (page) => {
  await enter(page, DATA, "5");
  await enter(page, STEPS, "sort col1");
  await waitForOutput(page, "`read` takes plain numbers");
  await enter(page, STEPS, "");
  assert.equal(await outputWhen(page), "1\n5\n");
  await page.click(".data summary");
  await page.fill("[name=missing]", "5, 6");
  await waitForOutput(page, "`read` takes plain numbers");
  await page.keyboard.press("Escape");
  await enter(page, DATA, "v\n5\n6\n7");
  await enter(page, PROGRAM, "sum(v[])");
  assert.equal(await outputWhen(page), "7\n");
  assert.ok(await page.isHidden("#settings"));
});

pageTest("a result has all its digits", "1200000.35; 12345*12345", async (page) => {
  assert.equal(await outputWhen(page), "1200000.35\n152399025\n");
});

pageTest("the key applies the one fix that it labels", "func f(x) { x*2 }\nf(4)", async (page) => {
  await outputWhen(page, "Failed");
  const labelled = page.locator(".fix", { hasText: "Ctrl+." });
  assert.match(await labelled.innerText(), /return.*make it the result/s);
  assert.ok(await labelled.isVisible());
  await photograph(page, "fixes");
  await page.keyboard.press("Control+.");
  await waitForOutput(page, /^8/);
});

pageTest("a button chooses the decimal mark", "sum(pay[])", async (page) => {
  await enter(page, DATA, 'pay\n"$1,200"\n"$1,200"');
  await page.locator(".fix:enabled", { hasText: "1,200 is 1200" }).click();
  await waitForOutput(page, /^2400/);
  assert.equal(await page.textContent("#changed"), ": decimal");
});

pageTest("a type can be stated", "year(d[0])", async (page) => {
  await enter(page, DATA, "d\n20310114");
  await page.locator(".fix:enabled", { hasText: "d=%Y%m%d" }).click();
  await waitForOutput(page, /^2031/);
});

pageTest("advice asks only for what the page can do", "", async (page) => {
  /** @type {[string, string, string, RegExp][]} */
  const cases = [
    ["sum(a[])", '[{"a": 1}]', "", /turn it into CSV first(?!,)/],
    ["sum(v[])", "k,v\na,1\nb,2\nc,4\nTotal,7", "", /take it out of the table(?!,)/],
    ["while (read(x)) x", "1 two", "", /data:1/],
    ["func f(x) return x", "a\n1", "add b = f(a)", /write the routine's formula in the step/],
    ["sum(b[])", "a:b\nx:2", "", /under Settings, set Separator/],
    ["sum(v[])", "k,v\na,1", "where v > 1\nby k", /no rows to group/],
  ];
  for (const [code, data, steps, advice] of cases) {
    await page.goto(
      `${site}#${new URLSearchParams({ steps })}&code=${encodeURIComponent(code)}&data=${encodeURIComponent(data)}`,
    );
    await page.locator(".wide pre, .wide details", { hasText: advice }).first().waitFor();
    assert.doesNotMatch((await page.textContent(".wide")) ?? "", /`sed|`jq|<stdin>|move the/);
  }
});

pageTest("the language's manual is a link away", undefined, async (page) => {
  await page.goto(site + (await page.getAttribute("header a", "href")));
  assert.equal(await page.textContent("h1"), "The language");
  assert.ok((await page.locator('#statements, a[href="tables.html#cells-as-text"]').count()) > 1);
});
