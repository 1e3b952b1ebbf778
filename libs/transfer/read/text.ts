import { sliceOf, unreadable, type Bytes } from '../bytes.ts';

/** A file of text, in whichever encoding it was saved. */
export interface Text {
  readonly notes: readonly string[];
  /** Without a byte-order mark. */
  read(): AsyncIterable<string>;
}

/**
 * Over bytes read as Latin-1: what Western text does not hold, but other code pages and UTF-8 look like when they are
 * taken for Windows-1252.
 */
const NOT_WESTERN = new RegExp(
  [
    /[\x81\x8D\x8F\x90\x9D]/, // unassigned
    /[\xC2-\xC5][\x80-\x90\x95\x98-\x9F\xA1-\xBA\xBC-\xBF]|\xC3\xA0|\xE2[\x80-\x84][\x80-\xBF]/, // UTF-8
    /[\x80-\x9F\xA1-\xFF]{4}/, // whole words: Cyrillic, Greek, Chinese
    /[a-z][\x83\x86-\x8A\x8C\x8E\x9F]|[A-Za-z][\xA3\xA5\xAF\xB3\xB9\xBE\xBF][a-z]/, // Mac Roman, Central European
  ]
    .map(({ source }) => source)
    .join('|'),
);

export async function openText(bytes: Bytes, asked: string | undefined): Promise<Text> {
  const marked = markedEncoding(await sliceOf(bytes, 0, 64));
  const encoding = marked ?? asked ?? ((await isUtf8(bytes)) ? 'utf-8' : await legacyEncoding(bytes));
  const isAssumed = encoding === 'windows-1252' && asked === undefined;
  return {
    notes: isAssumed ? ['The file is not UTF-8, and was read as Windows-1252.'] : [],
    read: () => decoded(bytes, encoding),
  };
}

/** UTF-16 shows without a mark too: a header is mostly ASCII, so every other byte is zero. */
function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('latin1');
  if (/^(\xFF\xFE\0\0|\0\0\xFE\xFF)/.test(start)) throw unreadable('The file is UTF-32. Save it as UTF-8.');
  if (start.startsWith('\xEF\xBB\xBF')) return 'utf-8';
  if (/^(\xFF\xFE|[^\0]\0[^\0]\0)/.test(start)) return 'utf-16le';
  return /^(\xFE\xFF|\0[^\0]\0[^\0])/.test(start) ? 'utf-16be' : undefined;
}

async function isUtf8(bytes: Bytes): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  for await (const chunk of bytes.read()) if (decode(decoder, chunk) === undefined) return false;
  return decode(decoder, undefined) !== undefined;
}

async function legacyEncoding(bytes: Bytes): Promise<string> {
  let line = 1;
  for await (const chunk of bytes.read()) {
    const text = chunk.toString('latin1');
    const odd = text.search(NOT_WESTERN);
    line += (odd < 0 ? text : text.slice(0, odd)).split('\n').length - 1;
    if (odd < 0) continue;
    throw unreadable(
      `The file is not valid UTF-8, and line ${line} does not look like Windows-1252 either. ` +
        'Save it as UTF-8, or name its encoding, as in encoding=windows-1251.',
    );
  }
  return 'windows-1252';
}

async function* decoded(bytes: Bytes, encoding: string): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const checked = (chunk: Buffer | undefined): string => {
    const text = decode(decoder, chunk);
    if (text === undefined) throw unreadable(`The file is not valid ${encoding}. Save it again as UTF-8.`);
    return text;
  };
  for await (const chunk of bytes.read()) yield checked(chunk);
  yield checked(undefined);
}

/** Undefined for bytes that the encoding does not have. No chunk means the end. */
function decode(decoder: InstanceType<typeof TextDecoder>, chunk: Buffer | undefined): string | undefined {
  try {
    return decoder.decode(chunk, { stream: chunk !== undefined });
  } catch {
    return undefined;
  }
}

/** The start of the text, and whether that is all of it. */
export async function startOf(text: Text, characters: number): Promise<{ start: string; isWhole: boolean }> {
  let start = '';
  for await (const piece of text.read()) {
    start += piece;
    if (start.length >= characters) return { start, isWhole: false };
  }
  return { start, isWhole: true };
}
