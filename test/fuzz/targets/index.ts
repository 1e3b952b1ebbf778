import type { Target } from '../engine/target.ts';

type Targets = Readonly<Record<string, () => Promise<Target>>>;

const PARSERS: Targets = {
  schema: async () => (await import('./schema.ts')).schema,
  expression: async () => (await import('./reads.ts')).expression,
  query: async () => (await import('./reads.ts')).query,
  cursor: async () => (await import('./reads.ts')).cursor,
  json: async () => (await import('./bodies.ts')).json,
  body: async () => (await import('./bodies.ts')).body,
  settings: async () => (await import('./bodies.ts')).settings,
  csv: async () => (await import('./imports.ts')).csv,
  tsv: async () => (await import('./imports.ts')).tsv,
  'json-file': async () => (await import('./imports.ts')).jsonFile,
  jsonl: async () => (await import('./imports.ts')).jsonLines,
  xlsx: async () => (await import('./imports.ts')).xlsx,
  zip: async () => (await import('./imports.ts')).zip,
  parquet: async () => (await import('./imports.ts')).parquet,
  infer: async () => (await import('./imports.ts')).infer,
  archive: async () => (await import('./archive.ts')).archive,
  texts: async () => (await import('./texts.ts')).texts,
};

const SERVERS: Targets = {
  runtime: async () => (await import('../http/runtime.ts')).runtime,
  'control-plane': async () => (await import('../http/control-plane.ts')).controlPlane,
  deploy: async () => (await import('../http/deploy.ts')).deploy,
  restore: async () => (await import('../http/restore.ts')).restore,
};

/** They run only when named, and show that the harness catches what it is meant to. */
const PLANTED: Targets = Object.fromEntries(
  ['exception', 'crash', 'spin', 'wait', 'heap', 'buffers'].map((fault) => [
    `planted-${fault}`,
    async () => (await import('./planted.ts')).planted(fault),
  ]),
);

const ALL = new Map(Object.entries({ ...PARSERS, ...SERVERS, ...PLANTED }));

export const TARGET_NAMES = Object.keys({ ...PARSERS, ...SERVERS });

export function isTarget(name: string): boolean {
  return ALL.has(name);
}

export function needsServer(name: string): boolean {
  return name in SERVERS;
}

export function loadTarget(name: string): Promise<Target> {
  return ALL.get(name)?.() ?? Promise.reject(new Error(`There is no target ${name}`));
}
