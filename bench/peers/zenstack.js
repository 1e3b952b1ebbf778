import { readFileSync, writeFileSync } from 'node:fs';
import { stripTypeScriptTypes } from 'node:module';
import { ZenStackClient } from '@zenstackhq/orm';
import { PostgresDialect } from '@zenstackhq/orm/dialects/postgres';
import { PolicyPlugin } from '@zenstackhq/plugin-policy';
import { RPCApiHandler } from '@zenstackhq/server/api';
import { ZenStackFastifyPlugin } from '@zenstackhq/server/fastify';
import { fastify } from 'fastify';
import { Pool } from 'pg';
import { callerOf } from './caller.js';

const { DATABASE_URL, NAMESPACE, PORT } = process.env;

// Node runs no TypeScript under node_modules, which is where the peers are installed.
writeFileSync('generated/schema.js', stripTypeScriptTypes(readFileSync('generated/schema.ts', 'utf8')));
const { schema } = await import('./generated/schema.js');

const pool = new Pool({ connectionString: DATABASE_URL, max: 10, idleTimeoutMillis: 0, options: '-c jit=off' });
schema.provider.defaultSchema = NAMESPACE;
const guarded = new ZenStackClient(schema, { dialect: new PostgresDialect({ pool }) }).$use(new PolicyPlugin());

// A client for each request would be slower.
const clients = new Map();
async function getClient(request) {
  const id = await callerOf(request.headers.authorization);
  if (!clients.has(id)) clients.set(id, guarded.$setAuth({ id }));
  return clients.get(id);
}

const server = fastify();
server.get('/readyz', () => 'ready');
await server.register(ZenStackFastifyPlugin, { prefix: '/api', apiHandler: new RPCApiHandler({ schema }), getClient });
await server.listen({ host: '127.0.0.1', port: Number(PORT) });
