import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { loadConfig } from '#config';
import { Host } from '#host';
import { randomToken } from '#secrets';
import { startRuntime } from '#tenant-runtime';
import { createDatabase } from '../../support/index.ts';

const PREFIX = '/t/:slug';

/** A tenant's routes as Fastify was given them, so that one which goes around the router is among them too. */
export async function runtimeRoutes() {
  const routes: { method: string; path: string }[] = [];
  const watch = ({ fastify }) =>
    fastify.addHook('onRoute', ({ method, url }) => {
      if (url.startsWith(PREFIX)) routes.push({ method, path: url.slice(PREFIX.length) });
    });

  const config = loadConfig({
    DATABASE_URL: await createDatabase(),
    TERRACE_SECRET: randomToken(),
    TERRACE_OPERATOR_TOKEN: randomToken(),
    TERRACE_LOG_LEVEL: 'silent',
  });
  const host = new Host({ ...config, runtimePort: 0, shutdownDelayMs: 0 });
  subscribe('fastify.initialization', watch);
  try {
    await (await startRuntime(host)).close();
  } finally {
    unsubscribe('fastify.initialization', watch);
    await host.close();
  }
  return routes.filter(({ method }) => method !== 'HEAD' && method !== 'OPTIONS');
}
