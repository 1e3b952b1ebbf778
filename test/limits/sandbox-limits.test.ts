import { jest } from '@jest/globals';
import { crashOf } from '../../libs/functions/failure.ts';
import * as limits from '../../libs/functions/limits.ts';
import { boundaries, built, joined } from './boundaries.fixture.ts';

const { Machine } = await built('libs/functions/sandbox/machine.js');
const { BoundedMemory } = await built('libs/functions/sandbox/engine.js');

// The clock stands still unless a test moves it, so no limit on computing comes before the one that is tried.
let now = 0;
beforeAll(() => void jest.spyOn(performance, 'now').mockImplementation(() => now));
afterAll(() => jest.restoreAllMocks());

/** Starts a call that is to wait for replies, and gives the way to send them. */
async function start(body: string, { cpu = limits.PROCEDURE_CPU, onMessage = () => {} } = {}) {
  const machine = await Machine.prepare(onMessage);
  const code = `export async function run(ctx) { ${body} }`;
  const ending = machine.start({ kind: 'run', code, input: '{"name":"run","facts":{}}', cpu });
  return { ending, reply: (id: number, json: string) => machine.deliver({ kind: 'reply', id, ok: true, json }) };
}

/** A call that computes for this long, in two stretches with an hour of waiting between them. */
const computing = (cpu) => async (ms: number) => {
  const stretches = [ms - 1, 1];
  const onMessage = () => void (now += stretches.shift()!);
  const { reply } = await start(`await ctx.cache.get('a'); ctx.log.info('a');`, { cpu, onMessage });
  now += 3_600_000;
  const ending = reply(1, 'null');
  return ending.kind === 'returned' ? undefined : (ending.limit?.name ?? ending.kind);
};

boundaries(
  [limits],
  [
    ['procedureCpu', computing(limits.PROCEDURE_CPU)],
    ['jobCpu', computing(limits.JOB_CPU)],
  ],
);

test('contextCalls are all passed on, and one more ends the call', async () => {
  const { max } = limits.CONTEXT_CALLS;
  let passed = 0;
  const { ending } = await start(`for (let n = 0; n <= ${max}; n++) ctx.cache.get('a');`, {
    onMessage: () => passed++,
  });
  expect([passed, ending.limit.name]).toEqual([max, 'contextCalls']);
});

test('contextBytes are all carried, and one more ends the call', async () => {
  const count = 64;
  const { reply } = await start(`for (let n = 0; n <= ${count}; n++) ctx.cache.get('a');`);
  const left = limits.CONTEXT_BYTES.max - (count + 1) * '{"key":"a"}'.length;
  const share = Math.floor(left / count / 3);
  // No request has the id 0, which spares the engine from parsing these.
  for (let sent = 1; sent < count; sent++) expect(reply(0, '€'.repeat(share))).toBeUndefined();
  expect(reply(0, ' '.repeat(left - (count - 1) * share * 3))).toBeUndefined();
  expect(reply(1, '0').limit.name).toBe('contextBytes');
});

test('functionStack holds variables of all but 8 KiB of it, and not of the whole', async () => {
  const depth = 32;
  /** A variable takes eight bytes. The rest is for the frames themselves, and for the calls that lead to them. */
  const holding = async (bytes: number) => {
    const variables = joined(bytes / 8 / depth, (at) => `v${at}`, ',');
    const { ending } = await start(`const down = (n) => { var ${variables}; return n > 1 ? 1 + down(n - 1) : 1; };
                                    return down(${depth});`);
    return ending.kind === 'returned' ? ending.json : crashOf(ending).limit?.name;
  };
  expect(await holding(limits.STACK.max - 8192)).toBe(String(depth));
  expect(await holding(limits.STACK.max)).toBe('functionStack');
});

test('functionMemory can be grown to, and not a page further', () => {
  const memory = new BoundedMemory();
  memory.grow((limits.MEMORY.max - memory.buffer.byteLength) / 65_536);
  expect([memory.buffer.byteLength, memory.isExhausted]).toEqual([limits.MEMORY.max, false]);
  expect(() => memory.grow(1)).toThrow();
  expect(memory.isExhausted).toBe(true);
});
