// The yardstick: the four workloads as someone who knows Fastify and PostgreSQL would write them by hand.
import { randomUUID } from 'node:crypto';
import { fastify } from 'fastify';
import { jwtVerify } from 'jose';
import { Pool } from 'pg';

declare module 'fastify' {
  interface FastifyRequest {
    callerId: string;
  }
}

const { DATABASE_URL, NAMESPACE, JWT_SECRET = '', PORT } = process.env;
const blog = `"${NAMESPACE}"`;

const NEWEST = `
  SELECT * FROM ${blog}."Post"
   WHERE "authorId" = $1 AND (published OR "authorId" = $2)
   ORDER BY "createdAt" DESC, id LIMIT 20`;

const STATEMENTS = {
  get: `SELECT row_to_json(p)::text AS json FROM ${blog}."Post" p WHERE id = $1 AND (published OR "authorId" = $2)`,
  list: `SELECT '{"items":[' || coalesce(string_agg(row_to_json(p)::text, ','), '') || ']}' AS json FROM (${NEWEST}) p`,
  embed: `
    SELECT '{"items":[' || coalesce(string_agg(row_to_json(thread)::text, ','), '') || ']}' AS json
      FROM (SELECT p.*,
                   (SELECT a FROM ${blog}."Author" a WHERE a.id = p."authorId") AS author,
                   ARRAY(SELECT c FROM ${blog}."Comment" c WHERE c."postId" = p.id ORDER BY c.id) AS comments
              FROM (${NEWEST}) p) thread`,
  create: `
    WITH post AS (INSERT INTO ${blog}."Post" (title, body, "authorId") VALUES ($1, $2, $3) RETURNING *)
    INSERT INTO ${blog}.handwritten_audit (model, record_id, action, actor_type, actor_id, request_id, address, after)
    SELECT 'Post', id, 'create', 'user', $3, $4, $5, row_to_json(post) FROM post
    RETURNING after::text AS json`,
};

const pool = new Pool({ connectionString: DATABASE_URL, max: 10, idleTimeoutMillis: 0, options: '-c jit=off' });
const verified = new Map<string, { id: string; expiresAt: number }>();
const server = fastify();

async function run(name: keyof typeof STATEMENTS, values: unknown[]): Promise<string | undefined> {
  const { rows } = await pool.query<{ json: string }>({ name, text: STATEMENTS[name], values });
  return rows[0]?.json;
}

server.decorateRequest('callerId', '');
server.addHook('onRequest', async (request, reply) => {
  if (request.url === '/readyz') return;
  const token = request.headers.authorization?.slice('Bearer '.length) ?? '';
  let caller = verified.get(token);
  if (!caller || caller.expiresAt <= Date.now()) {
    const { payload } = await jwtVerify(token, Buffer.from(JWT_SECRET), { algorithms: ['HS256'] });
    caller = { id: String(payload.sub), expiresAt: Number(payload.exp) * 1000 };
    verified.set(token, caller);
  }
  request.callerId = caller.id;
  reply.type('application/json; charset=utf-8');
});

server.get('/readyz', () => 'ready');

server.get<{ Params: { id: string } }>('/posts/:id', async ({ params, callerId }, reply) => {
  const post = await run('get', [params.id, callerId]);
  if (!post) reply.code(404);
  return post ?? '{"error":"not found"}';
});

server.get<{ Params: { id: string } }>('/authors/:id/posts', ({ params, callerId }) =>
  run('list', [params.id, callerId]),
);

server.get<{ Params: { id: string } }>('/authors/:id/threads', ({ params, callerId }) =>
  run('embed', [params.id, callerId]),
);

const draft = {
  type: 'object',
  required: ['title', 'body'],
  properties: { title: { type: 'string', minLength: 1, maxLength: 200 }, body: { type: 'string' } },
};

server.post<{ Body: { title: string; body: string } }>('/posts', { schema: { body: draft } }, (request, reply) => {
  reply.code(201);
  return run('create', [request.body.title, request.body.body, request.callerId, randomUUID(), request.ip]);
});

await server.listen({ host: '127.0.0.1', port: Number(PORT) });
