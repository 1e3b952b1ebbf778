export const SCHEMA = `
auth Principal {
  orgId BigInt?
}

role reader {
  permissions = ["note.read"]
}

enum Stage {
  DRAFT @map("d")
  LIVE  @map("l")
}

model Note {
  id   Int    @id @default(autoincrement())
  text String @default("")

  @@permissions
}

model Project {
  id      Int      @id @default(autoincrement())
  name    String   @default("")
  ownerId String   @default(auth().id)
  orgId   BigInt?
  stage   Stage    @default(DRAFT)
  budget  Int      @default(0) @allow("read,create,update", ownerId == auth().id)
  pin     String?  @sensitive
  memo    String?  @server_only
  members Member[]

  @@allow("all", ownerId == auth().id)
  @@allow("read", hasGrant("reader", id) || orgId == auth().orgId)
  @@allow("read,update", members?[userId == auth().id])
  @@deny("delete", stage != DRAFT || pin == "keep")
}

model Member {
  id        Int     @id @default(autoincrement())
  userId    String
  projectId Int
  project   Project @relation(fields: [projectId], references: [id], onDelete: Cascade)

  @@allow("all", project.members?[userId == auth().id])
}`;
