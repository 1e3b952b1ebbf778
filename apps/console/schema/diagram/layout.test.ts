import { outlineOf } from '#codegen';
import { compileSchema } from '#schema';
import { CARD_WIDTH, layOut } from './layout.ts';
import { linksOf } from './links.ts';

const modelsOf = (source: string) => outlineOf(compileSchema(source), source).models;

test('each relation is one link, with the cardinality of both ends', () => {
  const links = linksOf(
    modelsOf(`
      model Team {
        id      Int      @id
        members Member[]
        tags    Tag[]
      }
      model Member {
        id       Int     @id
        teamId   Int
        team     Team    @relation(fields: [teamId], references: [id])
        mentorId Int?    @unique
        mentor   Member? @relation("Mentor", fields: [mentorId], references: [id])
        pupil    Member? @relation("Mentor")
      }
      model Tag {
        id    Int    @id
        teams Team[]
      }`),
  );
  expect(links.map(({ id, parent, child }) => `${id}: ${parent.cardinality} to ${child.cardinality}`)).toEqual([
    'Member.team: one to many',
    'Member.mentor: optional to optional',
    'Tag.teams: many to many',
  ]);
});

test('no two of a hundred cards overlap, with cycles, twin relations and lone models among them', () => {
  const relation = (name: string, from: number, to: number) =>
    `${name}Id Int?\n${name} M${to}? @relation("${name}${from}", fields: [${name}Id], references: [id])`;
  const blocks = Array.from({ length: 100 }, (_, at) => {
    const relations =
      at < 70 ? [relation('one', at, (at * 7 + 1) % 70), relation('other', at, Math.floor(at / 3))] : [];
    return `model M${at} {\nid Int @id\n${relations.join('\n')}\n}`;
  });
  const { cards, lines } = layOut(modelsOf(blocks.join('\n')), false);
  const overlapping = cards.filter((one) =>
    cards.some(
      (other) =>
        one !== other && Math.abs(one.x - other.x) < CARD_WIDTH && one.y <= other.y && other.y < one.y + one.height,
    ),
  );
  expect([cards.length, lines.length, overlapping]).toEqual([100, 140, []]);
  expect(lines.filter(({ path }) => path.includes('NaN'))).toEqual([]);
});
