import { hash } from 'node:crypto';

/** The same label gives the same choices, on any machine. */
export class Random {
  #block = Buffer.alloc(0);
  #used = 0;
  #blocks = 0;

  constructor(private readonly label: string) {}

  /** From 0 up to, and without, `bound`. */
  below(bound: number): number {
    if (this.#used === this.#block.length) {
      this.#block = hash('sha512', `${this.label} ${this.#blocks++}`, 'buffer');
      this.#used = 0;
    }
    this.#used += 4;
    return Math.floor((this.#block.readUInt32BE(this.#used - 4) / 2 ** 32) * bound);
  }

  oneIn(times: number): boolean {
    return this.below(times) === 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    const item = items[this.below(items.length)];
    if (item === undefined) throw new Error('There is nothing to pick from');
    return item;
  }

  /** From 1 to `most`, with each order of magnitude as likely as the next. */
  size(most: number): number {
    return Math.ceil(Math.max(most, 1) ** (this.below(1000) / 1000));
  }

  some<Item>(least: number, most: number, make: (at: number) => Item): Item[] {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, at) => make(at));
  }
}
