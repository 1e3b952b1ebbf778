import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { withoutCredentials } from './logger.ts';

test.each([
  ['Invalid URL "postgres://ada:p@ss@db:5432/app"', 'Invalid URL "postgres://[redacted]@db:5432/app"'],
  ['GET https://s3.example.com/a@b?X-Amz-Signature=abc failed', 'GET https://s3.example.com/a@b?[redacted] failed'],
  ['redis://:pass@cache and smtp://mail?password=x', 'redis://[redacted]@cache and smtp://mail?[redacted]'],
  ['at file:///app/node_modules/@nestjs/core/index.js:1:2', 'at file:///app/node_modules/@nestjs/core/index.js:1:2'],
])('%s is logged without credentials', (text, logged) => {
  expect(withoutCredentials(text)).toBe(logged);
});

describe('a line that is logged just before the exit', () => {
  const script = `const { createLogger } = await import('#telemetry'); createLogger('info').info('last'); process.exit(3)`;
  const start = () =>
    spawn(process.execPath, ['--input-type=module', '--eval', script], { timeout: 60_000, killSignal: 'SIGKILL' });

  test('is written', async () => {
    expect(JSON.parse(await text(start().stdout))).toMatchObject({ msg: 'last' });
  });

  test('does not keep the process alive when nobody reads', async () => {
    const child = start();
    child.stdout.destroy();
    expect(await once(child, 'exit')).toEqual([3, null]);
  });
});
