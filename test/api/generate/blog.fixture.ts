import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Templates } from '#codegen';
import { temporaryFolder } from '../../support/index.ts';

export const BLOG = `
auth Principal {
  orgId Int?
}
enum Status {
  DRAFT
  LIVE
}
type Place {
  city String @non_blank
  within Place?
}
/// Ends a comment: */ export const injected = 1; /*
model Post {
  id       Int       @id @default(autoincrement())
  title    String    @length(min: 2)
  status   Status    @default(DRAFT)
  views    BigInt    @default(0)
  at       DateTime?
  place    Place?
  cover    File?
  secret   String    @default("") @allow("read", hasRole("admin"))
  password String?   @writeonly
  revision Int       @version
  ownerId  String    @default(auth().id)
  comments Response[]
  tags     Tag[]
  @@allow("all", ownerId == auth().id)
  @@emit(created, deleted)
  @@soft_delete
}
model Response {
  postId Int
  post   Post   @relation(fields: [postId], references: [id])
  place  String
  body   String
  @@id([postId, place])
  @@allow("all", post.ownerId == auth().id)
}
model Tag {
  name  String @id
  posts Post[]
  @@allow("all", true)
  @@route("labels")
}
model Page {
  id Int @id
}
procedure shout(text: String, times: Int @default(2)): String { @@allow(true) }
job announce { @@on(Post.created) }
job remind(postId: Int)`;

export const FUNCTIONS = `
import type { Job, Procedure } from './functions-types.ts';

export const shout: Procedure<'shout'> = async (ctx, { text, times }) => {
  const { items } = await ctx.db.post.list({ where: { views: { gte: 0 } }, fields: ['title'], include: 'comments.post' });
  const titles = items.map(({ title, comments }) => title + comments.map(({ post }) => post?.id).join());
  return text.repeat(times) + titles.length;
};
export const announce: Job<'announce'> = async (ctx) => {
  if (ctx.event) await ctx.enqueue('remind', { postId: ctx.event.data.id }, { delay: '1d' });
};
export const remind: Job<'remind'> = ({ log }, { postId }) => log.info(postId.toFixed());`;

export const templates: Templates = (name) => readFileSync(`templates/${name}.ts`, 'utf8');

/** A project of a user's own, with these files and our packages. */
export function projectWith(files: Record<string, string>): string {
  const folder = temporaryFolder();
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));
  for (const [name, text] of Object.entries({ 'package.json': '{"type":"module"}', ...files })) {
    writeFileSync(join(folder, name), text);
  }
  return folder;
}
