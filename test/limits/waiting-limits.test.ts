import { EventEmitter } from 'node:events';
import { PassThrough } from 'node:stream';
import { jest } from '@jest/globals';
import { Turns } from '#fair-queue';
import { Outbound } from '#outbound';
import { Outflow } from '../../apps/tenant-runtime/transfer/outflow.ts';
import { EXPORT_PAUSE, EXPORT_TIME } from '../../apps/tenant-runtime/transfer/limits.ts';
import { untilStalled } from '../../libs/files/download/rendition.ts';
import { DOWNLOAD_PAUSE } from '../../libs/files/limits.ts';
import { THREAD_WAIT, WAITING_CALLS } from '../../libs/functions/limits.ts';
import { UPLOAD_PAUSE, UPLOAD_TIME } from '../../libs/http/limits.ts';
import { Upload } from '../../libs/http/upload.ts';
import { OUTBOUND_TIME } from '../../libs/outbound/limits.ts';

// The clock is Jest's, so each limit is met at its real figure and no test waits.
beforeEach(() => void jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate'] }));
afterEach(() => void jest.useRealTimers());

const never = () => new Promise<never>(() => undefined);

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

const outflow = () => new Outflow({ time: EXPORT_TIME, pause: EXPORT_PAUSE });

test.each([
  ['uploadPause', UPLOAD_PAUSE.max, () => upload(2 * UPLOAD_PAUSE.max), 'uploadPause'],
  ['uploadTime', UPLOAD_TIME.max, () => upload(UPLOAD_PAUSE.max - 7), 'uploadTime'],
  ['downloadPause', DOWNLOAD_PAUSE.max * 1000, download, 'downloadPause'],
  ['exportPause', EXPORT_PAUSE.max, () => outflow().write(Buffer.alloc(2 ** 20)), 'exportPause'],
  ['threadWait', THREAD_WAIT.max, threadWait, 'threadWait'],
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
