export interface Decoded {
  /** Without a byte-order mark, and with LF line endings. */
  readonly text: string;
  /** Turns text back into bytes in the way that the file was saved. */
  readonly encode: (text: string) => Buffer;
}

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** Reads UTF-8 and UTF-16. A legacy code page is refused, since nothing in a file says which one it is. */
export function decode(bytes: Buffer, file: string): Decoded {
  const encoding = detect(bytes);
  const raw = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  const fault = toBytes(raw, encoding).equals(bytes) ? raw.indexOf('\0') : Math.max(0, raw.indexOf('\uFFFD'));
  if (fault !== -1) {
    const line = raw.slice(0, fault).split(/\r\n?|\n/).length;
    throw new Error(`${file}:${line}: this is not UTF-8 or UTF-16 text. Save the file as UTF-8.`);
  }
  const mark = raw.startsWith('\uFEFF') ? '\uFEFF' : '';
  const ending = /\r\n|\n/.exec(raw)?.[0] ?? '\n';
  return {
    text: raw.replace(/^\uFEFF+/, '').replaceAll(/\r\n?/g, '\n'),
    encode: (text) => toBytes(mark + text.replaceAll('\n', ending), encoding),
  };
}

/** A schema starts with an ASCII character, so UTF-16 shows in the first two bytes even with no mark. */
function detect([first, second]: Buffer): Encoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

function toBytes(text: string, encoding: Encoding): Buffer {
  if (encoding === 'utf-8') return Buffer.from(text);
  const bytes = Buffer.from(text, 'utf16le');
  return encoding === 'utf-16le' ? bytes : bytes.swap16();
}
