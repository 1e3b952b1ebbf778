import { EventEmitter } from 'node:events';
import { PassThrough } from 'node:stream';
import { jest } from '@jest/globals';
import { Turns } from '#fair-queue';
import { Outbound } from '#outbound';
import { Vault } from '#secrets';
import { exportLink, followLink } from '../../apps/tenant-runtime/transfer/export-link.ts';
import { Outflow } from '../../apps/tenant-runtime/transfer/outflow.ts';
import { EXPORT_LINK_TIME, EXPORT_PAUSE, EXPORT_TIME } from '../../apps/tenant-runtime/transfer/limits.ts';
import { untilStalled } from '../../libs/files/download/rendition.ts';
import { DOWNLOAD_PAUSE } from '../../libs/files/limits.ts';
import { Execution } from '../../libs/functions/execution.ts';
import { THREAD_WAIT, WAITING_CALLS } from '../../libs/functions/limits.ts';
import { WAIT } from '../../libs/host/limits.ts';
import { LongTransactions } from '../../libs/host/long-transactions.ts';
import { SEND_PAUSE, SEND_TIME, UPLOAD_PAUSE, UPLOAD_TIME } from '../../libs/http/limits.ts';
import { boundSending } from '../../libs/http/sending.ts';
import { Upload } from '../../libs/http/upload.ts';
import { OUTBOUND_TIME } from '../../libs/outbound/limits.ts';
import { SESSION_WAIT } from '../../libs/postgres/limits.ts';
import { SessionGate } from '../../libs/postgres/pool/session-gate.ts';
import { MATCH_TIME } from '../../libs/values/limits.ts';
import { MatchBudget } from '../../libs/values/match-budget.ts';
import { boundaries, never } from './boundaries.fixture.ts';

// The clock is Jest's, so each limit is met at its real figure and no test waits.
beforeEach(() => void jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate'] }));
afterEach(() => void jest.useRealTimers());

const vault = new Vault('a secret that only tests may use');

/** Reads an upload that sends a byte every `pauseMs`. */
async function upload(pauseMs: number) {
  const request = Object.assign(new PassThrough(), { headers: {}, socket: new PassThrough() });
  setInterval(() => request.write('x'), pauseMs);
  for await (const _ of new Upload(request, new EventEmitter()).chunks({ name: 'bytes', max: Infinity }));
}

function download() {
  const content = untilStalled(new PassThrough());
  content.pause();
  return new Promise((_, reject) => content.on('close', () => reject(new Error('downloadPause'))));
}

function threadWait() {
  const turns = new Turns(2, { waiting: WAITING_CALLS, wait: THREAD_WAIT });
  void turns.during('a', never);
  return turns.during('a', never);
}

function longTransactionWait() {
  const database = new LongTransactions(4).on({ transaction: never }, 'a');
  void database.transaction(never);
  return database.transaction(never);
}

function sessionWait() {
  const gate = new SessionGate(1);
  void gate.pass(never);
  return gate.pass(never);
}

function sending() {
  return new Promise((_, reject) => {
    const response = Object.assign(new EventEmitter(), { setTimeout: never, destroy: () => reject(new Error('cut')) });
    boundSending(response, { pause: SEND_PAUSE, time: SEND_TIME });
  });
}

/** A call whose code waits until it is told to stop. */
function calling(timeoutMs: number) {
  const thread = {
    run: async ({ kind }, { signal }) =>
      kind === 'compile'
        ? { kind: 'compiled', code: '', map: { mappings: '' }, imports: [] }
        : new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason))),
  };
  const invocation = { tenant: { schema: {} }, routine: { name: 'wait', timeoutMs }, principal: { kind: 'service' } };
  return new Execution(invocation, thread).run(undefined, { args: {}, facts: {} });
}

const outflow = () => new Outflow({ time: EXPORT_TIME, pause: EXPORT_PAUSE });

test.each([
  ['uploadPause', UPLOAD_PAUSE.max, () => upload(2 * UPLOAD_PAUSE.max), 'uploadPause'],
  ['uploadTime', UPLOAD_TIME.max, () => upload(UPLOAD_PAUSE.max - 7), 'uploadTime'],
  ['downloadPause', DOWNLOAD_PAUSE.max * 1000, download, 'downloadPause'],
  ['exportPause', EXPORT_PAUSE.max, () => outflow().write(Buffer.alloc(2 ** 20)), 'exportPause'],
  ['threadWait', THREAD_WAIT.max, threadWait, 'threadWait'],
  ['longTransactionWait', WAIT.max, longTransactionWait, 'longTransactionWait'],
  ['sessionWait', SESSION_WAIT.max, sessionWait, 'sessionWait'],
  ['sendTime', SEND_TIME.max, sending, 'cut'],
  ['functionTime', 1234, () => calling(1234), 'functionTime'],
  ['outboundTime', OUTBOUND_TIME.max, () => new Outbound({ resolve: never }).fetch('http://name.invalid'), 'took over'],
])('%s ends a wait after %i ms, and no sooner', async (_, ms, wait, refusal) => {
  let ending = '';
  wait().catch((error) => (ending = error.message));
  await jest.advanceTimersByTimeAsync(ms - 1);
  expect(ending).toBe('');
  await jest.advanceTimersByTimeAsync(1);
  expect(ending).toContain(refusal);
});

test('exportTime ends an export that is being read', async () => {
  const flowing = outflow();
  jest.advanceTimersByTime(EXPORT_TIME.max);
  await flowing.write('a');
  jest.advanceTimersByTime(1);
  await expect(flowing.write('a')).rejects.toThrow('exportTime');
});

test('exportLinkTime ends with its last millisecond', () => {
  const call = { tenant: { id: 'id', slug: 'shop' }, path: '/export/note', query: '', token: 'token' };
  const query = new URL(exportLink(vault, 'http://runtime.invalid', call).url).search.slice(1);
  jest.advanceTimersByTime(EXPORT_LINK_TIME.max - 1);
  expect(followLink(vault, { ...call, query })).toMatchObject({ token: 'token' });
  jest.advanceTimersByTime(1);
  expect(() => followLink(vault, { ...call, query })).toThrow('expired');
});

function matchAfter(ms: number) {
  const budget = new MatchBudget();
  budget.spend(() => jest.advanceTimersByTime(ms));
  return budget.spend(() => true);
}

boundaries([{ MATCH_TIME }], [['matchTime', matchAfter]]);
