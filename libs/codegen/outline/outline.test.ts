import { compileSchema } from '#schema';
import { outlineOf } from './outline.ts';
import { outlineShape } from './shapes.ts';

const SOURCE = `auth Principal {
  orgId Int?
}
role editor {
  permissions = ["blog-post.*"]
}
enum Mood {
  /// At rest.
  CALM
  CROSS
}
type Place {
  city String @default("Leeds")
}
mixin Stamps {
  updatedAt DateTime @updatedAt
}
/// An article.
model BlogPost {
  @use(Stamps)
  id       String   @id @default(uuid(7)) @db.Uuid
  title    String   @trim @length(min: 3, message: "Too short.")
  slug     String   @unique @slug(from: title)
  mood     Mood     @default(CALM)
  place    Place?
  price    Decimal  @db.Decimal(10, 2) @allow("read", hasRole("editor"))
  code     String?  @writeonly
  photos   File[]   @file(maxSize: "1KB", types: ["image/*"])
  ownerId  String   @default(auth().id)
  revision Int      @version
  lines    Line[]
  tags     Tag[]
  @@allow("read,update", ownerId == auth().id)
  @@search([title])
  @@emit(created)
  @@soft_delete
}
model Line {
  postId String   @db.Uuid
  number Int
  text   String
  post   BlogPost @relation(fields: [postId], references: [id], onDelete: Cascade)
  @@id([postId, number])
  @@unique([postId, text])
  @@check(number > 0, "Count from 1.")
  @@audit(false)
}
model Tag {
  name  String     @id
  posts BlogPost[]
}
mutation procedure publish(mood: Mood, note: String?): BlogPost[] {
  @@allow(hasRole("editor"))
}
job digest {
  @@cron("0 7 * * *")
  @@on(BlogPost.created, where: mood == CROSS)
}`;

const outline = outlineOf(compileSchema(SOURCE), SOURCE);
const [post, line] = outline.models;
const field = (name: string) => post!.fields.find((each) => each.name === name);
const having = (flag: string) => post!.fields.filter((each) => each[flag]).map(({ name }) => name);
const lineOf = (text: string) => SOURCE.split('\n').findIndex((each) => each.includes(text)) + 1;

test('it is plain JSON of the documented shape', () => {
  expect(outlineShape.parse(JSON.parse(JSON.stringify(outline)))).toEqual(outline);
});

test('a model has its routes, keys, rules and behaviour', () => {
  expect(post).toMatchObject({
    doc: 'An article.',
    route: 'blog-post',
    key: ['id'],
    uniques: [['slug']],
    rules: [
      { effect: 'allow', actions: ['read', 'update'], text: 'ownerId == auth().id', line: lineOf('read,update') },
    ],
    softDelete: 'deletedAt',
    version: 'revision',
    search: ['title'],
    audit: true,
    emits: ['created'],
    range: { start: { line: lineOf('model BlogPost'), column: 1 }, end: { line: lineOf('model Line') - 1, column: 2 } },
  });
  expect(line).toMatchObject({
    key: ['postId', 'number'],
    uniques: [['postId', 'text']],
    checks: [{ text: 'number > 0', message: 'Count from 1.', fields: ['number'] }],
    audit: false,
  });
});

test('a field says what a form needs to know', () => {
  expect(having('required')).toEqual(['title', 'price', 'ownerId']);
  expect(having('generated')).toEqual(['updatedAt', 'id', 'slug', 'revision', 'deletedAt']);
  expect(having('readOnly')).toEqual(['revision', 'deletedAt']);
  expect(having('unique')).toEqual(['id', 'slug']);
  expect(field('title')).toMatchObject({
    validators: [{ kind: 'length', min: 3, message: 'Too short.' }],
    transforms: [{ kind: 'trim' }],
  });
  expect(field('mood')).toMatchObject({
    kind: 'Enum',
    type: 'Mood',
    values: ['CALM', 'CROSS'],
    default: { value: 'CALM' },
  });
  expect(field('place')).toMatchObject({ kind: 'Shape', type: 'Place', sortable: false });
  expect(field('price')).toMatchObject({
    native: { name: 'Decimal', args: [10, 2] },
    rules: [{ text: 'hasRole("editor")' }],
  });
  expect(field('code')).toMatchObject({ writeOnly: true, sortable: false, operators: [] });
  expect(field('photos')).toMatchObject({ kind: 'File', list: true, file: { types: ['image/*'] } });
  expect([field('updatedAt')!.range!.start, field('deletedAt')!.range]).toEqual([
    { line: lineOf('@updatedAt'), column: 3 },
    null,
  ]);
});

test('a relation is described from both ends', () => {
  expect(post!.relations).toMatchObject([
    { name: 'lines', kind: 'inverse', target: 'Line', fields: ['id'], targetFields: ['postId'], opposite: 'post' },
    { name: 'tags', kind: 'join', list: true, fields: [], opposite: 'posts' },
  ]);
  expect(line!.relations).toMatchObject([
    { kind: 'owner', fields: ['postId'], opposite: 'lines', onDelete: 'Cascade' },
  ]);
  expect(line!.fields.map(({ relation }) => relation)).toEqual(['post', null, null]);
});

test('so are the other blocks', () => {
  expect(outline).toMatchObject({
    claims: [{ name: 'orgId', kind: 'Int', optional: true }],
    roles: [{ name: 'editor', permissions: ['blog-post.*'], range: { start: { line: 4 } } }],
    enums: [
      {
        values: [
          { name: 'CALM', doc: 'At rest.' },
          { name: 'CROSS', doc: null },
        ],
      },
    ],
    shapes: [{ members: [{ name: 'city', required: false }] }],
    procedures: [
      {
        mutation: true,
        parameters: [
          { name: 'mood', required: true },
          { name: 'note', required: false },
        ],
        result: { kind: 'Model', type: 'BlogPost', list: true },
        rules: [{ actions: ['call'] }],
        range: { start: { line: lineOf('publish'), column: 1 } },
      },
    ],
    jobs: [
      { schedule: { cron: '0 7 * * *', timeZone: 'UTC' }, triggers: [{ model: 'BlogPost', where: 'mood == CROSS' }] },
    ],
  });
});
