import birthdays from "../../birthdays.hoc";
import fit from "../../fit.hoc";
import growth from "../../growth.hoc";
import loan from "../../loan.hoc";
import yieldOfFlows from "../../yield.hoc";
import type { Job } from "./messages";

const job = (code: string, data = ""): Job => ({ code, data });

/** A page has no command line. */
const withArguments = (script: string, numbers: string): Job =>
  job(script.replace(/^#!.*/, `ARGS[] = [${numbers}]`));

export const FIRST: Job = job(`# Point at anything, or step through the views.
n = 1
while (n < 100) {
    n *= 3
}
n + 0.5
`);

export const EXAMPLES: ReadonlyMap<string, Job> = new Map([
  ["A loop", FIRST],
  ["Precedence", job("1 + 2 * 3 ^ 2\n-2 ^ 2\n")],
  [
    "Recursion",
    job("func fac(n) {\n    if (n < 2) return 1 else return n * fac(n - 1)\n}\nfac(5)\n"),
  ],
  ["A mistake", job("func area(radius) return PI * raduis^2\narea(2)\n")],
  [
    "A table",
    job("sum(qty[])\nmean(price[])\n", "Item,Price ($),Qty\nnut,0.25,40\nbolt,1.50,12\n"),
  ],
  ["A loan", withArguments(loan, "20000, 6, 3")],
  ["A rate of return", withArguments(yieldOfFlows, "-1000, 300, 400, 500")],
  ["A line through data", job(fit, "1 2.1\n2 3.9\n3 6.2\n4 7.8\n")],
  ["A differential equation", job(growth)],
  ["Shared birthdays", job(birthdays)],
]);
