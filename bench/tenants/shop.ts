import { quoteName } from '#sql';

export const PRODUCTS = 100;
export const CATEGORIES = 5;

/** Ten models, with the relations, indexes and rules of a small application. */
export const SHOP_SCHEMA = `
model Category {
  id       Int       @id @default(autoincrement())
  name     String
  products Product[]

  @@allow("read", true)
}

model Product {
  id         Int         @id @default(autoincrement())
  name       String
  price      Decimal
  listed     Boolean     @default(false)
  sellerId   String      @default(auth().id)
  createdAt  DateTime    @default(now())
  categoryId Int
  category   Category    @relation(fields: [categoryId], references: [id])
  reviews    Review[]
  lines      OrderLine[]

  @@index([categoryId, createdAt(sort: Desc), id])
  @@allow("read", listed || sellerId == auth().id)
}

model Review {
  id        Int     @id @default(autoincrement())
  stars     Int
  authorId  String  @default(auth().id)
  productId Int
  product   Product @relation(fields: [productId], references: [id])

  @@index([productId])
  @@allow("read", true)
  @@allow("create", authorId == auth().id)
}

model Customer {
  id        String    @id
  email     String    @unique
  addresses Address[]
  orders    Order[]

  @@allow("all", id == auth().id)
}

model Address {
  id         Int      @id @default(autoincrement())
  street     String
  city       String
  customerId String
  customer   Customer @relation(fields: [customerId], references: [id])

  @@allow("all", customerId == auth().id)
}

model Order {
  id         Int         @id @default(autoincrement())
  placedAt   DateTime    @default(now())
  customerId String
  customer   Customer    @relation(fields: [customerId], references: [id])
  lines      OrderLine[]
  payments   Payment[]

  @@allow("read", customerId == auth().id)
}

model OrderLine {
  orderId   Int
  order     Order   @relation(fields: [orderId], references: [id])
  productId Int
  product   Product @relation(fields: [productId], references: [id])
  quantity  Int

  @@id([orderId, productId])
}

model Payment {
  id      Int     @id @default(autoincrement())
  amount  Decimal
  orderId Int
  order   Order   @relation(fields: [orderId], references: [id])
}

model Coupon {
  code    String @id
  percent Int
}

model Message {
  id     Int      @id @default(autoincrement())
  text   String
  sentAt DateTime @default(now())

  @@allow("create,read", true)
}`;

/** Products count from 1 and take turns among the categories. Each name holds the slug, to tell tenants' rows apart. */
export function stockSql(namespace: string, slug: string): string {
  const shop = quoteName(namespace);
  return `
    INSERT INTO ${shop}."Category" (id, name)
    SELECT n, 'Category ' || n FROM generate_series(1, ${CATEGORIES}) n ON CONFLICT DO NOTHING;

    INSERT INTO ${shop}."Product" (id, name, price, listed, "sellerId", "createdAt", "categoryId")
    SELECT n, '${slug} product ' || n, n + 0.99, true, 'seller',
           timestamptz '2026-01-01 00:00Z' + n * interval '1 minute', (n - 1) % ${CATEGORIES} + 1
      FROM generate_series(1, ${PRODUCTS}) n ON CONFLICT DO NOTHING;

    ANALYZE ${shop}."Category", ${shop}."Product"`;
}
