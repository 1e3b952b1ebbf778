import { Child } from './child.ts';
import { temporaryFolder } from './folder.ts';
import { reservePort } from './ports.ts';

/** An empty Redis that keeps nothing on disk. `program` comes from `findProgram('redis-server')`. */
export async function startRedis(program = 'redis-server', onPort?: number): Promise<Child & { url: string }> {
  const port = onPort ?? (await reservePort());
  const flags = ['--port', String(port), '--bind', '127.0.0.1', '--save', '', '--dir', temporaryFolder()];
  const redis = new Child(program, flags);
  await redis.printed(/Ready to accept connections/);
  return Object.assign(redis, { url: `redis://127.0.0.1:${port}` });
}
