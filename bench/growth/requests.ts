import { readFileSync } from 'node:fs';
import { succeeded, type Client, type Response, type TestTenant } from '../../test/support/index.ts';
import { joined, models } from './parsers.ts';

export const SCHEMA = `
model Node {
  id       Int     @id
  text     String?
  data     Json?
  numbers  Int[]
  ownerId  String? @default(auth().id)
  parentId Int?
  parent   Node?   @relation("tree", fields: [parentId], references: [id])
  children Node[]  @relation("tree")
  @@allow("read", true)
  @@allow("create, update", auth() != null && (parent == null || parent.ownerId == auth().id))
}`;

export interface Callers {
  readonly tenant: TestTenant;
  readonly user: Client;
}

export interface RequestPath {
  readonly unit: string;
  /** The usual size. Ten times it is within the limits, and for some is the most that they allow. */
  readonly size: number;
  /** Fills the tenant, and gives the request. */
  readonly prepare: (size: number, callers: Callers) => Promise<() => Promise<Response>>;
  /** For a request that is meant to be refused. */
  readonly status?: number;
}

const tree = (count: number): string =>
  `[${joined(count, (n) => `{"id":${n},"text":"Row ${n}","parentId":${n === 0 ? null : n - 1}}`, ',')}]`;

function sending(size: number, unit: string, path: string, body: (size: number) => string): RequestPath {
  return {
    size,
    unit,
    prepare: (count, { user }) => Promise.resolve(body(count)).then((text) => () => user.post(path, text)),
  };
}

function overRows(size: number, send: (user: Client, size: number) => Promise<Response>): RequestPath {
  return {
    size,
    unit: 'records',
    async prepare(count, { tenant, user }) {
      await succeeded(user.post('/api/node?fields=id', tree(count)));
      await tenant.sql(`ANALYZE ${tenant.namespace}."Node"`);
      return () => send(user, count);
    },
  };
}

const oneValue = (size: number, unit: string, member: (size: number) => string): RequestPath =>
  sending(size, unit, '/api/node?fields=id', (count) => `{"id":1,${member(count)}}`);

export const REQUESTS: Readonly<Record<string, RequestPath>> = {
  'List with an include': overRows(100, (user, count) => user.get(`/api/node?limit=${count}&include=children`)),
  Aggregate: overRows(1000, (user) => user.get('/aggregate/node?groupBy=text&sum=id&count=true')),
  Export: overRows(1000, (user) => user.get('/export/node')),
  'Create, judged by parents in the body': sending(1000, 'records', '/api/node?fields=id', tree),
  'Update by filter, judged by parents': overRows(1000, (user) => user.patch('/api/node?id__gte=0', { text: 'a' })),
  Upsert: overRows(1000, (user, count) => user.post('/api/node?onConflict=id&fields=id', tree(count))),
  Batch: sending(
    100,
    'operations',
    '/batch',
    (count) =>
      `{"operations":[${joined(count, (n) => `{"method":"POST","path":"/api/node","body":{"id":${n}}}`, ',')}]}`,
  ),
  'Import, judged by parents': sending(
    5000,
    'rows',
    '/import/node',
    (count) => `id,parentId\n${joined(count, (n) => `${n},${n === 0 ? '' : n - 1}`)}`,
  ),
  'A Json value, one object': oneValue(
    75_000,
    'members',
    (count) => `"data":{${joined(count, (n) => `"k${n}":${n === 0 ? '1.0' : 1}`, ',')}}`,
  ),
  'A Json value, many objects': oneValue(
    33_000,
    'objects',
    (count) => `"data":[${joined(count, (n) => `{"a":${n % 2 === 0 ? '1.0' : 1}}`, ',')}]`,
  ),
  'A list value': oneValue(99_000, 'items', (count) => `"numbers":[${joined(count, String, ',')}]`),
  'Admin API, a body that is refused': {
    size: 9900,
    unit: 'values',
    status: 422,
    prepare: (count, { tenant }) =>
      Promise.resolve(() => tenant.admin.post('/users', `{"roles":[${joined(count, () => '0', ',')}]}`)),
  },
  'Admin API, planning a deploy': {
    size: 100,
    unit: 'models',
    prepare: (count, { tenant }) =>
      Promise.resolve(() => tenant.deploy(`${models(count)}\n// ${performance.now()}`, { dryRun: true })),
  },
};

/** The CPU time of a process's main thread. In Node, that is the event loop. */
export function mainThreadMs(pid: number): number {
  try {
    return Number(readFileSync(`/proc/${pid}/schedstat`, 'utf8').split(' ')[0]) / 1e6;
  } catch (error) {
    if (process.platform !== 'linux') throw new Error('Measuring CPU time needs Linux.', { cause: error });
    return 0;
  }
}
