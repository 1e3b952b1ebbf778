import type { ZipEntry } from '../../zip.ts';
import type { Cell } from '../table.ts';
import { readXml } from './xml.ts';

/** What a cell's format makes of its number: a workbook stores dates and times as counts of days. */
export type NumberFormat =
  | { readonly kind: 'date' | 'time' | 'duration' }
  | { readonly kind: 'number'; readonly width: number };

export const GENERAL: NumberFormat = { kind: 'number', width: 0 };

const DAY_MS = 86_400_000;
const EPOCHS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
const LAST_MS = Date.UTC(10_000, 0, 1);
/** Excel counts a 29 February 1900, which never was, as this day. */
const PHANTOM_DAY = 60;

/** The format of each cell style, by its number. */
export async function readFormats(part: ZipEntry | undefined): Promise<NumberFormat[]> {
  const custom = new Map<number, NumberFormat>();
  const formats: NumberFormat[] = [];
  let section = '';
  await readXml(part, {
    open(name, { numFmtId, formatCode = '' }) {
      const id = Number(numFmtId ?? 0);
      if (name === 'numFmt' && section === 'numFmts') custom.set(id, formatOf(formatCode));
      else if (name === 'xf' && section === 'cellXfs') formats.push(custom.get(id) ?? builtIn(id));
      else if (name === 'numFmts' || name === 'cellXfs') section = name;
    },
    close(name) {
      if (name === section) section = '';
    },
  });
  return formats;
}

function builtIn(id: number): NumberFormat {
  const within = (...ranges: [number, number][]): boolean => ranges.some(([from, to]) => id >= from && id <= to);
  if (id === 46 || id === 79) return { kind: 'duration' };
  if (within([18, 21], [32, 33], [45, 47], [75, 76], [78, 80])) return { kind: 'time' };
  return within([14, 22], [27, 36], [50, 58], [71, 81]) ? { kind: 'date' } : GENERAL;
}

function formatOf(code: string): NumberFormat {
  if (/^0+$/.test(code)) return { kind: 'number', width: Math.min(code.length, 30) };
  const plain = code.slice(0, 255).replaceAll(/"[^"]*"|[\\_*].|General/gi, '');
  if (/\[(h+|m+|s+)\]/i.test(plain)) return { kind: 'duration' };
  const letters = plain.replaceAll(/\[[^\]]*\]|AM\/PM/gi, '');
  if (/[yd]/i.test(letters)) return { kind: 'date' };
  if (/[hs]/i.test(letters)) return { kind: 'time' };
  return /m/i.test(letters) ? { kind: 'date' } : GENERAL;
}

/** A date or a time becomes its ISO text, to the millisecond, which is all that a workbook keeps. */
export function numberCell(text: string, format: NumberFormat, epoch: keyof typeof EPOCHS): Cell {
  if (format.kind === 'number') return { kind: 'number', text, sheet: format };
  const days = Number(text);
  const ms = Math.round(days * DAY_MS);
  const isEarly = epoch === 1900 && days < PHANTOM_DAY + 1;
  const moment = EPOCHS[epoch] + ms + (isEarly ? DAY_MS : 0);
  const isClock = format.kind === 'duration' || (days < 1 && (format.kind === 'time' || epoch === 1900));
  if (!(days >= 0 && moment < LAST_MS) || (isEarly && !isClock && days >= PHANTOM_DAY)) {
    return { kind: 'fault', message: 'The cell is formatted as a date, but its number is not one.' };
  }
  const written = new Date(moment).toISOString().replace(/(\.000)?Z$/, '');
  if (!isClock) return written.replace(/T00:00:00$/, '');
  return String(Math.floor(ms / 3_600_000)).padStart(2, '0') + written.slice('0000-00-00T00'.length);
}
