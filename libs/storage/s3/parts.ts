import type { Content } from '../object-store.ts';

/** S3 wants at least 5 MiB in every part but the last, and some stores want them all the same size. */
export const PART_BYTES = 8 * 1024 * 1024;
/** S3 takes 10,000 parts. Past this many, 39 GiB in, they are sixteen times the size, which reaches 660 GiB. */
const SMALL_PARTS = 5000;

export interface Part {
  readonly bytes: Buffer;
  readonly last: boolean;
}

/** Cuts content into parts, holding one at a time. There is always at least one. */
export async function* partsOf(content: Content): AsyncGenerator<Part, void> {
  let held: Uint8Array[] = [];
  let length = 0;
  let count = 0;
  for await (const chunk of ArrayBuffer.isView(content) ? [content] : content) {
    for (let rest = chunk; rest.length > 0;) {
      const size = count < SMALL_PARTS ? PART_BYTES : 16 * PART_BYTES;
      if (length === size) {
        yield { bytes: Buffer.concat(held), last: false };
        [held, length] = [[], 0];
        count++;
        continue;
      }
      const taken = rest.subarray(0, size - length);
      held.push(taken);
      length += taken.length;
      rest = rest.subarray(taken.length);
    }
  }
  yield { bytes: Buffer.concat(held), last: true };
}
