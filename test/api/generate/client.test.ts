import { join } from 'node:path';
import { QueryClient } from '@tanstack/query-core';
import { clientModule } from '#codegen';
import { compileSchema } from '#schema';
import { createTenant, succeeded, uniqueName } from '../../support/index.ts';
import { BLOG, FUNCTIONS, projectWith, templates } from './blog.fixture.ts';

const folder = projectWith({ 'client.ts': clientModule(compileSchema(BLOG), templates, { tanstack: true }) });
const { ApiError, createClient, createQueries } = await import(join(folder, 'client.ts'));
const tenant = await createTenant();
await succeeded(tenant.deploy(BLOG, { functions: FUNCTIONS }));
const { url } = tenant;

const asNewUser = async (options = {}) => createClient({ url, token: (await tenant.user()).token, ...options });
const titlesOf = (posts) => posts.map(({ title }) => title);

test('records are written, found and shown as asked', async () => {
  const { db, rpc } = await asNewUser();
  const comments = ['a,b', 'c/d'].map((place) => ({ place, body: place }));
  const { id } = await db.post.create({ title: 'x,y & z', views: 9007199254740993n, at: new Date(0), comments });
  await db.post.createMany([{ title: 'xx' }, { title: 'y & z' }]);

  expect(
    await db.post.get(id, {
      fields: ['views'],
      include: { comments: { sort: ['-place'], limit: 1, fields: ['body'], include: { post: { fields: ['id'] } } } },
    }),
  ).toEqual({ views: '9007199254740993', comments: [{ body: 'c/d', post: { id } }] });
  expect((await db.response.get([id, 'a,b'])).body).toBe('a,b');
  const found = async (where) => titlesOf((await db.post.list({ where, sort: 'id' })).items);
  expect(await found({ title: { in: ['x,y & z'] } })).toEqual(['x,y & z']);
  expect(await found({ at: null, title: { startswith: 'y' } })).toEqual(['y & z']);
  expect(await found({ at: { lte: new Date(0) }, 'comments.body': 'c/d' })).toEqual(['x,y & z']);
  expect(await found('title == "xx"')).toEqual(['xx']);

  expect(await db.post.update(id, { views: { increment: 1 } }, { ifMatch: 1 })).toMatchObject({
    views: '9007199254740994',
  });
  await expect(db.post.update(id, { title: 'late' }, { ifMatch: 1 })).rejects.toMatchObject({ status: 412 });
  expect(await db.post.updateMany({ where: { at: null } }, { status: 'LIVE' })).toBe(2);
  expect((await db.post.aggregate({ groupBy: ['status'] })).items.map(({ count }) => count)).toEqual([1, 2]);
  expect(await rpc.shout({ text: 'a' })).toBe('aa3');
  expect(await db.post.deleteMany({ where: { status: 'LIVE' } })).toBe(2);
  const [deleted] = (await db.post.list({ trash: true })).items;
  await db.post.restore(deleted.id);
  expect(await db.post.count()).toBe(2);
});

test('a refusal is an ApiError, and a missing value never widens a request', async () => {
  const { db } = await asNewUser();
  const refusal = await db.post.create({ title: '' }).catch((error) => error);
  expect(refusal).toBeInstanceOf(ApiError);
  expect(refusal).toMatchObject({ status: 422, code: 'validation_failed', problem: { errors: [{ field: 'title' }] } });
  await expect(db.post.deleteMany({ where: { id: { gt: 0 }, title: undefined } })).rejects.toThrow(/title/);
  for (const id of [undefined, '', '..']) await expect(db.tag.get(id)).rejects.toThrow(/id/);
  await expect(db.post.update(1, { views: NaN })).rejects.toThrow(/views is NaN/);
});

