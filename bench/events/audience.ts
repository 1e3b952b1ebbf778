import { connect, type Socket } from 'node:net';
import { inParallel } from '#fair-queue';
import { hashToken, randomToken } from '#secrets';
import { qualify } from '#sql';
import { CREDENTIALS_TABLE, USERS_TABLE } from '#system-tables';
import { afterFile, type TestTenant } from '../../test/support/index.ts';

const OPENING_AT_ONCE = 50;
const POST = /"ownerId" ?: ?"([^"]*)", ?"sentAt" ?: ?([\d.]+)/g;

/** Hears of each post that reaches a user's stream. */
export type OnPost = (userId: string, post: { ownerId: string; sentAt: number }) => void;

export function userId(index: number): string {
  return `user-${index}`;
}

/** Opens a stream for each of `count` new users, and gives how long the opening took, in milliseconds. */
export async function gather(tenant: TestTenant, port: number, count: number, onPost: OnPost): Promise<number> {
  const users = Array.from({ length: count }, (_, index) => ({ id: userId(index), key: `tak_${randomToken()}` }));
  // Signing thousands in would spend minutes on hashing passwords, so each gets an API key, written as Terrace would.
  await tenant.sql(
    `WITH users AS (INSERT INTO ${qualify(tenant.namespace, USERS_TABLE)} (id) SELECT unnest($1::text[]))
     INSERT INTO ${qualify(tenant.namespace, CREDENTIALS_TABLE)} (hash, kind, user_id, data)
     SELECT unnest($2::text[]), 'api-key', unnest($1::text[]), '{"scopes": ["*"]}'`,
    [users.map(({ id }) => id), users.map(({ key }) => hashToken(`${tenant.id}:${key}`))],
  );
  const sockets: Socket[] = [];
  afterFile(() => sockets.forEach((socket) => socket.destroy()));
  const started = performance.now();
  await inParallel(users, OPENING_AT_ONCE, ({ id, key }) => {
    const socket = connect({ host: '127.0.0.1', port }).setEncoding('latin1');
    sockets.push(socket);
    socket.write(`GET /t/${tenant.slug}/events HTTP/1.1\r\nhost: 127.0.0.1\r\nauthorization: Bearer ${key}\r\n\r\n`);
    return follow(socket, id, onPost);
  });
  return performance.now() - started;
}

/** Resolves once the stream is open. A bare socket, since the listeners share their cores with the runtime. */
function follow(socket: Socket, id: string, onPost: OnPost): Promise<void> {
  return new Promise((resolve, reject) => {
    let rest = '';
    socket.on('error', reject).once('data', (head: string) => {
      if (head.startsWith('HTTP/1.1 200')) resolve();
      else reject(new Error(`A stream was refused: ${head}`));
    });
    socket.on('data', (chunk: string) => {
      const text = rest + chunk;
      const end = text.lastIndexOf('\n\n') + 1;
      rest = text.slice(end);
      for (const [, ownerId = '', sentAt] of text.slice(0, end).matchAll(POST))
        onPost(id, { ownerId, sentAt: Number(sentAt) });
    });
  });
}
