import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/** Writes JSON that only this user can read. After a crash the file is whole, or as it was. */
export function writePrivateFile(file: string, content: object): void {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  const draft = `${file}.${process.pid}`;
  writeFileSync(draft, `${JSON.stringify(content, null, 2)}\n`, { mode: 0o600, flush: true });
  renameSync(draft, file);
}

/** Undefined only if there is no such file. One that is damaged is an error, so that it is never silently replaced. */
export function readPrivateFile<Key extends string>(
  file: string,
  keys: readonly Key[],
): Record<Key, string> | undefined {
  let content: Record<string, unknown> | null = null;
  try {
    content = JSON.parse(readFileSync(file, 'utf8')) as Record<string, unknown> | null;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    if (!(error instanceof SyntaxError)) throw error;
  }
  if (keys.every((key) => typeof content?.[key] === 'string')) return content as Record<Key, string>;
  throw new Error(`${file} is damaged: it should be a JSON object with ${keys.join(' and ')}.`);
}
