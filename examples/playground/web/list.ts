import { byId, reveal } from "./dom";

/** Rows that can be pointed at, and chosen by a click or the arrow keys. */
export class List {
  private readonly box: HTMLElement;
  private rows: HTMLElement[] = [];
  private chosen = -1;

  constructor(id: string, onPoint: (row: number) => void, onChoose = onPoint) {
    this.box = byId(id);
    const rowOf = ({ target }: Event): number =>
      this.rows.indexOf((target as Element).closest("[role=option]") as HTMLElement);
    const choose = (row: number): void => {
      if (!this.rows[row]) return;
      onChoose(row);
      this.select(row);
    };
    // Unlike mouseover, this does not fire when rows scroll under a pointer that is at rest.
    this.box.addEventListener("mousemove", (event) => {
      if (rowOf(event) >= 0) onPoint(rowOf(event));
    });
    this.box.addEventListener("click", (event) => choose(rowOf(event)));
    this.box.addEventListener("keydown", (event) => {
      const [next, previous] = [this.start + 1, Math.max(this.start - 1, 0)];
      const row = {
        ArrowDown: next,
        ArrowRight: next,
        ArrowUp: previous,
        ArrowLeft: previous,
        Home: 0,
        End: this.rows.length - 1,
      }[event.key];
      if (row === undefined) return;
      event.preventDefault();
      choose(row);
    });
  }

  /** Where the arrow keys start from: the lit row, if there is one. */
  private get start(): number {
    const has = (name: string) => (row?: HTMLElement) => row?.classList.contains(name);
    const exact = this.rows.findIndex(has("exact"));
    if (exact >= 0) return exact;
    const lit = this.rows.findIndex(has("lit"));
    return lit < 0 || has("lit")(this.rows[this.chosen]) ? this.chosen : lit;
  }

  fill(rows: HTMLElement[]): void {
    rows.forEach((row, index) => {
      row.id = `${this.box.id}-${index}`;
      row.role = "option";
    });
    this.rows = rows;
    this.chosen = -1;
    this.box.removeAttribute("aria-activedescendant");
    this.box.replaceChildren(...rows);
  }

  select(index: number): void {
    this.rows[this.chosen]?.removeAttribute("aria-selected");
    this.chosen = index;
    const row = this.rows[index];
    if (!row) return;
    row.ariaSelected = "true";
    this.box.setAttribute("aria-activedescendant", row.id);
    reveal(this.box, row);
  }

  /** Gives some rows a class, and takes it from the rest. */
  mark(name: string, holds: (row: number) => boolean): void {
    for (const [index, row] of this.rows.entries()) row.classList.toggle(name, holds(index));
  }

  get isPointedAt(): boolean {
    return this.box.matches(":hover");
  }

  /** Scrolls to the first row with that class. */
  reveal(name: string): void {
    const first = this.box.querySelector<HTMLElement>(`.${name}`);
    if (first) reveal(this.box, first);
  }
}
