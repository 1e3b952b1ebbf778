import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { statOf } from '../disk.ts';
import { decode, type Decoded } from './decode.ts';

export interface SchemaFile extends Decoded {
  readonly path: string;
}

/** One schema, from one file or many. */
export interface SchemaFiles {
  readonly files: readonly SchemaFile[];
  /** The files' text, joined. It is the same on every machine, and so is its hash. */
  readonly source: string;
  /** Where a line of `source` came from. */
  locate(line: number): { file: string; line: number };
}

export const STANDARD_INPUT = '-';

const EXTENSION = /\.(?:terrace|prisma)$/i;

/** Reads a file, every schema file in and under a folder, or standard input for `-`. */
export async function readSchemaFiles(path: string): Promise<SchemaFiles> {
  const files: SchemaFile[] = [];
  for (const file of await pathsAt(path)) {
    const bytes = await (file === STANDARD_INPUT ? buffer(process.stdin) : readFile(file));
    files.push({ path: file, ...decode(bytes, file) });
  }
  return {
    files,
    source: files.map(({ text }) => text).join('\n'),
    locate(line) {
      let rest = line;
      for (const { path: file, text } of files) {
        const count = text.split('\n').length;
        if (rest <= count) return { file, line: rest };
        rest -= count;
      }
      return { file: path, line };
    },
  };
}

async function pathsAt(path: string): Promise<string[]> {
  if (path === STANDARD_INPUT) return [path];
  const found = await statOf(path);
  if (!found.isDirectory()) return [path];
  const paths = await pathsUnder(path);
  if (paths.length === 0) throw new Error(`${path} holds no .terrace or .prisma file.`);
  return paths;
}

/** Hidden entries and `node_modules` are passed over: editors and Prisma's generator leave copies of a schema there. */
async function pathsUnder(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  const paths: string[] = [];
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
    if (entry.isDirectory()) paths.push(...(await pathsUnder(join(folder, entry.name))));
    else if (EXTENSION.test(entry.name)) paths.push(join(folder, entry.name));
  }
  return paths;
}
