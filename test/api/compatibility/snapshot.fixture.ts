import { existsSync, readFileSync, writeFileSync } from 'node:fs';

type Entries = Record<string, unknown>;

/**
 * What `current` breaks of the snapshot in `file`. With SNAPSHOTS=refresh it becomes the snapshot if it breaks nothing,
 * and with SNAPSHOTS=break in any case.
 */
export function breaksOf<Kept extends Entries>(
  file: string,
  current: Kept,
  compare: (before: Kept, after: Kept) => string[],
  mode = process.env.SNAPSHOTS,
): string[] {
  const isNew = mode !== undefined && !existsSync(file);
  const breaks = isNew || mode === 'break' ? [] : compare(JSON.parse(readFileSync(file, 'utf8')), current);
  if (breaks.length === 0 && (mode === 'refresh' || mode === 'break')) {
    // An entry to a line, so that a diff names what has changed.
    const lines = Object.keys(current)
      .toSorted()
      .map((name) => `${JSON.stringify(name)}: ${JSON.stringify(current[name])}`);
    writeFileSync(file, `{\n${lines.join(',\n')}\n}\n`);
  }
  return breaks;
}
