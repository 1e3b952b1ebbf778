import { readFileSync } from 'node:fs';
import { mkdir, readFile, stat } from 'node:fs/promises';
import { dirname, extname, join, parse, resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { clientModule, functionsModule, jsonSchemaDocument, openApiHead, zodModule, type Templates } from '#codegen';
import { checkSchema, type Schema } from '#schema';
import { stringifyJson } from '#values';
import { replaceFile } from '../disk.ts';
import { readSchemaFiles, renderAll, type SchemaFiles } from '../schema/index.ts';
import { reportFailure } from '../terminal/failure.ts';
import { note, print, type OutputOptions } from '../terminal/output.ts';
import { packageFile } from '../version.ts';

export interface GenerateOptions extends OutputOptions {
  readonly out?: string;
  readonly watch?: boolean;
  readonly tanstack?: boolean;
  readonly serverUrl?: string;
}

type Write = (schema: Schema, options: GenerateOptions, title: string) => string | Promise<string>;

/** Reading the files again, unlike watching them, works with every editor, network drive and container mount. */
const WATCH_MS = 300;

const templates: Templates = (name) => readFileSync(packageFile(`templates/${name}.ts`), 'utf8');

/** The name of each kind's file inside a folder, and its text. */
const GENERATORS = {
  typescript: ['client.ts', (schema, options) => clientModule(schema, templates, options)],
  zod: ['zod.ts', (schema) => zodModule(schema, templates)],
  functions: ['functions-types.ts', (schema) => functionsModule(schema, templates)],
  openapi: ['openapi.json', openApi],
  'json-schema': ['schema.json', (schema) => `${stringifyJson(jsonSchemaDocument(schema))}\n`],
} satisfies Record<string, readonly [string, Write]>;

export type Kind = keyof typeof GENERATORS;

export async function generate(kind: Kind, path: string, options: GenerateOptions): Promise<void> {
  if (!options.watch) return generateFrom(kind, path, await readSchemaFiles(path), options);
  let seen: string | undefined;
  for (note(`Watching ${path}. Stop with Ctrl-C.`); ; await delay(WATCH_MS)) {
    const found = await readSchemaFiles(path).catch((error: Error) => error);
    const state = found instanceof Error ? found.message : found.source;
    if (found instanceof Error && seen === undefined) throw found;
    if (state === seen) continue;
    seen = state;
    if (found instanceof Error) reportFailure(found, options);
    else await generateFrom(kind, path, found, options).catch((error: unknown) => reportFailure(error, options));
  }
}

async function generateFrom(kind: Kind, path: string, files: SchemaFiles, options: GenerateOptions): Promise<void> {
  const { schema, diagnostics } = checkSchema(files.source);
  if (!schema) {
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    throw new Error(`${path} has errors, so nothing was written.\n\n${await renderAll(files, errors)}`);
  }
  const [name, write]: readonly [string, Write] = GENERATORS[kind];
  const text = await write(schema, options, parse(resolve(path)).name);
  if (options.out === undefined) {
    return void process.stdout.write(
      options.json && name.endsWith('.ts') ? `${JSON.stringify({ source: text })}\n` : text,
    );
  }
  const file = await fileAt(options.out, name);
  if (files.files.some((source) => resolve(source.path) === resolve(file)))
    throw new Error(`${file} is the schema itself.`);
  const changed = text !== (await readFile(file, 'utf8').catch(() => undefined));
  if (changed) {
    await mkdir(dirname(file), { recursive: true });
    await replaceFile(file, text);
  }
  print(options, { file, changed }, changed ? `Wrote ${file}.` : `${file} is up to date.`);
}

async function fileAt(out: string, name: string): Promise<string> {
  const found = await stat(out).catch(() => undefined);
  return (found?.isDirectory() ?? extname(out) === '') ? join(out, name) : out;
}

async function openApi(schema: Schema, { serverUrl = '/' }: GenerateOptions, title: string): Promise<string> {
  const { documentBody } = await import('#tenant-runtime');
  return `${[openApiHead({ title, version: schema.hash.slice(0, 12), serverUrl }), ...documentBody(schema)].join('')}\n`;
}
