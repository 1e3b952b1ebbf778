import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Command } from 'commander';
import { invocation } from '../terminal/invocation.ts';
import { print, type OutputOptions } from '../terminal/output.ts';

const STARTER = `// Each model becomes a table and a set of routes, such as /api/post.
// Nothing is allowed unless a rule allows it.

model Post {
  id        Int       @id @default(autoincrement())
  title     String    @length(min: 1, max: 200)
  body      String?
  published Boolean   @default(false)
  ownerId   String    @default(auth().id)
  createdAt DateTime  @default(now())
  comments  Comment[]

  @@allow("read", published)
  @@allow("all", ownerId == auth().id)
}

model Comment {
  id      Int    @id @default(autoincrement())
  text    String @length(min: 1, max: 2000)
  ownerId String @default(auth().id)
  postId  Int
  post    Post   @relation(fields: [postId], references: [id], onDelete: Cascade)

  @@allow("read", post.published)
  @@allow("create,delete", post.published && ownerId == auth().id)
}
`;

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .argument('[folder]', 'where to put it', '.')
    .description('write a small schema to start from')
    .action(init);
}

async function init(folder: string, options: OutputOptions): Promise<void> {
  const file = join(folder, 'schema.terrace');
  await mkdir(folder, { recursive: true });
  try {
    await writeFile(file, STARTER, { flag: 'wx' });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    throw new Error(`${file} exists already, and was left as it is.`);
  }
  const next = [`${invocation()} tenant create demo`, `${invocation()} deploy ${file} --tenant demo`];
  print(options, { file }, `Wrote ${file}. To serve it:\n\n  ${next.join('\n  ')}`);
}