test('iterators and TanStack Query go through every page', async () => {
  const client = await asNewUser();
  const titles = ['aa', 'bb', 'cc', 'dd', 'ee'];
  await client.db.post.createMany(titles.map((title) => ({ title })));
  const seen = [];
  for await (const post of client.db.post.iterate({ sort: 'title', limit: 2, offset: 1 })) seen.push(post);
  expect(titlesOf(seen)).toEqual(titles.slice(1));

  const [cache, { post }] = [new QueryClient(), createQueries(client)];
  const options = post.infinite({ sort: 'title', limit: 2 });
  const { pages } = await cache.fetchInfiniteQuery({ ...options, pages: 9 });
  expect(titlesOf(pages.flatMap(({ items }) => items))).toEqual(titles);
  await cache.invalidateQueries({ queryKey: post.queryKey });
  expect(cache.getQueryState(options.queryKey)?.isInvalidated).toBe(true);
  cache.clear();
});

test('a batch uses its own results, and is all or nothing', async () => {
  const { db, batch } = await asNewUser();
  const name = `{${uniqueName()}}`;
  const [reply, post] = await batch((steps) => {
    const made = steps.post.create({ title: 'Batched' });
    steps.tag.create({ name });
    steps.post.link(made.result('id'), 'tags', name);
    return [steps.response.create({ postId: made.result('id'), place: 'p', body: 'b' }), made];
  });
  expect(reply.postId).toBe(post.id);
  expect((await db.post.get(post.id, { include: { tags: true } })).tags).toEqual([{ name }]);
  await expect(batch((steps) => [steps.post.create({ title: 'Lost' }), steps.post.delete(0)])).rejects.toMatchObject({
    status: 404,
  });
  expect(await db.post.count()).toBe(1);
});

test('a session is refreshed once for many requests, and forgotten when it has ended', async () => {
  let tokens;
  const paths: string[] = [];
  const client = createClient({
    url,
    session: { load: () => tokens, save: (fresh) => (tokens = fresh) },
    fetch: (address, init) => {
      paths.push(address.slice(url.length));
      return fetch(address, init);
    },
  });
  const credentials = { email: `${uniqueName()}@example.com`, password: 'a long enough password' };
  const { id } = await client.auth.register(credentials);
  tokens = { ...tokens, accessToken: 'no longer good' };
  expect(await Promise.all([client.auth.me(), client.db.post.count(), client.db.post.count()])).toMatchObject([
    { id, claims: {}, roles: [], emailVerified: false },
    0,
    0,
  ]);
  expect(paths.filter((path) => path === '/auth/refresh')).toHaveLength(1);

  const ended = tokens;
  await client.auth.logout();
  tokens = ended;
  await expect(client.auth.me()).rejects.toMatchObject({ status: 401 });
  expect(tokens).toBeNull();
  expect(await client.auth.login(credentials)).toMatchObject({ id });
});

test.each([false, true])('a file is uploaded, attached and linked to (presigned: %s)', async (presigned) => {
  const { db, files } = await asNewUser();
  const file = await files.upload(new File(['hello'], 'a b.txt'), { presigned, tags: ['x', 'y'], field: 'Post.cover' });
  expect(file).toMatchObject({ name: 'a b.txt', size: 5, tags: ['x', 'y'] });
  await db.post.create({ title: 'Covered', cover: file.id });
  expect(await (await files.content(file.id)).text()).toBe('hello');
  expect(await (await fetch((await files.link(file.id)).url)).text()).toBe('hello');
  expect((await files.list({ tags: ['y'] })).items).toMatchObject([{ id: file.id, attached: true }]);
});

test('live updates go on after a lost connection, with no gap or repeat', async () => {
  let cut = new AbortController();
  const { db, events } = await asNewUser({
    fetch: (address, init) => {
      if (!address.includes('/events')) return fetch(address, init);
      cut = new AbortController();
      return fetch(address, { ...init, signal: AbortSignal.any([init.signal, cut.signal]) });
    },
  });
  const seen = [];
  for await (const { type, data } of events({ types: ['Post.created'] })) {
    if (seen.push(data?.title ?? type) === 3) break;
    if (type !== 'ready') cut.abort();
    await db.post.create({ title: `after ${seen.length}` });
  }
  expect(seen).toEqual(['ready', 'after 1', 'after 2']);
  await expect(createClient({ url, token: 'wrong' }).events().next()).rejects.toMatchObject({ status: 401 });
});
