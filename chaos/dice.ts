import { hash } from 'node:crypto';
import { seededPicker } from '../bench/harness/statistics.ts';

/** Seeded choices. Each actor has its own, so what one chooses does not depend on how far the others have got. */
export class Dice {
  /** A whole number from 0 up to, and not including, `bound`. */
  readonly below: (bound: number) => number;

  constructor(seed: number, actor: string) {
    this.below = seededPicker(1 + (hash('sha256', `${seed} ${actor}`, 'buffer').readUInt32BE() >>> 2));
  }

  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  oneOf<Item>(items: readonly Item[]): Item {
    const item = items[this.below(items.length)];
    if (item === undefined) throw new Error('There is nothing to choose from');
    return item;
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    const left = [...items];
    return items.flatMap(() => left.splice(this.below(left.length), 1));
  }
}
