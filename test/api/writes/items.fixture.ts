export const ITEMS = `
enum Size {
  SMALL @map("s")
  LARGE
}
model Item {
  id        Int       @id @default(autoincrement())
  name      String    @trim @length(min: 2) @map("item_name")
  slug      String?   @slug(from: name)
  code      String?   @unique @map("item_code")
  size      Size      @default(SMALL)
  note      String?   @default("none")
  stock     Int       @default(0) @range(min: 0, max: 1000)
  price     Decimal?  @db.Decimal(6, 2)
  exact     Decimal?
  big       BigInt?
  ratio     Float?
  low       Int?
  high      Int?
  data      Json?
  bytes     Bytes?
  labels    String[]
  token     String    @default(uuid())
  rank      Int       @default(7) @readonly
  revision  Int       @version
  createdAt DateTime  @default(now())
  updatedAt DateTime  @updatedAt
  parentId  Int?
  parent    Item?     @relation("tree", fields: [parentId], references: [id], onDelete: Restrict)
  children  Item[]    @relation("tree")
  @@check(!(low > high), "The low must not pass the high.")
  @@allow("all", auth() != null)
}
model Order {
  select String
  from   String
  where  Int    @default(0)
  constructor String?
  target String?
  @@id([select, from])
}
model Counter {
  id   Int     @id @default(autoincrement())
  name String? @unique
}`;
