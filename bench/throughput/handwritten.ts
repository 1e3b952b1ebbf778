import { fileURLToPath } from 'node:url';
import { freePort } from '#postgres';
import { randomToken } from '#secrets';
import { qualify } from '#sql';
import { AUDIT_TABLE } from '#system-tables';
import { startServerProcess } from '../harness/server-process.ts';
import { signTokens, type StartContender } from './contender.ts';

export const startHandwritten: StartContender = async (_, blog) => {
  // An audit table of the same shape but its own, so that Terrace does not seal its rows.
  const [audit, original] = ['handwritten_audit', AUDIT_TABLE].map((name) => qualify(blog.namespace, name));
  await blog.sql(`CREATE TABLE ${audit} (LIKE ${original} INCLUDING ALL)`);

  const secret = randomToken();
  const port = await freePort();
  await startServerProcess({
    args: [fileURLToPath(new URL('handwritten-server.js', import.meta.url))],
    env: { DATABASE_URL: blog.databaseUrl, NAMESPACE: blog.namespace, JWT_SECRET: secret, PORT: String(port) },
    port,
  });
  return {
    name: 'handwritten',
    port,
    tokens: await signTokens(secret),
    get: (post) => ({ path: `/posts/${post}` }),
    list: (author) => ({ path: `/authors/${author}/posts` }),
    embed: (author) => ({ path: `/authors/${author}/threads` }),
    create: (draft) => ({ method: 'POST', path: '/posts', body: JSON.stringify(draft) }),
  };
};
