import { Redis as RedisClient } from 'ioredis';
import type { Child } from '../../test/support/child.ts';
import { startRedis } from '../../test/support/index.ts';
import { endWithRun } from './leftovers.ts';
import type { Link } from './link.ts';
import { LOOPBACK } from './loopback.ts';

/** A Redis that keeps nothing on disk, behind its link. */
export class Redis {
  readonly url: string;
  #server: Child | undefined;

  constructor(
    readonly link: Link,
    private readonly signal: AbortSignal,
  ) {
    this.url = link.reach(`redis://${LOOPBACK}`);
  }

  async start(): Promise<void> {
    this.signal.throwIfAborted();
    const server = await startRedis();
    endWithRun(server.process);
    this.#server = server;
    this.link.target = Number(new URL(server.url).port);
  }

  async kill(): Promise<void> {
    this.link.target = undefined;
    await this.#server?.kill();
  }

  /** Unlike a restart, this leaves the clients connected, with no reason to suspect anything. */
  async wipe(): Promise<void> {
    if (this.link.target === undefined) throw new Error('Redis is down');
    const client = new RedisClient({ host: LOOPBACK, port: this.link.target, retryStrategy: null });
    await client.flushall().finally(() => client.disconnect());
  }
}
