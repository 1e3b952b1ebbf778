// The schema that requests and files are about. `#{...}` marks where the grammar of schemas adds to it.

export const SAMPLE_TEMPLATE = String.raw`auth Principal {
  orgId Int?
  teams String[]
}
enum Size {
  SMALL @map("it's \\ small")
  LARGE
  #{enumValue*
}
}
type Point {
  x     Int
  label String?
  #{member*
}
}
model Item {
  id       Int       @id @default(autoincrement())
  text     String?
  code     String?   @unique @db.VarChar(5)
  char     String?   @db.Char(3)
  uuid     String?   @db.Uuid
  inet     String?   @db.Inet
  xml      String?   @db.Xml
  bits     String?   @db.VarBit(8)
  flag     Boolean?
  int      Int?
  small    Int?      @db.SmallInt
  oid      Int?      @db.Oid
  big      BigInt?
  float    Float?
  real     Float?    @db.Real
  exact    Decimal?
  price    Decimal?  @db.Decimal(8, 2)
  money    Decimal?  @db.Money
  at       DateTime?
  stamp    DateTime? @db.Timestamp(3)
  day      DateTime? @db.Date
  time     DateTime? @db.Time
  zoned    DateTime? @db.Timetz
  json     Json?
  plain    Json?     @db.Json
  bytes    Bytes?
  size     Size?
  point    Point?
  texts    String[]
  ints     Int[]
  sizes    Size[]
  days     DateTime[] @db.Date
  file     File?
  ownerId  String?   @default(auth().id)
  note     String?   @allow("read", ownerId == auth().id)
  parentId Int?
  parent   Item?     @relation("tree", fields: [parentId], references: [id])
  children Item[]    @relation("tree")
  parts    Part[]
  tags     Tag[]
  #{field*
}
  @@allow("read", true)
  @@allow("all", auth() != null && (parent == null || parent.int != 13))
  @@search([text, code])
  @@emit(created)
  @@soft_delete
  #{attribute*
}
}
model Part {
  itemId Int
  text   String @trim @length(max: 40)
  item   Item   @relation(fields: [itemId], references: [id], onDelete: Cascade)
  @@id([itemId, text])
  @@allow("all", auth() != null)
}
model Tag {
  id    BigInt @id @default(autoincrement())
  text  String? @unique @lower @regex("^[^!]*$")
  items Item[]
  @@allow("all", auth() != null)
}
#{block*
}
`;

export const SAMPLE = SAMPLE_TEMPLATE.replaceAll(/#\{[^}]*\}/g, '');
