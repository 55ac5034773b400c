import { byId } from "./dom";

/** A slider and three buttons, which count the steps that have been taken. */
export class Stepper {
  private readonly slider: HTMLInputElement;
  private readonly label: HTMLElement;

  constructor(
    name: string,
    private readonly onMove: (count: number) => void,
  ) {
    this.slider = byId(`${name}-slider`);
    this.label = byId(`${name}-count`);
    this.slider.addEventListener("input", () => this.moveTo(this.count));
    byId(`${name}-back`).addEventListener("click", () => this.moveTo(this.count - 1));
    byId(`${name}-next`).addEventListener("click", () => this.moveTo(this.count + 1));
    byId(`${name}-start`).addEventListener("click", () => this.moveTo(0));
  }

  get count(): number {
    return this.slider.valueAsNumber;
  }

  reset(total: number, count: number): void {
    this.slider.max = String(total);
    this.moveTo(count);
  }

  moveTo(count: number): void {
    this.slider.valueAsNumber = count;
    this.label.textContent = `${this.count} of ${this.slider.max}`;
    this.onMove(this.count);
  }
}
