import { enforce } from '#problem';
import { unreadable } from '../bytes.ts';
import { ROW_LENGTH } from '../limits.ts';

/** The text of one record, not parsed yet. */
export interface RecordText {
  readonly number: number;
  readonly text: string;
}

/** One record to a line, so a bad one spoils no other. */
export async function* recordsByLine(pieces: AsyncIterable<string>): AsyncGenerator<RecordText[]> {
  let [rest, number, endedInCr] = ['', 0, false];
  const numbered = (lines: readonly string[]): RecordText[] =>
    lines.map((text) => ({ number: ++number, text })).filter(({ text }) => text.trim() !== '');
  for await (const piece of pieces) {
    const [first = '', ...others] = (endedInCr ? piece.replace(/^\n/, '') : piece).split(/\r\n?|\n/);
    const lines = [rest + first, ...others];
    enforce(ROW_LENGTH, rest.length + first.length);
    rest = lines.pop() ?? '';
    endedInCr = piece.endsWith('\r');
    yield numbered(lines);
  }
  yield numbered([rest]);
}

/** The objects of one array, or objects one after another, cut out by their braces. */
export async function* recordsByBraces(pieces: AsyncIterable<string>): AsyncGenerator<RecordText[]> {
  const scanner = new BraceScanner();
  for await (const piece of pieces) yield scanner.push(piece);
  scanner.finish();
}

class BraceScanner {
  #array: 'none' | 'open' | 'closed' = 'none';
  #count = 0;
  #depth = 0;
  #isInString = false;
  #isEscaped = false;
  #unfinished = '';

  push(piece: string): RecordText[] {
    const records: RecordText[] = [];
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      const character = piece.charAt(at);
      if (this.#depth === 0) {
        this.#between(character);
        start = at;
      } else if (this.#isInString) {
        this.#isInString = this.#isEscaped || character !== '"';
        this.#isEscaped = !this.#isEscaped && character === '\\';
      } else if (character === '"') {
        this.#isInString = true;
      } else if (character === '{') {
        this.#depth++;
      } else if (character === '}' && --this.#depth === 0) {
        enforce(ROW_LENGTH, this.#unfinished.length + at + 1 - start);
        records.push({ number: ++this.#count, text: this.#unfinished + piece.slice(start, at + 1) });
        this.#unfinished = '';
      }
    }
    if (this.#depth > 0) enforce(ROW_LENGTH, (this.#unfinished += piece.slice(start)).length);
    return records;
  }

  finish(): void {
    if (this.#depth > 0 || this.#array === 'open') {
      throw unreadable('The JSON ends too early. The file may be cut short.', this.#count + 1);
    }
  }

  #between(character: string): void {
    if (' \t\r\n,'.includes(character)) return;
    if (this.#array === 'closed') throw unreadable('There is more text after the end of the JSON array.');
    if (character === '{') this.#depth = 1;
    else if (character === '[' && this.#array === 'none' && this.#count === 0) this.#array = 'open';
    else if (character === ']' && this.#array === 'open') this.#array = 'closed';
    else
      throw unreadable(
        'Expected a JSON object. The file must hold an array of them, or one to a line.',
        this.#count + 1,
      );
  }
}
