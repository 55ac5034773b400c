import birthdays from "../../birthdays.hoc";
import fit from "../../fit.hoc";
import growth from "../../growth.hoc";
import loan from "../../loan.hoc";
import yieldOfFlows from "../../yield.hoc";
import { EMPTY, type Job } from "./job";

const job = (code: string, data = "", steps = ""): Job => ({ ...EMPTY, code, data, steps });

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
  [
    "Totals by group",
    job(
      "sum(cost[])\n",
      "Shop,Price,Qty\nbaker,2.50,4\ngrocer,1.20,10\nbaker,3.00,1\ngrocer,8.00,0\n",
      "where qty > 0\nadd cost = price * qty\nby shop",
    ),
  ],
  ["A loan", withArguments(loan, "20000, 6, 3")],
  ["A rate of return", withArguments(yieldOfFlows, "-1000, 300, 400, 500")],
  ["A line through data", job(fit, "1 2.1\n2 3.9\n3 6.2\n4 7.8\n")],
  ["A differential equation", job(growth)],
  ["Shared birthdays", job(birthdays)],
]);
