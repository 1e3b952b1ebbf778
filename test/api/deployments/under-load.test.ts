import { createTenant, eventually } from '../../support/index.ts';

const ROWS = 10_500;
const allow = ['slow', 'breaking', 'destructive'];

const schema = (fields) => `
model Author {
  id    Int    @id
  posts Post[]
}
model Post {
  id       Int    @id @default(autoincrement())
  authorId Int
  author   Author @relation(fields: [authorId], references: [id])
  ${fields.join('\n')}
}`;

// Every version takes a post of `{ authorId, views }`, so the same requests are valid throughout.
const VERSIONS = [
  ['views Int', 'title String @default("t")', 'note String?'],
  ['views Int', 'headline String @default("t") @renamed_from("title")', 'note String?'],
  ['views Float', 'headline String @default("t")', 'note String?', '@@index([views])'],
  ['views Float', 'headline String @default("t")'],
  ['views Int', 'headline String @default("t")', 'score Int @default(0) @backfill(authorId + 1)'],
].map(schema);

test('renaming, converting, dropping, backfilling and rolling back fail no request and lose no write', async () => {
  const tenant = await createTenant({ schema: VERSIONS[0] });
  await tenant.sql(`INSERT INTO "${tenant.namespace}"."Author" VALUES (1);
                    INSERT INTO "${tenant.namespace}"."Post" ("authorId", views) SELECT 1, 0 FROM generate_series(1, ${ROWS})`);
  const { service } = tenant;
  const requests = {
    increment: () => service.patch('/api/post/1', { views: { increment: 1 } }),
    create: () => service.post('/api/post', { authorId: 1, views: 3 }),
    list: () => service.get('/api/post?include=author&limit=3'),
    embed: () => service.get('/api/author/1?include=posts&limit[posts]=3'),
  };
  const served = { increment: 0, create: 0, list: 0, embed: 0 };
  const failures = [];
  const stop = new AbortController();
  const clients = Object.entries(requests).map(async ([name, send]) => {
    while (!stop.signal.aborted) {
      const { status, text } = await send();
      if (status < 300) served[name]++;
      else failures.push(`${name}: ${status} ${text}`);
    }
  });

  const changes = [
    ...VERSIONS.slice(1).map((source) => () => tenant.deploy(source, { allow })),
    () => tenant.admin.post('/rollback?wait=true', { version: 1, allow }),
  ];
  try {
    for (const change of changes) {
      expect((await change()).body).toMatchObject({ status: 'succeeded' });
      const { increment } = served;
      await eventually(() => expect(served.increment + failures.length).toBeGreaterThan(increment));
    }
  } finally {
    stop.abort();
    await Promise.all(clients);
  }

  expect(failures.slice(0, 5)).toEqual([]);
  expect((await service.get('/api/post/1')).body).toMatchObject({ views: served.increment, title: 't' });
  expect((await service.get('/api/post?views=3&id__gt=1&count=true')).body.total).toBe(served.create);
  expect((await tenant.admin.get('/deployments/3')).text).toContain('CONCURRENTLY');
  expect((await tenant.admin.get('/drift')).body.drifted).toBe(false);
});
