import { planRead, type Principal } from '#query';
import { compileSchema } from '#schema';
import { createTenant } from '../../support/index.ts';
import { everyPage, ids } from './lists.ts';

const source = `
model Post {
  id        Int       @id
  title     String
  notes     String?   @allow("read", ownerId == auth().id)
  published Boolean
  ownerId   String    @db.Uuid
  createdAt DateTime
  score     Int?
  comments  Comment[]
  @@allow("read", published || ownerId == auth().id)
  @@index([createdAt])
  @@index([score, id])
  @@search([title, notes])
}
model Comment {
  id     Int    @id
  text   String
  postId Int
  post   Post   @relation(fields: [postId], references: [id])
  @@index([postId])
  @@allow("read", post.ownerId == auth().id || hasRole("moderator"))
  @@search([text])
}`;

const ROWS = 20_000;
const schema = compileSchema(source);
const principal: Principal = {
  kind: 'user',
  id: '00000000-0000-4000-8000-000000000007',
  email: null,
  claims: {},
  roles: new Set(),
  permissions: { allowed: [], denied: [] },
  grants: [],
};
let tenant;

beforeAll(async () => {
  tenant = await createTenant({ schema: source });
  await tenant.sql(`
    INSERT INTO "${tenant.namespace}"."Post" (id, title, published, "ownerId", "createdAt", score)
    SELECT n, 'post word' || n, true, ('00000000-0000-4000-8000-' || lpad((n % 2000)::text, 12, '0'))::uuid,
      '2026-01-01'::timestamptz + n / 2 * interval '1 second', nullif(n % 3, 0)
    FROM generate_series(1, ${ROWS}) n;
    INSERT INTO "${tenant.namespace}"."Comment" (id, text, "postId") SELECT n, 'word' || n, n FROM generate_series(1, ${ROWS}) n;
    UPDATE "${tenant.namespace}"."Comment" SET text = CASE id WHEN 1 THEN 'Rice wine' WHEN 2 THEN 'wine, rice, RICE' ELSE 'Été rice' END WHERE id < 4;
    SELECT gin_clean_pending_list(indexrelid) FROM pg_index JOIN pg_class ON pg_class.oid = indexrelid JOIN pg_am ON pg_am.oid = relam
    WHERE amname = 'gin' AND relnamespace = '"${tenant.namespace}"'::regnamespace;
    ANALYZE "${tenant.namespace}"."Post", "${tenant.namespace}"."Comment"`);
});

function plan(path, query, caller = principal) {
  return planRead({ schema, namespace: tenant.namespace, principal: caller, cursorKey: Buffer.alloc(32) }, path, query);
}

/** How many rows of the tables PostgreSQL looked at, which unlike time is the same on any machine. */
async function rowsRead({ statement }) {
  const [explained] = await tenant.sql(`EXPLAIN (ANALYZE, FORMAT JSON) ${statement.text}`, statement.values);
  const count = (node) => {
    const own = node['Relation Name']
      ? (node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0)) * node['Actual Loops']
      : 0;
    return (node.Plans ?? []).reduce((sum, child) => sum + count(child), own);
  };
  return count(explained['QUERY PLAN'][0].Plan);
}

test.each([
  [{ model: 'post', id: '9000' }, '', 1],
  [{ model: 'post', id: '2007' }, 'include=comments.post', 10],
  [{ model: 'post', id: '2007', relation: 'comments' }, '', 10],
  [{ model: 'post' }, 'sort=-createdAt', 30],
  [{ model: 'post' }, 'search=word9000', 1],
  [{ model: 'post' }, 'where=id in [1, 9000] || id == 5', 3],
  [{ model: 'comment' }, 'count=true', 50],
])('%j ?%s reads at most %i rows', async (path, query, most) => {
  expect(await rowsRead(plan(path, query))).toBeLessThanOrEqual(most);
});

test('a search of fields that the caller may all read goes through the index', async () => {
  expect(await rowsRead(plan({ model: 'comment' }, 'search=word9000 -other', { kind: 'service', id: 'key' }))).toBe(1);
});

test.each(['id', '-id', 'createdAt', '-createdAt', 'score', '-score,-id'])(
  'a late page by %s reads no earlier ones',
  async (sort) => {
    for (const offset of [ROWS / 2, ROWS - 50]) {
      const before = plan({ model: 'post' }, `sort=${sort}&offset=${offset}`);
      const [row] = await tenant.sql(before.statement.text, before.statement.values);
      const { nextCursor } = JSON.parse(before.represent(row).body);
      expect(await rowsRead(plan({ model: 'post' }, `sort=${sort}&cursor=${nextCursor}`))).toBeLessThan(100);
    }
  },
);

test.each([
  ['rice', [1, 2, 3]],
  ['rice wine', [1, 2]],
  ['"rice wine"', [1]],
  ['rice -wine', [3]],
  ['éTÉ or word7', [3, 7]],
  ['ric', []],
  ["'):* & !|", []],
])('search=%s', async (text, expected) => {
  expect(await ids(tenant.service, `/api/comment?search=${encodeURIComponent(text)}`)).toEqual(expected);
});

test('matches page by relevance', async () => {
  expect(await everyPage(tenant.service, '/api/comment?search=rice&sort=-_relevance&fields=id&limit=1')).toEqual([
    { id: 2 },
    { id: 1 },
    { id: 3 },
  ]);
});
