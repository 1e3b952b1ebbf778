import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { afterFile } from './cleanup.ts';

/** Below the ports that the system hands out by itself, which it could give to another while a server is starting. */
const RANGE = [20_000, 32_000] as const;
const TRIES = 100;

/**
 * A loopback port that no other test takes before this file has ended, however long its server is down. The claim is
 * the UDP port of the same number, which every process sees, and which leaves the TCP port free.
 */
export async function reservePort(): Promise<number> {
  for (let tries = 0; tries < TRIES; tries++) {
    const port = randomInt(...RANGE);
    const claim = createSocket('udp4').unref();
    try {
      await once(claim.bind(port, '127.0.0.1'), 'listening');
      const trial = createServer();
      await once(trial.listen(port, '127.0.0.1'), 'listening');
      await once(trial.close(), 'close');
    } catch {
      claim.close();
      continue;
    }
    afterFile(() => claim.close());
    return port;
  }
  throw new Error(`No port from ${RANGE.join(' to ')} could be reserved in ${TRIES} tries.`);
}
