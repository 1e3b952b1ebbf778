import { createTenant, succeeded } from '../../support/index.ts';
import { everyPage, ids, page, seed } from './lists.ts';

const LONG = 'aFieldWhoseNameIsFarLongerThanTheSixtyThreeBytesThatPostgresKeepsOfIt';
const WIDE = Array.from({ length: 150 }, (_, index) => `f${index}`);

const schema = `
model Author {
  id      Int      @id
  name    String
  posts   Post[]
  profile Profile?
}
model Profile {
  id       Int    @id
  authorId Int    @unique
  author   Author @relation(fields: [authorId], references: [id])
}
model Post {
  id       Int     @id
  title    String
  authorId Int?
  author   Author? @relation(fields: [authorId], references: [id])
  tags     Tag[]
  notes    Note[]
  @@route("posts")
}
model Tag {
  id    String @id
  posts Post[]
}
model Note {
  id     Int  @id
  postId Int
  post   Post @relation(fields: [postId], references: [id])
  @@list(default: 2, max: 3)
}
model SeatHold {
  row  String
  seat Int
  @@id([row, seat])
}
model Select {
  id     Int     @id
  order  Int
  object String  @map("json")
  t0     String  @map("we\\"ird $1")
  page   Int     @default(1)
  sorted Int     @default(1)
  fromId Int?
  from   Select? @relation("tree", fields: [fromId], references: [id])
  group  Select[] @relation("tree")
  @@map("page")
}
model Wide {
  id Int @id
  ${WIDE.map((name) => `${name} Int @default(1)`).join('\n')}
}
model Verbose {
  id Int @id
  ${LONG}1 Int
  ${LONG}2 String?
  ${WIDE.map((name) => `${name} Int @default(1)`).join('\n')}
}`;

let tenant;
const get = (path) => succeeded(tenant.service.get(path));

beforeAll(async () => {
  tenant = await createTenant({ schema });
  await seed(tenant, {
    author: [
      { id: 1, name: 'Ada' },
      { id: 2, name: 'Ben' },
    ],
    profile: [{ id: 9, authorId: 1 }],
    posts: [
      { id: 1, title: 'b', authorId: 1 },
      { id: 2, title: 'a', authorId: 1 },
      { id: 3, title: 'c' },
    ],
    tag: [{ id: 'x' }, { id: 'y/z,1' }],
    note: [1, 2, 3, 4].map((id) => ({ id, postId: 1 })),
    'seat-hold': [
      { row: 'a,b', seat: 1 },
      { row: 'c', seat: 2 },
    ],
    select: [
      { id: 1, order: 2, object: 'o', t0: 't' },
      { id: 2, order: 1, object: 'p', t0: 'u', fromId: 1 },
    ],
    wide: [{ id: 1 }],
    verbose: [{ id: 1, [`${LONG}1`]: 7 }],
  });
  for (const link of ['1/tags/x', '1/tags/y%2Fz%2C1', '2/tags/x'])
    await succeeded(tenant.service.put(`/api/posts/${link}`));
});

test.each([
  ['/api/posts/1', { id: 1, title: 'b', authorId: 1 }],
  ['/api/posts/1?fields=title', { title: 'b' }],
  ['/api/posts/1?fields=author&include=author&fields[author]=name', { author: { name: 'Ada' } }],
  ['/api/posts/3?fields=id&include=author,tags', { id: 3, author: null, tags: [] }],
  ['/api/posts/2?fields=id&include=author&where[author]=name=="Ben"', { id: 2, author: null }],
  ['/api/author/1?fields=id&include=profile', { id: 1, profile: { id: 9, authorId: 1 } }],
  [
    '/api/author/1?fields=id&include=posts&fields[posts]=id&sort[posts]=title&limit[posts]=1',
    { id: 1, posts: [{ id: 2 }] },
  ],
  ['/api/author/1?fields=id&include=posts&fields[posts]=id&where[posts]=notes?[id>3]', { id: 1, posts: [{ id: 1 }] }],
  [
    '/api/author/1?fields=id&include=posts.tags&fields%5Bposts%5D=id&sort[posts.tags]=-id',
    {
      id: 1,
      posts: [
        { id: 1, tags: [{ id: 'y/z,1' }, { id: 'x' }] },
        { id: 2, tags: [{ id: 'x' }] },
      ],
    },
  ],
  ['/api/tag/y%2Fz,1', { id: 'y/z,1' }],
  ['/api/seat-hold/a%2Cb,1', { row: 'a,b', seat: 1 }],
  ['/api/seat-hold/c%2C2', { row: 'c', seat: 2 }],
  ['/api/posts/1/author?fields=name', { name: 'Ada' }],
  ['/api/author/1/profile?fields=id&include=author', { id: 9, author: { id: 1, name: 'Ada' } }],
  ['/api/author/1/posts/2?fields=title', { title: 'a' }],
  ['/api/posts/2/tags/x', { id: 'x' }],
  ['/api/author/2/posts?count=true', { items: [], nextCursor: null, total: 0 }],
  [
    '/api/tag/x/posts?title=a&fields=id&include=tags&count=true',
    { items: [{ id: 2, tags: [{ id: 'x' }] }], nextCursor: null, total: 1 },
  ],
  ['/api/posts?limit=0&count=true', { items: [], nextCursor: null, total: 3 }],
  ['/api/posts?offset=9&count=true', { items: [], nextCursor: null, total: 3 }],
])('GET %s', async (path, expected) => {
  expect(await get(path)).toEqual(expected);
});

