// The menu of the examples and of the user's own work.

import { byId } from "./dom";
import { EXAMPLES } from "./examples";
import { isSame, type Job } from "./job";
import * as pieces from "./pieces";

export function exampleName(job: Job): string | undefined {
  return [...EXAMPLES].find(([, example]) => isSame(example, job))?.[0];
}

export class Menu {
  private readonly select = byId<HTMLSelectElement>("examples");
  private readonly work = Object.assign(document.createElement("optgroup"), { label: "Your work" });
  private listed: pieces.Piece[] = [];

  constructor(onChoose: (job: Job) => void) {
    this.select.append(...[...EXAMPLES.keys()].map((name) => new Option(name)), this.work);
    this.select.addEventListener("change", () => {
      const { value } = this.select;
      const job = EXAMPLES.get(value) ?? this.listed.find(({ key }) => key === value)?.job;
      if (job) onChoose(job);
    });
  }

  /** Lists the work again, with this job on screen. */
  update(job: Job): void {
    this.listed = pieces.list();
    this.work.hidden = !this.listed.length;
    this.work.replaceChildren(...this.listed.map((piece) => new Option(title(piece), piece.key)));
    this.select.value = exampleName(job) ?? "";
  }
}

function title({ job, shown }: pieces.Piece): string {
  const firstLine = (job.code.trim() || job.steps.trim() || job.data.trim()).split("\n", 1)[0];
  const time = new Date(shown).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
  return `${firstLine?.slice(0, 30)}${shown ? ` (${time})` : ""}`;
}
