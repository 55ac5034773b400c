// Runs the program whenever it or its data changes, and shows what comes back.

import { byId, element } from "./dom";
import { Editor } from "./editor";
import { EXAMPLES, FIRST } from "./examples";
import { fragmentOf, jobIn } from "./link";
import type { Job, Problem } from "./messages";
import { Recording } from "./recording";
import { Runner } from "./runner";
import { Views } from "./views";

const MILLISECONDS_AFTER_EDIT = 200;

const data = byId<HTMLTextAreaElement>("data");
const menu = byId<HTMLSelectElement>("examples");
const stop = byId<HTMLButtonElement>("stop");
const output = byId("output");
const runner = new Runner();
const editor: Editor = new Editor(byId("editor"), runSoon, (at) => views.pointAt(at));
const views = new Views(editor);
let timer = 0;

function showStatus(text: string, isRunning = false): void {
  byId("status").textContent = text;
  stop.disabled = !isRunning;
}

/** The last run's spans no longer fit the text, so it ends at once. */
function runSoon(): void {
  runner.stop();
  showStatus("Editing…");
  clearTimeout(timer);
  timer = window.setTimeout(() => {
    menu.value = "";
    history.replaceState(null, "", fragmentOf(run()));
  }, MILLISECONDS_AFTER_EDIT);
}

function run(): Job {
  clearTimeout(timer);
  const job = { code: editor.text, data: data.value };
  const recording = new Recording(job.code);
  const problems: Problem[] = [];
  let printed = new Text();
  output.replaceChildren(printed);
  editor.underline([]);
  showStatus("Running…", true);
  runner.run(job, (message) => {
    if ("colours" in message) {
      editor.colour(message.colours);
    } else if ("viewed" in message) {
      byId("cut").textContent = message.viewed;
      views.show(recording);
    } else if ("output" in message) {
      // Short nodes keep a flood from taking quadratic time.
      if (printed.length > 1000) printed = output.appendChild(new Text());
      printed.appendData(message.output);
    } else if ("problem" in message) {
      problems.push(message.problem);
      editor.underline(problems);
      printed = new Text();
      output.append(element("div", message.problem.severity, message.problem.report), printed);
      output.scrollTop =
        problems.length === 1
          ? (output.lastElementChild as HTMLElement).offsetTop
          : output.scrollTop;
    } else if ("ended" in message) {
      showStatus(message.ended);
    } else {
      recording.take(message);
    }
  });
  return job;
}

function open(job: Job): Job {
  editor.text = job.code;
  data.value = job.data;
  return run();
}

menu.append(...[...EXAMPLES.keys()].map((name) => new Option(name)));
menu.addEventListener("change", () => {
  const example = EXAMPLES.get(menu.value);
  if (!example) return;
  // The browser's Back button then brings back the program and its data.
  history.replaceState(null, "", fragmentOf({ code: editor.text, data: data.value }));
  history.pushState(null, "", fragmentOf(open(example)));
});
data.addEventListener("input", runSoon);
byId("run").addEventListener("click", run);
stop.addEventListener("click", () => {
  runner.stop();
  showStatus("Stopped");
  byId("run").focus();
});
byId("share").addEventListener("click", async () => {
  history.replaceState(null, "", fragmentOf({ code: editor.text, data: data.value }));
  try {
    await navigator.clipboard.writeText(location.href);
    showStatus("The link is copied", !stop.disabled);
  } catch {
    showStatus("The link is in the address bar", !stop.disabled);
  }
});
addEventListener("hashchange", () => open(jobIn(location.hash) ?? FIRST));
open(jobIn(location.hash) ?? FIRST);
