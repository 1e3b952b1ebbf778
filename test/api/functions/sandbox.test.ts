import type { ServerResponse } from 'node:http';
import { eventually, succeeded } from '../../support/index.ts';
import { serveOnLoopback } from '../auth/auth.fixture.ts';
import { startReceiver } from '../events/events.fixture.ts';
import { act, ask, logOf, resultOf, SCRIPTS, tenantWith } from './functions.fixture.ts';

const SCHEMA = `${SCRIPTS.schema}
model Note { id Int @id }
mutation procedure spin
procedure count: Int
mutation procedure hang(url: String) { @@timeout("300ms") }`;

const FUNCTIONS = `export async function spin(ctx) {
  await ctx.db.note.create({ id: 1 });
  for (;;) Math.random();
}
let calls = 0;
export const count = () => ++calls;
export async function hang(ctx, { url }) {
  await ctx.db.note.create({ id: 2 });
  for (;;) await ctx.fetch(url, { method: 'POST', body: {} }).catch(() => ctx.db.note.count());
}${SCRIPTS.functions}`;

const [tenant, neighbour] = await Promise.all([1, 2].map(() => tenantWith(SCHEMA, FUNCTIONS)));
const { service } = tenant;
const limitOf = async (pending) => {
  const { body } = await pending;
  expect(body).toMatchObject({ status: 422, code: 'function_failed' });
  return body.limit?.name ?? body.detail;
};

afterEach(async () => {
  expect(await resultOf(ask(service, `return ctx.db.note.count()`))).toBe(0);
});

test('code that computes for ever fails alone, and rolls back', async () => {
  const spinning = service.post('/rpc/spin');
  const hostile = [
    `/^(a+)+$/.test('a'.repeat(50) + '!')`,
    `const again = async () => { try { for (;;); } finally { again().catch(again); } }; await again()`,
    // A built-in that never looks at the engine's interrupt.
    `Array.prototype.lastIndexOf.call({ length: 2 ** 53 - 1 }, 1)`,
  ].map((code) => ask(service, code));
  expect(await resultOf(ask(neighbour.service, 'return 1'))).toBe(1);
  expect(await Promise.all([spinning, ...hostile].map(limitOf))).toEqual(Array(4).fill('procedureCpu'));
  expect((await spinning).body.detail).toMatch(/^spin failed near line [23],/);
});

test.each([
  ['functionMemory', `const all = []; for (;;) all.push(new ArrayBuffer(2 ** 22))`],
  ['functionMemory', `try { new Uint8Array(2 ** 30) } catch {} return 'survived'`],
  ['functionStack', `const down = () => 1 + down(); down()`],
  ['functionStack', `JSON.parse('['.repeat(1e6))`],
  ['functionStack', `eval('('.repeat(1e5))`],
  ['functionOutput', `return 'x'.repeat(2 ** 22)`],
  ['functionOutput', `try { await ctx.cache.set('k', 'x'.repeat(2 ** 22)) } catch {} return 'survived'`],
])('%s stops %s', async (limit, code) => {
  expect(await limitOf(act(service, `await ctx.db.note.create({ id: 3 }); ${code}`))).toBe(limit);
});

test('a flood of requests is stopped', async () => {
  // Which comes first depends on the speed of the machine.
  expect(['contextCalls', 'procedureCpu']).toContain(await limitOf(ask(service, `for (;;) ctx.secrets.get('A')`)));
});

test('waiting counts against the timeout', async () => {
  const { url } = await startReceiver(() => undefined);
  expect(await limitOf(service.post('/rpc/hang', { url }))).toBe('functionTime');
});

test.each([
  [`await new Promise(() => {})`, 'nothing will settle'],
  [`throw null`, 'null'],
  [`throw new Proxy({}, { get() { throw 1 }, getPrototypeOf() { throw 1 } })`, 'failed'],
  [`const a = {}; a.a = a; return a`, 'circular'],
  [`let a = []; for (let n = 0; n < 200; n++) a = [a]; return a`, 'not what it declares'],
  [`return '\\ud800'`, 'not what it declares'],
  [`JSON.stringify = () => '{'; return 1`, 'not what it declares'],
  [`JSON.stringify = () => '{'; throw 1`, 'cannot be described'],
  [`await import('node:fs')`, 'could not load module'],
  [`await ctx.db.__proto__.list()`, 'no model'],
])('%s is a clear failure', async (code, cause) => {
  expect(await limitOf(ask(service, code))).toContain(cause);
});

test('a log is cut, and holds any text', async () => {
  const { headers } = await ask(service, `console.warn('\\0\\ud800'); for (let n = 0; n < 300; n++) console.log(n)`);
  const [{ failed, lines }] = await logOf(tenant, `requestId=${headers['x-request-id']}`);
  expect([failed, lines.length, lines[0].message]).toEqual([false, 201, '\uFFFD\uFFFD']);
  expect(lines.at(-1).message).toContain('The log is cut');
});

test('nothing of the host is in reach', async () => {
  const names = await resultOf(
    ask(service, `return Object.getOwnPropertyNames(ctx.fetch.constructor('return this')())`),
  );
  expect(names.filter((name) => /^[a-z]/.test(name)).toSorted()).toEqual(
    (
      'atob btoa console crypto decodeURI decodeURIComponent encodeURI encodeURIComponent escape eval globalThis ' +
      'isFinite isNaN parseFloat parseInt undefined unescape'
    ).split(' '),
  );
  expect(names).not.toContain('WebAssembly');
  expect(await resultOf(ask(service, `return new Date(2026, 6, 1).toISOString()`))).toBe('2026-07-01T00:00:00.000Z');
});

test('nothing survives a call', async () => {
  await succeeded(ask(service, `globalThis.left = Object.prototype.left = 1; Array.prototype.map = null`));
  for (const { service: client } of [tenant, neighbour]) {
    expect(await resultOf(ask(client, `return [typeof left, ({}).left ?? null].map(String)`))).toEqual([
      'undefined',
      'null',
    ]);
    expect((await client.post('/rpc/count')).body).toEqual({ result: 1 });
  }
});

test('a tenant with more calls than there are threads holds up no other', async () => {
  const held: ServerResponse[] = [];
  let isOpen = false;
  const { url } = await serveOnLoopback((_request, response) => (isOpen ? response.end() : held.push(response)));

  const flood = Array.from({ length: 20 }, () => ask(service, `return (await ctx.fetch(input)).status`, url));
  await eventually(() => held.length >= 4);
  expect(await resultOf(ask(neighbour.service, 'return 1'))).toBe(1);
  expect(held.length).toBeLessThanOrEqual(8);
  isOpen = true;
  for (const response of held) response.end();
  expect(await Promise.all(flood.map(resultOf))).toEqual(Array(20).fill(200));
});
