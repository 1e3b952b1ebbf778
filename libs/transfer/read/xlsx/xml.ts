import { enforce, Problem } from '#problem';
import { unreadable } from '../../bytes.ts';
import { ROW_LENGTH, XML_DEPTH } from '../../limits.ts';
import type { ZipEntry } from '../../zip.ts';

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Element names come without their prefix. */
export interface Listener {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** Tells the listener of a part's XML, and pauses after each chunk. Entities of its own are never expanded. */
export async function* scanXml(part: ZipEntry, listener: Listener): AsyncGenerator<void> {
  const { SaxesParser } = await import('saxes');
  const parser = new SaxesParser({ position: false, xmlns: false });
  const decoder = new TextDecoder('utf-8', { fatal: true });
  // The parser holds a tag or a text until it ends.
  let [depth, held] = [0, 0];
  parser.on('opentag', ({ name, attributes }) => {
    enforce(XML_DEPTH, ++depth);
    held = 0;
    listener.open?.(localName(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    listener.close?.(localName(name));
  });
  for (const event of ['text', 'cdata'] as const) parser.on(event, (text) => listener.text?.(text));

  try {
    for await (const chunk of part.read()) {
      enforce(ROW_LENGTH, (held += chunk.length));
      parser.write(decoder.decode(chunk, { stream: true }));
      yield;
    }
    parser.close();
  } catch (error) {
    throw error instanceof Problem ? error : unreadable('The workbook is damaged: a part of it is not valid XML.');
  }
}

export async function readXml(part: ZipEntry | undefined, listener: Listener): Promise<void> {
  if (!part) return;
  const scan = scanXml(part, listener);
  while (!(await scan.next()).done);
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** Gathers the text of a string item: its runs, without the phonetic guides. */
export class RichText {
  #text = '';
  #isInText = false;
  #isInGuide = false;

  open(name: string): void {
    if (name === 'rPh') this.#isInGuide = true;
    this.#isInText = name === 't' && !this.#isInGuide;
  }

  add(text: string): void {
    if (this.#isInText) enforce(ROW_LENGTH, (this.#text += text).length);
  }

  close(name: string): void {
    if (name === 'rPh') this.#isInGuide = false;
    this.#isInText = false;
  }

  take(): string {
    const text = unescaped(this.#text);
    this.#text = '';
    return text;
  }
}

/** A workbook writes a character that XML cannot hold as `_x0001_`. */
export function unescaped(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replaceAll(/_x([\dA-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}
