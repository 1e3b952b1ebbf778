import { existsSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { decode } from '../schema/decode.ts';
import { STANDARD_INPUT, type SchemaFiles } from '../schema/files.ts';

export const FUNCTIONS = [
  '--functions <file>',
  'the bodies of procedures and jobs (default: functions.ts beside the schema)',
] as const;

/** What one deploy sends. */
export interface Release extends SchemaFiles {
  readonly functions?: SchemaFiles;
}

/** Adds the file that was named, or else the one beside the schema, unless the schema declares nothing for it. */
export async function withFunctions(files: SchemaFiles, schemaPath: string, named?: string): Promise<Release> {
  const path = named ?? (await besideSchema(files, schemaPath));
  if (path === undefined) return files;
  const bytes = await readFile(path).catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'ENOENT' || error.code === 'EISDIR' ? new Error(`There is no file ${path}.`) : error;
  });
  const file = { path, ...decode(bytes, path) };
  return { ...files, functions: { files: [file], source: file.text, locate: (line) => ({ file: path, line }) } };
}

async function besideSchema({ source }: SchemaFiles, schemaPath: string): Promise<string | undefined> {
  if (schemaPath === STANDARD_INPUT) return undefined;
  const path = join((await stat(schemaPath)).isDirectory() ? schemaPath : dirname(schemaPath), 'functions.ts');
  if (!existsSync(path)) return undefined;
  const { schema } = (await import('#schema')).checkSchema(source);
  return schema && schema.procedures.size + schema.jobs.size > 0 ? path : undefined;
}
