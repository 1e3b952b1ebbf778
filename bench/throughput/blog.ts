import { quoteName } from '#sql';
import type { TestTenant } from '../../test/support/index.ts';

export const AUTHORS = 1000;
export const POSTS = 100_000;
export const COMMENTS_PER_POST = 3;
export const PAGE = 20;

export const BLOG_SCHEMA = `
model Author {
  id    String @id
  name  String
  posts Post[]

  @@allow("read", true)
}

model Post {
  id        Int       @id @default(autoincrement())
  title     String    @length(min: 1, max: 200)
  body      String
  published Boolean   @default(false)
  createdAt DateTime  @default(now())
  authorId  String    @default(auth().id)
  author    Author    @relation(fields: [authorId], references: [id])
  comments  Comment[]

  @@index([authorId, createdAt(sort: Desc), id])
  @@allow("read", published || authorId == auth().id)
  @@allow("create", authorId == auth().id)
}

model Comment {
  id     Int    @id @default(autoincrement())
  body   String
  postId Int
  post   Post   @relation(fields: [postId], references: [id])

  @@index([postId])
  @@allow("read", true)
}`;

// The data follows from the ids, so the right answer to any request can be worked out. Authors count from 0 and posts
// from 1. Authors take turns, a higher id is newer, and every fifth post of each author is a draft.

export function authorId(author: number): string {
  return `author-${author}`;
}

export function isVisible(post: number, caller: number): boolean {
  return Math.floor((post - 1) / AUTHORS) % 5 !== 4 || (post - 1) % AUTHORS === caller;
}

export function newestVisible(author: number, caller: number): number[] {
  const page: number[] = [];
  for (let post = POSTS - AUTHORS + author + 1; page.length < PAGE; post -= AUTHORS) {
    if (isVisible(post, caller)) page.push(post);
  }
  return page;
}

export async function fillBlog(tenant: TestTenant): Promise<void> {
  const blog = quoteName(tenant.namespace);
  await tenant.sql(`
    INSERT INTO ${blog}."Author" (id, name)
    SELECT 'author-' || n, 'Author ' || n FROM generate_series(0, ${AUTHORS - 1}) n;

    INSERT INTO ${blog}."Post" (title, body, published, "createdAt", "authorId")
    SELECT 'Post ' || n, repeat(md5(n::text), 6), (n - 1) / ${AUTHORS} % 5 <> 4,
           timestamptz '2026-01-01 00:00Z' + n * interval '1 minute', 'author-' || (n - 1) % ${AUTHORS}
      FROM generate_series(1, ${POSTS}) n;

    INSERT INTO ${blog}."Comment" (body, "postId")
    SELECT 'Comment ' || md5(n::text), (n - 1) / ${COMMENTS_PER_POST} + 1
      FROM generate_series(1, ${POSTS * COMMENTS_PER_POST}) n`);
  await tenant.sql('VACUUM ANALYZE');
  await tenant.sql('CHECKPOINT');
}
