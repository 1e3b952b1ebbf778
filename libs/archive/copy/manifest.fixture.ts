import type { Manifest } from './manifest.ts';

/** Of a tenant that has nothing but this many tables. */
export const manifestOf = (tables: number): Manifest => ({
  tenantId: '0b0f5a5e-7c1d-4e0a-9c57-3d1c2f6b8a10',
  takenAt: '2027-01-01T00:00:00.000Z',
  format: 1,
  version: 0,
  sources: [],
  tables: Array.from({ length: tables }, (_, at) => ({
    group: 'model',
    name: `t${at}`,
    columns: ['id'],
    rows: 1,
    checksum: '0',
  })),
  sequences: [],
  unvalidated: [],
  stream: { head: 0, swept: 0 },
  record: { settings: {}, anchor: null, keys: [], secrets: [] },
  files: null,
  strays: [],
});
