import { textType } from './text-type.ts';

/** How much of a file's start its type is told from. */
export const HEAD_BYTES = 65_536;
export const UNKNOWN_TYPE = 'application/octet-stream';

/** Formats that have a signature although they may be all text. */
const TEXTUAL = /^(text\/|application\/(pdf|rtf|postscript|eps)$)/;
/** Control characters other than white space and escape. */
const BINARY = /[\0-\x08\x0b\x0e-\x19\x1c-\x1f]/;

/**
 * The media type of content that starts with `head`. Text is ruled on first, because many signatures are two or three
 * letters: neither a page that starts with `GIF89a` nor a list that starts with `BMW` is an image.
 */
export async function detectType(head: Buffer, isWhole: boolean): Promise<string> {
  if (head.length === 0) return UNKNOWN_TYPE;
  const { fileTypeFromBuffer } = await import('file-type');
  // A container that is cut short, or damaged, can fail to parse.
  const found = await fileTypeFromBuffer(head).catch(() => undefined);
  const signed = found?.mime.toLowerCase().replace(/;.*/, '');
  const text = decode(head);
  if (BINARY.test(text)) return signed && /^[a-z]+\/[a-z0-9.+-]+$/.test(signed) ? signed : UNKNOWN_TYPE;
  return signed && TEXTUAL.test(signed) ? signed : textType(text, isWhole);
}

function decode(head: Buffer): string {
  const mark = head.length >= 2 ? head.readUInt16BE() : 0;
  return new TextDecoder(mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8').decode(head);
}
