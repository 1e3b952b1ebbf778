import { createServer } from 'node:http';
import { Pool } from 'pg';
import { postgraphile } from 'postgraphile';
import { makePgService } from 'postgraphile/adaptors/pg';
import { grafserv } from 'postgraphile/grafserv/node';
import { PostGraphileAmberPreset } from 'postgraphile/presets/amber';
import { callerOf } from './caller.js';

const { DATABASE_URL, NAMESPACE, ROLE, PORT } = process.env;

const pool = new Pool({ connectionString: DATABASE_URL, max: 10, idleTimeoutMillis: 0, options: '-c jit=off' });
const instance = postgraphile({
  extends: [PostGraphileAmberPreset],
  disablePlugins: ['NodePlugin'],
  pgServices: [
    makePgService({ pool, schemas: [NAMESPACE], pubsub: false, pgSettingsForIntrospection: { role: ROLE } }),
  ],
  grafast: {
    async context(request) {
      const caller = await callerOf(request.node.req.headers.authorization);
      return { pgSettings: { role: ROLE, 'jwt.claims.sub': caller } };
    },
  },
});
await instance.getSchema();

const graphql = instance.createServ(grafserv).createHandler();
createServer((request, response) => (request.url === '/readyz' ? response.end() : graphql(request, response))).listen(
  Number(PORT),
  '127.0.0.1',
);
