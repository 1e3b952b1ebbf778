import { enforce } from '#problem';
import { SHARED_STRINGS } from '../../limits.ts';
import type { ZipEntry } from '../../zip.ts';
import { readXml, RichText } from './xml.ts';

/** The texts that cells refer to by number. They are packed end to end, since a million strings would take twice the room. */
export class SharedStrings {
  #bytes = Buffer.alloc(4096);
  /** Where each text starts, and then where the last ends. */
  readonly #starts = [0];

  static async of(part: ZipEntry | undefined): Promise<SharedStrings> {
    const strings = new SharedStrings();
    const item = new RichText();
    await readXml(part, {
      open: (name) => item.open(name),
      text: (text) => item.add(text),
      close: (name) => (name === 'si' ? strings.#add(item.take()) : item.close(name)),
    });
    return strings;
  }

  at(index: number): string | undefined {
    const [start, end] = [this.#starts[index], this.#starts[index + 1]];
    return start === undefined || end === undefined ? undefined : this.#bytes.toString('utf8', start, end);
  }

  #add(text: string): void {
    const start = this.#starts.at(-1) ?? 0;
    const end = start + Buffer.byteLength(text);
    enforce(SHARED_STRINGS, end + 8 * this.#starts.length, 'Save the sheet as CSV.');
    if (end > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], Math.min(end * 2, SHARED_STRINGS.max));
    this.#bytes.write(text, start);
    this.#starts.push(end);
  }
}
