import { createHash } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';
import { LRUCache } from 'lru-cache';

export const ENCODINGS = ['br', 'gzip', 'identity'] as const;

export type Encoding = (typeof ENCODINGS)[number];

export interface BuiltFile {
  readonly type: string;
  readonly etag: string;
  readonly bodies: Readonly<Partial<Record<Encoding, Buffer>>> & { readonly identity: Buffer };
}

/** No part of a path starts with a dot, so none leads out of the folder. */
const PLAIN_PATH = /^(?:[\w-][\w.-]{0,200}\/){0,8}[\w-][\w.-]{0,200}$/;
const KEPT_FILES = 1000;

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.json': 'application/json',
  '.map': 'application/json',
  '.webmanifest': 'application/manifest+json',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.webp': 'image/webp',
  '.ico': 'image/x-icon',
  '.woff': 'font/woff',
  '.woff2': 'font/woff2',
};
const COMPRESSIBLE = /^text\/|json|svg/;

const brotliAsync = promisify(brotliCompress);
const gzipAsync = promisify(gzip);

/** The files of the console's build. Each is read and compressed once, and again when a new build replaces it. */
export class BuiltFiles {
  readonly #kept = new LRUCache<string, BuiltFile, { readonly file: string; readonly type: string }>({
    max: KEPT_FILES,
    ignoreFetchAbort: true,
    fetchMethod: (_version, _stale, { context }) => load(context.file, context.type),
  });

  constructor(private readonly folder: string) {}

  async find(path: string): Promise<BuiltFile | undefined> {
    const type = PLAIN_PATH.test(path) ? TYPES[extname(path)] : undefined;
    if (type === undefined) return undefined;
    const file = join(this.folder, path);
    const found = await stat(file).catch(unlessMissing);
    if (!found?.isFile()) return undefined;
    return this.#kept.fetch(`${path} ${found.size} ${found.mtimeMs}`, { context: { file, type } });
  }
}

async function load(file: string, type: string): Promise<BuiltFile> {
  const identity = await readFile(file);
  const etag = `W/"${createHash('sha256').update(identity).digest('base64url').slice(0, 22)}"`;
  if (!COMPRESSIBLE.test(type)) return { type, etag, bodies: { identity } };
  const fromBuild = (suffix: string): Promise<Buffer | undefined> => readFile(file + suffix).catch(unlessMissing);
  const quality = { params: { [constants.BROTLI_PARAM_QUALITY]: 6 } };
  const br = (await fromBuild('.br')) ?? (await brotliAsync(identity, quality));
  return { type, etag, bodies: { br, gzip: (await fromBuild('.gz')) ?? (await gzipAsync(identity)), identity } };
}

function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return undefined;
  throw error;
}