test.each([
  ['/api/posts/9', 404, 'There is no such Post.'],
  ['/api/posts/abc', 404, 'No Post has such an id'],
  ['/api/posts/99999999999', 404, 'No Post has such an id'],
  ['/api/tag/a%00', 404, 'No Tag has such an id'],
  ['/api/seat-hold/c', 404, '{row},{seat}'],
  ['/api/post', 404, 'Did you mean "posts"?'],
  ['/api/author/9/posts', 404, 'There is no such Author.'],
  ['/api/author/1/post', 404, 'Did you mean "posts"?'],
  ['/api/author/1/name', 404, 'no relation'],
  ['/api/posts/3/author', 404, 'There is no such Author.'],
  ['/api/author/2/posts/1', 404, 'There is no such Post.'],
  ['/api/posts/1?title=b', 400, 'no such parameter'],
  ['/api/posts/1?includes=author', 400, 'Did you mean "include"?'],
  ['/api/posts?fields=titel', 400, 'Did you mean "title"?'],
  ['/api/posts?fields=author', 400, 'Name it in include.'],
  ['/api/posts?include=author.post', 400, 'Did you mean "posts"?'],
  ['/api/posts?limit[tags]=1', 400, '"tags" is not named in include.'],
  ['/api/posts?include=author&limit[author]=1', 400, 'one record'],
  ['/api/posts?include=tags&where[tags]=nope', 400, 'where[tags]: '],
])('GET %s is a %i', async (path, status, detail) => {
  const response = await tenant.service.get(path);
  expect(response.status).toBe(status);
  expect(response.body.detail).toContain(detail);
});

test('@@list sets the default and the cap of lists, and bounds includes', async () => {
  expect(await ids(tenant.service, '/api/note')).toEqual([1, 2]);
  expect(await ids(tenant.service, `/api/note?limit=${'9'.repeat(400)}`)).toEqual([1, 2, 3]);
  expect((await get('/api/posts/1?include=notes&limit[notes]=50')).notes).toHaveLength(3);
  expect(await everyPage(tenant.service, '/api/posts/1/notes?fields=id&sort=-id')).toEqual(
    [4, 3, 2, 1].map((id) => ({ id })),
  );
});

test('SQL keywords, and the names that statements use themselves, work as names', async () => {
  const query =
    'sort=order&limit=1&fields=object,t0,page,sorted&include=from,group&fields[from]=order&fields[group]=id';
  expect(await everyPage(tenant.service, `/api/select?${query}`)).toEqual([
    { object: 'p', t0: 'u', page: 1, sorted: 1, from: { order: 2 }, group: [] },
    { object: 'o', t0: 't', page: 1, sorted: 1, from: null, group: [{ id: 2 }] },
  ]);
  expect(await get('/api/select/1?fields=object&include=from')).toEqual({ object: 'o', from: null });
  expect((await page(tenant.service, '/aggregate/select?groupBy=object&sum=order&limit=1')).items).toEqual([
    { group: { object: 'o' }, count: 1, sum: { order: 2 } },
  ]);
});

test('a record may have more than a hundred fields, and names longer than 63 bytes', async () => {
  const ones = Object.fromEntries(WIDE.map((name) => [name, 1]));
  expect(await get('/api/wide/1')).toEqual({ id: 1, ...ones });
  expect(await get('/api/verbose/1')).toEqual({ id: 1, [`${LONG}1`]: 7, [`${LONG}2`]: null, ...ones });
});
