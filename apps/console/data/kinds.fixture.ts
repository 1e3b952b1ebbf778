import { outlineOf } from '#codegen';
import { compileSchema } from '#schema';
import { catalogOf, fieldNamed } from './models/catalog.ts';

/** A field of every kind, and a key and a relation of every shape. */
export const KINDS = `
enum Status {
  DRAFT
  LIVE
}
type Place {
  city String @non_blank
}
model Maker {
  id    Int    @id @default(autoincrement())
  name  String
  items Item[]
  @@allow("read", true)
}
model Item {
  id        Int       @id @default(autoincrement())
  name      String    @length(min: 2)
  notes     String?
  stock     Int       @default(0) @range(min: 0)
  serial    BigInt?
  price     Decimal?
  weight    Float?
  featured  Boolean   @default(false)
  status    Status    @default(DRAFT)
  madeAt    DateTime?
  madeOn    DateTime? @db.Date
  opensAt   DateTime? @db.Time
  specs     Json?
  place     Place?
  digest    Bytes?
  labels    String[]
  photo     File?     @file(maxSize: "1MB")
  code      String    @unique @default(uuid()) @db.Uuid
  pin       String?   @writeonly
  cost      Int?      @server_only
  ownerId   String?
  makerId   Int?
  maker     Maker?    @relation(fields: [makerId], references: [id], onDelete: Cascade)
  tags      Tag[]
  slots     Slot[]
  revision  Int       @version
  updatedAt DateTime  @updatedAt
  @@allow("read", status == LIVE || ownerId == auth().id)
  @@soft_delete
}
model Tag {
  name  String @id
  items Item[]
  @@search([name])
}
model Slot {
  shelf  String
  number Int
  true   String?
  raw    Json    @default("{}")
  itemId Int?
  item   Item?   @relation(fields: [itemId], references: [id], onDelete: Cascade)
  @@id([shelf, number])
}`;

export const catalog = catalogOf(outlineOf(compileSchema(KINDS), KINDS), true);
export const [Maker, Item, Tag, Slot] = ['Maker', 'Item', 'Tag', 'Slot'].map((name) => catalog.get(name)!);
export const fieldOf = (name: string, model = Item) => fieldNamed(model, name)!;
