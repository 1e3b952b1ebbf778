// What the first release accepts. Nothing newer may be used here.

export const FUNCTIONS = `
export const reveal = ({ secrets }) => secrets.get('PAYMENT_KEY');
export async function count({ cache, log }) {
  log.info('Counted.');
  return cache.increment('calls');
}
export async function stamp({ db, log }, { name }) {
  log.info(name);
  await db.tag.create({ name });
}
export function fail() {
  throw new Error('It always does.');
}
export function yearly() {}`;

/** Version 1 has a field and a model that version 2 drops, and version 2 renames another field. */
export const schemaAt = (version: 1 | 2) => `
auth Principal {
  level Int?
}
role editor {
  permissions = ["tag.*"]
}
enum Mood {
  CALM
  CROSS @map("angry")
}
type Place {
  city String
}
model Note {
  id       Int       @id @default(autoincrement())
  ${version === 1 ? 'heading String' : 'title String @renamed_from("heading")'}
  ${version === 1 ? 'dropped String?' : ''}
  pinned   Boolean   @default(false)
  big      BigInt?
  ratio    Float?
  price    Decimal?
  at       DateTime?
  day      DateTime? @db.Date
  extra    Json?
  bytes    Bytes?
  mood     Mood      @default(CALM)
  place    Place?
  words    String[]
  scan     File?
  phone    String?   @pii
  ownerId  String    @default(auth().id)
  revision Int       @version
  tags     Tag[]
  lines    Line[]
  @@allow("all", ownerId == auth().id && auth().level > 1)
  @@search([${version === 1 ? 'heading' : 'title'}])
  @@emit(created)
  @@soft_delete
}
model Line {
  noteId Int
  number Int
  note   Note @relation(fields: [noteId], references: [id], onDelete: Cascade)
  @@id([noteId, number])
  @@check(number > 0, "Count from 1.")
}
model Tag {
  id    String @id @default(uuid(7)) @db.Uuid
  name  String @unique
  notes Note[]
  @@permissions
}
${version === 1 ? 'model Legacy {\n  id Int @id\n}' : ''}
procedure reveal: String
procedure count: Int
job stamp(name: String)
job fail {
  @@attempts(1)
}
job yearly {
  @@cron("0 0 1 1 *", timeZone: "Europe/Berlin")
}`;

export const MODELS = ['note', 'line', 'tag'];

/** As text, so that the numbers keep their digits on the way. */
export const FULL_NOTE = `{
  "heading": "Grüße, 世界 😀", "dropped": "hidden by version 2", "pinned": true, "big": "9223372036854775807",
  "ratio": 0.1, "price": "12345678901234567890.123456789", "at": "2026-03-01T10:00:00.123456Z", "day": "2026-03-01",
  "extra": {"long": 12345678901234567890123, "__proto__": [null]}, "bytes": "AAEC/w==", "mood": "CROSS",
  "place": {"city": "Leeds"}, "words": ["a,b", "\\"c\\""], "phone": "0113 496 0000",
  "tags": [{"name": "first"}], "lines": [{"number": 1}, {"number": 2}], "ownerId": "reader"
}`;

export const fleetSchema = (...fields: string[]) => `model Item {\n  id Int @id\n  ${fields.join('\n  ')}\n}`;
